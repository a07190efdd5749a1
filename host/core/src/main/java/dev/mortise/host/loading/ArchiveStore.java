package dev.mortise.host.loading;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * The archives that the folders hold now. One whose content has not changed stays the same object.
 */
public final class ArchiveStore {
  /** Past this many, a second thread helps to copy and open them. */
  private static final int FEW_SOURCES = 16;

  private static final int MAX_SCANS = 4;

  private final HostThreads threads;
  private final Settings settings;
  private final Warnings warnings;
  private final PrivateCopies copies = new PrivateCopies();
  private final Set<Path> added = new CopyOnWriteArraySet<>();

  /** Every archive that has copies: those in the folders, and older ones that still run. */
  private final Set<Archive> held = new LinkedHashSet<>();

  /** Those that were unloaded by name. They stay out until their content changes. */
  private final Set<Archive> unloaded = new HashSet<>();

  /** The packed files that have been reported. */
  private final Set<Path> noticed = ConcurrentHashMap.newKeySet();

  private final Found found = new Found();
  private volatile List<Path> files = List.of();
  private boolean scanned;

  public ArchiveStore(Settings settings, HostThreads threads, Warnings warnings) {
    this.threads = threads;
    this.settings = settings;
    this.warnings = warnings;
  }

  /** Looks at the folders. Raises FAILURE, changing nothing, if one cannot be read. */
  public void scan() {
    scan(scanned);
  }

  /** Begins a scan on another thread. Follow with {@link HostThreads#finish}. */
  public Future<?> scanAside() {
    FutureTask<Boolean> task = new FutureTask<>(new Aside());
    threads.start("scan", task);
    return task;
  }

  private final class Aside implements Callable<Boolean> {
    @Override
    public Boolean call() {
      scan();
      return true;
    }
  }

  /** As {@link #scan()}, and says whether to read all of each new JAR. First start does not. */
  public void scan(boolean examines) {
    // A folder that is renamed during a scan would seem empty or broken, and its successor absent.
    for (int tries = 1; ; tries++) {
      List<Source> taken = scan(new Scan(settings, copies, found, examines, false));
      if (!examines || tries == MAX_SCANS || taken.equals(sources())) {
        return;
      }
    }
  }

  /** As {@link #scan()}, for a new lock file. */
  public void scanToPin() {
    scan(new Scan(settings, copies, found, scanned, true));
  }

  private List<Source> scan(Scan scan) {
    Map<Path, List<Archive>> known = new HashMap<>();
    for (Archive archive : held) {
      known.computeIfAbsent(archive.source().path(), unused -> new ArrayList<>()).add(archive);
    }
    List<Source> sources = sources();
    Archive[] archives = new Archive[sources.size()];
    AtomicInteger next = new AtomicInteger();
    FutureTask<Boolean> helper = null;
    if (archives.length > FEW_SOURCES) {
      helper = new FutureTask<>(() -> take(sources, next, known, scan, archives), true);
      threads.start("scan", helper);
    }
    take(sources, next, known, scan, archives);
    if (helper != null) {
      HostThreads.finish(helper);
    }
    List<Archive> now = List.of(archives);
    for (Archive archive : now) {
      if (held.add(archive)) {
        for (Path jar : archive.unpinned()) {
          warnings.warn(
              archive.source().path().getFileName()
                  + " goes without "
                  + jar
                  + " of its Class-Path, which the lock file does not list; if you trust it, run"
                  + " mortise lock",
              null);
        }
      }
    }
    scanned = true;
    found.archives = now;
    unloaded.retainAll(new HashSet<>(now));
    List<Path> all = new ArrayList<>();
    for (Archive archive : now) {
      all.addAll(archive.files());
    }
    files = all;
    return sources;
  }

  /** Takes sources until none is left, and finds or makes the archive of each. */
  private void take(
      List<Source> sources,
      AtomicInteger next,
      Map<Path, List<Archive>> known,
      Scan scan,
      Archive[] archives) {
    for (int i = next.getAndIncrement(); i < archives.length; i = next.getAndIncrement()) {
      Source source = sources.get(i);
      Archive same = null;
      for (Archive old : known.getOrDefault(source.path(), List.of())) {
        same = same == null && old.matches(source, scan) ? old : same;
      }
      archives[i] = same != null ? same : new Archive(source, scan);
    }
  }

