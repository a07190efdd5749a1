package dev.mortise.cli.install;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.config.LockFile;
import dev.mortise.host.settings.Limit;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;

/** The hashes of a lock file, under absolute paths. */
record Pins(Map<Path, String> hashes) {
  static final Pins NONE = new Pins(Map.of());

  static Pins read(Path lockFile) {
    return new Pins(LockFile.read(lockFile).hashes());
  }

  /** Has a host pin the new plugins, so that exactly the JARs that it would load are listed. */
  static Pins ofStaged(Deployment deployment, WorkFolder work) throws IOException {
    HostBuilder host = Host.builder().pluginFolder(work.staging()).onWarning((text, cause) -> {});
    for (Limit limit : Limit.values()) {
      host.limit(limit, deployment.settings().limit(limit));
    }
    Path file = work.file("new.lock");
    try {
      work.guarded(() -> host.writeLockFile(file));
    } catch (PluginException e) {
      throw new PluginException(e.reason().replace(work.staging() + File.separator, ""), e);
    }
    return read(file);
  }

  /** Adds the pins under a folder. Others, which a Class-Path names, replace no pin. */
  Pins with(Pins more, Path from, Path to) {
    Map<Path, String> all = new TreeMap<>(hashes);
    more.hashes.forEach(
        (jar, hash) -> {
          if (jar.startsWith(from)) {
            all.put(to.resolve(from.relativize(jar)), hash);
          } else if (!jar.startsWith(from.resolve("..").normalize())) {
            all.putIfAbsent(jar, hash);
          }
        });
    return new Pins(all);
  }

  Pins without(Collection<Path> sources) {
    Map<Path, String> rest = new TreeMap<>(hashes);
    rest.keySet().removeIf(jar -> sources.stream().anyMatch(jar::startsWith));
    return new Pins(rest);
  }

  Path writeTo(Path file) throws IOException {
    LockFile lock = new LockFile(file);
    hashes.forEach(lock::add);
    lock.write();
    return file;
  }
}
