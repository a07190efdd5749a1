package dev.mortise.cli.install;

import dev.mortise.host.settings.ConfigurationException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import org.apache.maven.settings.Mirror;
import org.apache.maven.settings.Server;
import org.apache.maven.settings.Settings;
import org.apache.maven.settings.building.DefaultSettingsBuilderFactory;
import org.apache.maven.settings.building.DefaultSettingsBuildingRequest;
import org.apache.maven.settings.building.SettingsBuildingException;
import org.apache.maven.settings.building.SettingsBuildingResult;
import org.apache.maven.settings.building.SettingsProblem;
import org.apache.maven.settings.crypto.DefaultSettingsDecrypter;
import org.apache.maven.settings.crypto.DefaultSettingsDecryptionRequest;
import org.apache.maven.settings.crypto.SettingsDecryptionResult;
import org.codehaus.plexus.util.xml.Xpp3Dom;
import org.eclipse.aether.ConfigurationProperties;
import org.eclipse.aether.RepositorySystemSession.SessionBuilder;
import org.eclipse.aether.repository.Authentication;
import org.eclipse.aether.repository.Proxy;
import org.eclipse.aether.util.repository.AuthenticationBuilder;
import org.eclipse.aether.util.repository.DefaultAuthenticationSelector;
import org.eclipse.aether.util.repository.DefaultMirrorSelector;
import org.eclipse.aether.util.repository.DefaultProxySelector;
import org.jspecify.annotations.Nullable;
import org.sonatype.plexus.components.cipher.DefaultPlexusCipher;
import org.sonatype.plexus.components.sec.dispatcher.DefaultSecDispatcher;

/** Reads {@code settings.xml} as Maven does, and gives it to a Resolver session. */
final class MavenSettings {
  private MavenSettings() {}

  private static Path inUserFolder(String name) {
    return Path.of(System.getProperty("user.home"), ".m2", name);
  }

  /** Returns the system properties, with the environment under {@code env.}, as Maven has them. */
  static Properties systemProperties() {
    Properties properties = new Properties();
    System.getenv().forEach((name, value) -> properties.put("env." + name, value));
    properties.putAll(System.getProperties());
    return properties;
  }

  /** Returns the settings, with their passwords decrypted. */
  static Settings read(@Nullable Path given, Deployment deployment) {
    if (given != null && !Files.isRegularFile(given)) {
      throw new ConfigurationException("the Maven settings " + given + " are not a file");
    }
    DefaultSettingsBuildingRequest request = new DefaultSettingsBuildingRequest();
    request.setSystemProperties(systemProperties());
    request.setUserSettingsFile((given != null ? given : inUserFolder("settings.xml")).toFile());
    String home = System.getProperty("maven.home", System.getenv("MAVEN_HOME"));
    if (home != null) {
      request.setGlobalSettingsFile(Path.of(home, "conf", "settings.xml").toFile());
    }
    SettingsBuildingResult result;
    try {
      result = new DefaultSettingsBuilderFactory().newInstance().build(request);
    } catch (SettingsBuildingException e) {
      // The cause is left out, since --verbose would print what it quotes.
      throw new ConfigurationException(describe(e.getProblems()));
    }
    if (!result.getProblems().isEmpty()) {
      deployment.warn(describe(result.getProblems()));
    }
    return decrypted(result.getEffectiveSettings(), deployment);
  }

  /** The parser quotes the text before a fault, which may be a password. */
  private static String describe(List<SettingsProblem> problems) {
    return problems.stream()
        .map(
            problem ->
                problem.getSource()
                    + (problem.getLineNumber() > 0 ? ":" + problem.getLineNumber() : "")
                    + ": "
                    + problem.getMessage().replaceFirst("(?s)\\s*\\(position:.*", ""))
        .collect(Collectors.joining("\n"));
  }

  private static Settings decrypted(Settings settings, Deployment deployment) {
    String master = inUserFolder("settings-security.xml").toString();
    SettingsDecryptionResult result =
        new DefaultSettingsDecrypter(
                new DefaultSecDispatcher(new DefaultPlexusCipher(), Map.of(), master))
            .decrypt(new DefaultSettingsDecryptionRequest(settings));
    result.getProblems().forEach(problem -> deployment.warn(problem.getMessage()));
    settings.setServers(result.getServers());
    settings.setProxies(result.getProxies());
    return settings;
  }

  static void apply(Settings settings, SessionBuilder session) {
    String local = System.getProperty("maven.repo.local", settings.getLocalRepository());
    session.withLocalRepositoryBaseDirectories(
        local == null || local.isBlank()
            ? inUserFolder("repository")
            : Path.of(local).toAbsolutePath());

    DefaultMirrorSelector mirrors = new DefaultMirrorSelector();
    for (Mirror mirror : settings.getMirrors()) {
      mirrors.add(
          mirror.getId(),
          mirror.getUrl(),
          mirror.getLayout(),
          false,
          mirror.isBlocked(),
          mirror.getMirrorOf(),
          mirror.getMirrorOfLayouts());
    }
    session.setMirrorSelector(mirrors);

    DefaultProxySelector proxies = new DefaultProxySelector();
    for (var proxy : settings.getProxies()) {
      if (proxy.isActive()) {
        Authentication login = login(proxy.getUsername(), proxy.getPassword());
        proxies.add(
            new Proxy(proxy.getProtocol(), proxy.getHost(), proxy.getPort(), login),
            proxy.getNonProxyHosts());
      }
    }
    session.setProxySelector(proxies);

    DefaultAuthenticationSelector logins = new DefaultAuthenticationSelector();
    for (Server server : settings.getServers()) {
      logins.add(server.getId(), login(server.getUsername(), server.getPassword()));
      Map<String, String> headers = headers(server);
      if (!headers.isEmpty()) {
        session.setConfigProperty(
            ConfigurationProperties.HTTP_HEADERS + "." + server.getId(), headers);
      }
    }
    session.setAuthenticationSelector(logins);
  }

  private static @Nullable Authentication login(@Nullable String user, @Nullable String password) {
    return new AuthenticationBuilder().addUsername(user).addPassword(password).build();
  }

  /** Some repositories take a token in a header, and no password. */
  private static Map<String, String> headers(Server server) {
    Map<String, String> headers = new HashMap<>();
    if (server.getConfiguration() instanceof Xpp3Dom configuration) {
      for (Xpp3Dom list : configuration.getChildren("httpHeaders")) {
        for (Xpp3Dom header : list.getChildren()) {
          if (header.getChild("name") != null && header.getChild("value") != null) {
            headers.put(header.getChild("name").getValue(), header.getChild("value").getValue());
          }
        }
      }
    }
    return headers;
  }
}
