package dev.mortise.cli.install;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.settings.ConfigurationException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.maven.settings.Settings;
import org.eclipse.aether.AbstractRepositoryListener;
import org.eclipse.aether.RepositoryEvent;
import org.eclipse.aether.RepositoryException;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.RepositorySystemSession;
import org.eclipse.aether.RepositorySystemSession.CloseableSession;
import org.eclipse.aether.RepositorySystemSession.SessionBuilder;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.collection.CollectRequest;
import org.eclipse.aether.graph.Dependency;
import org.eclipse.aether.graph.Exclusion;
import org.eclipse.aether.repository.RemoteRepository;
import org.eclipse.aether.repository.RepositoryPolicy;
import org.eclipse.aether.resolution.ArtifactDescriptorPolicy;
import org.eclipse.aether.resolution.ArtifactDescriptorRequest;
import org.eclipse.aether.resolution.ArtifactDescriptorResult;
import org.eclipse.aether.resolution.ArtifactRequest;
import org.eclipse.aether.resolution.ArtifactResult;
import org.eclipse.aether.resolution.DependencyRequest;
import org.eclipse.aether.resolution.VersionRangeRequest;
import org.eclipse.aether.resolution.VersionRangeResult;
import org.eclipse.aether.supplier.RepositorySystemSupplier;
import org.eclipse.aether.supplier.SessionBuilderSupplier;
import org.eclipse.aether.util.filter.ScopeDependencyFilter;
import org.eclipse.aether.util.graph.selector.ExclusionDependencySelector;
import org.jspecify.annotations.Nullable;

/** Fetches a plugin and its run-time libraries into Maven's local repository. */
final class MavenResolver implements AutoCloseable {
  /** Every host has these already. */
  private static final List<Exclusion> OF_THE_HOST =
      Stream.of("mortise-api", "mortise-plugin-run", "mortise-plugin-ssm")
          .map(name -> new Exclusion("dev.mortise", name, "*", "*"))
          .toList();

  private static final Set<String> RUN_TIME = Set.of("", "compile", "runtime");

  private final Deployment deployment;
  private final Settings settings;
  private final boolean isOffline;
  private final RepositorySystem system = new RepositorySystemSupplier().get();
  private final List<RemoteRepository> repositories;

  MavenResolver(MavenOptions options, Deployment deployment) {
    this.deployment = deployment;
    settings = MavenSettings.read(options.settings(), deployment);
    isOffline = options.offline() || settings.isOffline();
    try (CloseableSession session = session().build()) {
      List<RemoteRepository> all = new ArrayList<>();
      for (String text : options.repositories()) {
        RemoteRepository given = MavenRepositories.given(text, settings);
        RemoteRepository mirror = session.getMirrorSelector().getMirror(given);
        if (mirror != null && !mirror.getId().equals(given.getId())) {
          deployment.warn(
              "settings.xml puts the mirror " + mirror.getId() + " in place of " + given.getUrl());
        }
        all.add(given);
      }
      all.addAll(MavenRepositories.inherited(settings));
      repositories = system.newResolutionRepositories(session, all);
    }
  }

  private SessionBuilder session() {
    SessionBuilder session = new SessionBuilderSupplier(system).get();
    MavenSettings.apply(settings, session);
    return session
        .setOffline(isOffline)
        .setChecksumPolicy(RepositoryPolicy.CHECKSUM_POLICY_FAIL)
        // Whoever installs a snapshot or a range wants the newest now, and not that of this
        // morning.
        .setMetadataUpdatePolicy(RepositoryPolicy.UPDATE_POLICY_ALWAYS)
        .setConfigProperty("aether.remoteRepositoryFilter.prefixes", false)
        .setArtifactDescriptorPolicy((unused, request) -> ArtifactDescriptorPolicy.IGNORE_MISSING)
        .setTransferListener(new MavenProgress(deployment.notes()));
  }

  /** Fetches the JAR or ZIP that some coordinates name. Of a range, that is the highest version. */
  Download plugin(String coordinates) {
    Artifact artifact = new DefaultArtifact(coordinates);
    if (!Set.of("jar", "zip").contains(artifact.getExtension())) {
      throw new ConfigurationException(
          coordinates
              + " names neither a JAR nor a ZIP; the long form is"
              + " GROUP:ARTIFACT:jar|zip[:CLASSIFIER]:VERSION");
    }
    try (CloseableSession session = session().build()) {
      VersionRangeResult versions =
          system.resolveVersionRange(
              session, new VersionRangeRequest(artifact, repositories, null));
      if (versions.getHighestVersion() == null) {
        throw failure(coordinates + " cannot be fetched: no version is in that range", null);
      }
      artifact = artifact.setVersion(versions.getHighestVersion().toString());
      if (artifact.getExtension().equals("jar")) {
        // Its POM may say that it has moved.
        artifact = describe(session, artifact).getArtifact();
      }
      return download(
          system.resolveArtifact(session, new ArtifactRequest(artifact, repositories, null)));
    } catch (RepositoryException e) {
      throw failure(coordinates + " cannot be fetched", e);
    }
  }

