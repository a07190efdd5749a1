package dev.mortise.host.isolation.soak;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;

/** Lists what this JVM holds of the system's: processes, temporary files, descriptors, threads. */
final class Leftovers {
  private Leftovers() {}

  static Set<String> list() {
    Set<String> all = new TreeSet<>();
    ProcessHandle.current().descendants().forEach(child -> all.add("process " + child.pid()));
    for (File file : new File(System.getProperty("java.io.tmpdir")).listFiles()) {
      all.add("file " + file);
    }
    for (File descriptor : new File("/dev/fd").listFiles()) {
      describe(descriptor.toPath(), all);
    }
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      // The JDK keeps these in a pool of its own for a minute.
      if (!thread.getName().startsWith("process reaper")) {
        all.add("thread " + thread.getName() + " " + System.identityHashCode(thread));
      }
    }
    return all;
  }

  private static void describe(Path descriptor, Set<String> all) {
    try {
      all.add("descriptor " + descriptor.getFileName() + " " + Files.readSymbolicLink(descriptor));
    } catch (IOException e) {
      // It has been closed since, as the listing's own has.
    }
  }
}
