package dev.mortise.cli.install;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mortise.host.settings.ConfigurationException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.maven.model.Activation;
import org.apache.maven.model.ActivationFile;
import org.apache.maven.model.ActivationOS;
import org.apache.maven.model.ActivationProperty;
import org.apache.maven.model.Model;
import org.apache.maven.model.Profile;
import org.apache.maven.model.Repository;
import org.apache.maven.model.RepositoryPolicy;
import org.apache.maven.model.building.DefaultModelBuilderFactory;
import org.apache.maven.model.building.DefaultModelBuildingRequest;
import org.apache.maven.model.building.ModelBuildingException;
import org.apache.maven.repository.internal.ArtifactDescriptorUtils;
import org.apache.maven.settings.Settings;
import org.eclipse.aether.repository.RemoteRepository;
import org.jspecify.annotations.Nullable;

/** The repositories to search, before mirrors, proxies and passwords are applied. */
final class MavenRepositories {
  private static final Pattern GIVEN = Pattern.compile("(?s)(?:([\\w.-]+)::)?(.*)");

  private MavenRepositories() {}

  /** Reads one of the command line. A URL that the settings know gets its id, and so its login. */
  static RemoteRepository given(String text, Settings settings) {
    Matcher parts = GIVEN.matcher(text);
    if (!parts.matches()) {
      throw new AssertionError(text);
    }
    String url = url(parts.group(2));
    String id = parts.group(1) != null ? parts.group(1) : idOf(url, settings);
    return new RemoteRepository.Builder(id, "default", url).build();
  }

  private static String url(String text) {
    if (text.matches("(?i)\\w+://[^/]*@.*")) {
      throw new ConfigurationException(
          "a repository's URL must not hold a login; put it into a <server> of settings.xml, and"
              + " write --repository ID::URL");
    }
    if (text.matches("(?i)(https?://|file:).+")) {
      return text;
    }
    if (text.isEmpty() || text.contains("://") || !Files.isDirectory(Path.of(text))) {
      throw new ConfigurationException(
          "the repository " + text + " is neither a folder nor an http, https or file URL");
    }
    return Path.of(text).toAbsolutePath().normalize().toUri().toString();
  }

  /** The local repository keeps versions apart by id, so two URLs must not share one. */
  private static String idOf(String url, Settings settings) {
    return Stream.concat(
            settings.getMirrors().stream()
                .filter(mirror -> isSame(url, mirror.getUrl()))
                .map(mirror -> mirror.getId()),
            settings.getProfiles().stream()
                .flatMap(profile -> profile.getRepositories().stream())
                .filter(repository -> isSame(url, repository.getUrl()))
                .map(repository -> repository.getId()))
        .findFirst()
        .orElse("given-" + UUID.nameUUIDFromBytes(url.getBytes(UTF_8)).toString().substring(0, 8));
  }

  private static boolean isSame(String url, String other) {
    return url.replaceFirst("/+$", "").equals(other.replaceFirst("/+$", ""));
  }

  /**
   * Returns the repositories of an empty project: those of the active profiles, and then the
   * default one, which every project inherits from Maven's super POM.
   */
  static List<RemoteRepository> inherited(Settings settings) {
    Model empty = new Model();
    empty.setModelVersion("4.0.0");
    empty.setGroupId("dev.mortise");
    empty.setArtifactId("install");
    empty.setVersion("0");
    List<Profile> profiles = new ArrayList<>();
    settings.getProfiles().forEach(profile -> profiles.add(convert(profile)));
    DefaultModelBuildingRequest request = new DefaultModelBuildingRequest();
    request.setRawModel(empty);
    request.setProfiles(profiles);
    request.setActiveProfileIds(settings.getActiveProfiles());
    request.setSystemProperties(MavenSettings.systemProperties());
    request.setValidationLevel(DefaultModelBuildingRequest.VALIDATION_LEVEL_MINIMAL);
    try {
      Model project =
          new DefaultModelBuilderFactory().newInstance().build(request).getEffectiveModel();
      return project.getRepositories().stream()
          .map(ArtifactDescriptorUtils::toRemoteRepository)
          .toList();
    } catch (ModelBuildingException e) {
      throw new ConfigurationException("a profile of settings.xml is wrong: " + e.getMessage(), e);
    }
  }

  private static Profile convert(org.apache.maven.settings.Profile from) {
    Profile profile = new Profile();
    profile.setId(from.getId());
    profile.setSource("settings.xml");
    profile.setProperties(from.getProperties());
    if (from.getActivation() != null) {
      profile.setActivation(convert(from.getActivation()));
    }
    for (var listed : from.getRepositories()) {
      Repository repository = new Repository();
      repository.setId(listed.getId());
      repository.setUrl(listed.getUrl());
      repository.setLayout(listed.getLayout());
      repository.setReleases(convert(listed.getReleases()));
      repository.setSnapshots(convert(listed.getSnapshots()));
      profile.addRepository(repository);
    }
    return profile;
  }

  private static RepositoryPolicy convert(
      org.apache.maven.settings.@Nullable RepositoryPolicy from) {
    RepositoryPolicy policy = new RepositoryPolicy();
    policy.setEnabled(from == null || from.isEnabled());
    return policy;
  }

  private static Activation convert(org.apache.maven.settings.Activation from) {
    Activation activation = new Activation();
    activation.setActiveByDefault(from.isActiveByDefault());
    activation.setJdk(from.getJdk());
    if (from.getProperty() != null) {
      ActivationProperty property = new ActivationProperty();
      property.setName(from.getProperty().getName());
      property.setValue(from.getProperty().getValue());
      activation.setProperty(property);
    }
    if (from.getOs() != null) {
      ActivationOS os = new ActivationOS();
      os.setName(from.getOs().getName());
      os.setFamily(from.getOs().getFamily());
      os.setArch(from.getOs().getArch());
      os.setVersion(from.getOs().getVersion());
      activation.setOs(os);
    }
    if (from.getFile() != null) {
      ActivationFile file = new ActivationFile();
      file.setExists(from.getFile().getExists());
      file.setMissing(from.getFile().getMissing());
      activation.setFile(file);
    }
    return activation;
  }
}
