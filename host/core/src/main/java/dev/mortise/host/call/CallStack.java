package dev.mortise.host.call;

import dev.mortise.api.process.Guard;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The plugin calls that one thread is in. Only that thread writes it, and an upgrade reads it to
 * see who is inside. Frames are numbers, so a thread pins no plugin.
 *
 * <p>A frame has two words: its <em>site</em>, which names a plugin version and a function, and the
 * {@link PluginObjects} that the call has been given.
 */
public final class CallStack {
  private static final VarHandle DEPTH;
  private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);

  static {
    try {
      DEPTH = MethodHandles.lookup().findVarHandle(CallStack.class, "depth", long.class);
    } catch (ReflectiveOperationException e) {
      throw new ExceptionInInitializerError(e);
    }
  }

  /**
   * A cache line of unused words on each side of what calls write keeps two threads from sharing
   * one.
   */
  private static final int PADDING = 8;

  /** What a thread does for a process. Other threads may ask, and then get a best effort. */
  public interface Role {
    /** Returns the work of the process whose kernel or offloaded task the thread runs. */
    @Nullable ProcessWork work();
  }

  /** A stretch of a thread's own code that counts as a call. */
  final class Section implements Guard {
    private final long site;

    private Section(long site) {
      this.site = site;
    }

    @Override
    public void close() {
      synchronized (CallStack.this) {
        List<Section> rest = new ArrayList<>(sections);
        rest.remove(this);
        sections = rest;
      }
    }
  }

  private final Thread thread = Thread.currentThread();

  @SuppressWarnings({"unused", "MultiVariableDeclaration"})
  private long before1, before2, before3, before4, before5, before6, before7;

  private volatile long depth;

  @SuppressWarnings({"unused", "MultiVariableDeclaration"})
  private long after1, after2, after3, after4, after5, after6, after7;

  private volatile long[] frames = new long[PADDING + 2 * 4 + PADDING];

  /**
   * Replaced, never changed. Writers hold this object's monitor, since any thread may close one.
   */
  private volatile List<Section> sections = List.of();

  private volatile @Nullable Role role;
  private long origin;
  private long lifecycleOf;
  private int callbacks;
  private int depthAtCallback;

  /** Whether this is the stack of a {@link DetachedCall}, which may outlive its first thread. */
  final boolean isDetached;

  CallStack(boolean isDetached) {
    this.isDetached = isDetached;
  }

  public Thread thread() {
    return thread;
  }

  public int depth() {
    return (int) depth;
  }

  /**
   * The write of the depth is a full fence: an upgrade that has closed the gate sees this frame, or
   * the caller sees the gate. Later JDKs fence the write of the loader too, and with nothing
   * between the two writes the compiler needs only one.
   */
  int push(long site, ClassLoader loader) {
    int before = (int) depth;
    long[] current = frames;
    int index = PADDING + 2 * before;
    if (index + PADDING == current.length) {
      current = Arrays.copyOf(current, current.length + 2 * before);
      frames = current;
    }
    current[index] = site;
    current[index + 1] = 0;
    try {
      Thread.currentThread().setContextClassLoader(loader);
    } catch (SecurityException e) {
      // A few threads of the JDK refuse any change.
      throw Failures.of(e);
    }
    depth = before + 1L;
    return before;
  }

  /** Sets the depth outright, which also repairs it after a stack overflow in an inner exit. */
  void popTo(int before) {
    try {
      DEPTH.setRelease(this, (long) before);
    } catch (StackOverflowError e) {
      // Until it is compiled, a handle needs more stack than the push did.
      depth = before;
    }
  }

  /** Returns the sites of the open sections, and then of the outermost frames up to a number. */
  public long[] sites(int limit) {
    List<Section> open = sections;
    long[] sites = new long[open.size() + Math.min(limit, depth())];
    long[] current = frames;
    for (int i = 0; i < sites.length; i++) {
      sites[i] = i < open.size() ? open.get(i).site : current[PADDING + 2 * (i - open.size())];
    }
    return sites;
  }

  /** Returns the sites of all sections and frames, outermost first. */
  public long[] sites() {
    return sites(Integer.MAX_VALUE);
  }

  /**
   * Notes that the code at some depth has been given plugin objects. Outside any call, the objects
   * count against the thread's process, or else against the plugin whose thread this is.
   */
  void receive(int calls, long objects, @Nullable PluginScope receiver) {
    if (objects == 0) {
      return;
    }
    ProcessWork work = work();
    if (calls > 0) {
      int index = PADDING + 2 * calls - 1;
      WORD.setVolatile(frames, index, frames[index] | objects);
    } else if (work != null) {
      work.receive(objects);
    } else if (receiver != null && callbacks == 0) {
      receiver.receiveOnOwnThread(objects);
    }
  }

  /**
   * Returns the plugin objects that the outermost calls hold, up to a number of calls. A result
   * moves outwards, so reading outwards cannot miss it.
   */
  public long objects(int limit) {
    long objects = 0;
    for (int calls = Math.min(limit, depth()); calls > 0; calls--) {
      objects |= (long) WORD.getVolatile(frames, PADDING + 2 * calls - 1);
    }
    return objects;
  }

  synchronized Guard openSection(long site) {
    Section section = new Section(site);
    List<Section> more = new ArrayList<>(sections);
    more.add(section);
    sections = more;
    return section;
  }

  boolean hasSections() {
    return !sections.isEmpty();
  }

  public @Nullable Role role() {
    return role;
  }

  public void setRole(Role given) {
    role = given;
  }

  private @Nullable ProcessWork work() {
    Role known = role;
    return known == null ? null : known.work();
  }

  /** Returns the site of the plugin that made the outermost call. Kept only during an upgrade. */
  public long origin() {
    return origin;
  }

  void setOrigin(long site) {
    origin = site;
  }

  /** Marks the start of a lifecycle, scheduler or sequencer callback. */
  public void beginCallback() {
    if (callbacks++ == 0) {
      depthAtCallback = depth();
    }
  }

  public void endCallback() {
    callbacks--;
  }

  /** Returns how many calls the current code is in. A callback's are not those of its thread. */
  public int ownDepth() {
    return callbacks == 0 ? depth() : depth() - depthAtCallback;
  }

  public boolean isInCallback() {
    return callbacks > 0;
  }

  void setLifecycleOf(long site) {
    lifecycleOf = site;
  }

  /** Returns whether the thread runs a lifecycle callback. */
  public boolean isInLifecycle() {
    return lifecycleOf != 0;
  }

  /** Returns the site of the plugin whose lifecycle callback or process the thread runs, or 0. */
  long owner() {
    ProcessWork work = work();
    return work != null ? work.owner().site() : lifecycleOf;
  }
}