  /**
   * Fetches a plugin's libraries, in the versions that its own build chose.
   *
   * @param pom the plugin's POM, if it is not to come from a repository
   */
  List<Download> libraries(String coordinates, @Nullable Path pom) {
    Artifact plugin = new DefaultArtifact(coordinates);
    MissingPoms missing = new MissingPoms();
    SessionBuilder builder = session().setRepositoryListener(missing);
    if (pom != null) {
      builder.setWorkspaceReader(new MavenPackedPom(plugin, pom));
    }
    try (CloseableSession session = builder.build()) {
      DependencyRequest request =
          new DependencyRequest(
              runTimeOf(describe(session, plugin), session),
              new ScopeDependencyFilter(RUN_TIME, null));
      List<Download> libraries =
          system.resolveDependencies(session, request).getArtifactResults().stream()
              .filter(result -> !result.getArtifact().getExtension().equals("pom"))
              .map(MavenResolver::download)
              .toList();
      missing.artifacts.forEach(
          artifact -> deployment.warn(artifact + " has no POM, so its libraries are not known"));
      return libraries;
    } catch (RepositoryException e) {
      throw failure(
          "the libraries of "
              + coordinates
              + " cannot be fetched (--no-libraries installs it without them)",
          e);
    }
  }

  private ArtifactDescriptorResult describe(RepositorySystemSession session, Artifact artifact)
      throws RepositoryException {
    return system.readArtifactDescriptor(
        session, new ArtifactDescriptorRequest(artifact, repositories, null));
  }

  /** What the plugin calls provided stays out, even if one of its libraries asks for it. */
  private CollectRequest runTimeOf(ArtifactDescriptorResult pom, RepositorySystemSession session) {
    List<Exclusion> provided = new ArrayList<>(OF_THE_HOST);
    for (Dependency dependency : pom.getDependencies()) {
      Artifact it = dependency.getArtifact();
      if (dependency.getScope().equals("provided")) {
        provided.add(
            new Exclusion(
                it.getGroupId(), it.getArtifactId(), it.getClassifier(), it.getExtension()));
      }
    }
    ExclusionDependencySelector unprovided = new ExclusionDependencySelector(provided);
    CollectRequest request = new CollectRequest();
    for (Dependency dependency : pom.getDependencies()) {
      if (RUN_TIME.contains(dependency.getScope())
          && !dependency.isOptional()
          && unprovided.selectDependency(dependency)) {
        request.addDependency(
            dependency.setExclusions(
                Stream.concat(dependency.getExclusions().stream(), provided.stream()).toList()));
      }
    }
    List<RemoteRepository> all = new ArrayList<>(repositories);
    for (RemoteRepository own : system.newResolutionRepositories(session, pom.getRepositories())) {
      if (all.stream().noneMatch(known -> known.getId().equals(own.getId()))) {
        all.add(own);
      }
    }
    return request
        .setRootArtifact(pom.getArtifact())
        .setManagedDependencies(pom.getManagedDependencies())
        .setRepositories(all);
  }

  private static Download download(ArtifactResult result) {
    Artifact artifact = result.getArtifact();
    String name =
        artifact.getArtifactId()
            + "-"
            + artifact.getBaseVersion()
            + (artifact.getClassifier().isEmpty() ? "" : "-" + artifact.getClassifier())
            + "."
            + artifact.getExtension();
    return new Download(artifact.toString(), artifact.getGroupId(), name, artifact.getPath());
  }

  /** Resolver's outer messages often leave out the cause, and often repeat it. */
  private static PluginException failure(String what, @Nullable Throwable cause) {
    StringBuilder message = new StringBuilder(what);
    for (Throwable next = cause; next != null; next = next.getCause()) {
      if (next.getMessage() != null && message.indexOf(next.getMessage()) < 0) {
        message.append("\n  ").append(next.getMessage());
      }
    }
    return new PluginException(MavenProgress.withoutLogins(message.toString()), cause);
  }

  @Override
  public void close() {
    system.shutdown();
  }

  private static final class MissingPoms extends AbstractRepositoryListener {
    final Set<String> artifacts = ConcurrentHashMap.newKeySet();

    @Override
    public void artifactDescriptorMissing(RepositoryEvent event) {
      artifacts.add(event.getArtifact().toString());
    }
  }
}