  /** Lists what there is now. For any thread. */
  List<Source> sources() {
    Map<Path, Source> sources = new LinkedHashMap<>();
    List<Path> packed = new ArrayList<>();
    for (Path folder : settings.folders) {
      for (Source source : list(folder, packed)) {
        sources.put(source.path(), source);
      }
    }
    for (Path path : added) {
      sourceAt(path).ifPresent(source -> sources.put(path, source));
    }
    sources.keySet().removeAll(settings.leftOut);
    noticed.retainAll(packed);
    for (Path file : packed) {
      if (!sources.containsKey(file) && noticed.add(file)) {
        warnings.warn(
            file
                + " is not loaded, because only JARs are; unpack it so that its JARs lie in a"
                + " sub-folder or in that folder's lib/",
            null);
      }
    }
    return List.copyOf(sources.values());
  }

  private static List<Source> list(Path folder, List<Path> packed) {
    try {
      return Source.scan(folder, packed);
    } catch (IOException e) {
      throw new PluginException("the plugin folder " + folder + " cannot be read: " + e, e);
    }
  }

  private static Optional<Source> sourceAt(Path path) {
    if (Files.isRegularFile(path)) {
      return Optional.of(new Source(path, List.of(path)));
    }
    Path parent = path.getParent();
    return parent == null
        ? Optional.empty()
        : list(parent, new ArrayList<>()).stream()
            .filter(source -> source.path().equals(path))
            .findFirst();
  }

  /**
   * Returns the archives to load. A JAR that another's Class-Path names is that one's library, and
   * no plugin.
   */
  public List<Archive> wanted(Set<Archive> barred, Set<Archive> running) {
    Set<Path> libraries = new HashSet<>();
    for (Archive archive : found()) {
      if (barred.contains(archive) || archive.problem() != null) {
        continue;
      }
      List<Path> named = archive.files();
      named.removeAll(archive.source().jars());
      libraries.addAll(named);
    }
    List<Archive> wanted = new ArrayList<>();
    for (Archive archive : found()) {
      if (!unloaded.contains(archive)
          && (Collections.disjoint(libraries, archive.source().jars())
              || archive.listsPlugin()
              || running.contains(archive))) {
        wanted.add(archive);
      }
    }
    return wanted;
  }

  public List<Archive> found() {
    return found.get();
  }

  /** Returns the files behind the last scan. For any thread. */
  List<Path> files() {
    return files;
  }

  public void add(Path path) {
    if (sourceAt(path).isEmpty()) {
      throw new PluginException(
          path
              + (Files.exists(path)
                  ? " is neither a JAR nor a folder of JARs"
                  : " does not exist"));
    }
    added.add(path);
    unloaded.removeIf(archive -> archive.source().path().equals(path));
  }

  public Set<Archive> unloaded() {
    return unloaded;
  }

  /** Deletes the copies of all archives that are neither in a folder nor in use. */
  public void retain(Set<Archive> inUse) {
    Set<Archive> keep = new HashSet<>(found());
    keep.addAll(inUse);
    for (Archive archive : held) {
      try {
        if (!keep.contains(archive)) {
          archive.delete();
        }
      } catch (IOException e) {
        warnings.threw("deleting the private copy of " + archive.source().path(), e);
      }
    }
    held.retainAll(keep);
  }

  public void close() {
    found.archives = List.of();
    retain(Set.of());
    try {
      copies.close();
    } catch (IOException e) {
      warnings.threw("deleting the private copies", e);
    }
  }

  /** What an archive sees of the others. It keeps nothing else of the host in memory. */
  private static final class Found implements Supplier<List<Archive>> {
    private volatile List<Archive> archives = List.of();

    @Override
    public List<Archive> get() {
      return archives;
    }
  }
}
