package dev.mortise.cli.install;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.repository.WorkspaceReader;
import org.eclipse.aether.repository.WorkspaceRepository;
import org.jspecify.annotations.Nullable;

/** Offers Resolver the POM that came out of a JAR, ahead of any in a repository. */
final class MavenPackedPom implements WorkspaceReader {
  private final WorkspaceRepository repository = new WorkspaceRepository();
  private final Artifact plugin;
  private final Path pom;

  MavenPackedPom(Artifact plugin, Path pom) {
    this.plugin = plugin;
    this.pom = pom;
  }

  @Override
  public WorkspaceRepository getRepository() {
    return repository;
  }

  @Override
  public @Nullable File findArtifact(Artifact artifact) {
    return findVersions(artifact).contains(artifact.getVersion()) ? pom.toFile() : null;
  }

  @Override
  public List<String> findVersions(Artifact artifact) {
    return artifact.getGroupId().equals(plugin.getGroupId())
            && artifact.getArtifactId().equals(plugin.getArtifactId())
            && artifact.getExtension().equals("pom")
        ? List.of(plugin.getVersion())
        : List.of();
  }
}
