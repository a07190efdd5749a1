package dev.mortise.host.call;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The plugin calls that one thread is in. Only that thread writes it, and a reload reads it to see
 * who is inside. Frames are numbers, so a thread pins no plugin.
 */
public final class CallStack {
  private static final VarHandle DEPTH;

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

  final Thread thread = Thread.currentThread();

  @SuppressWarnings({"unused", "MultiVariableDeclaration"})
  private long before1, before2, before3, before4, before5, before6, before7;

  private volatile long depth;

  @SuppressWarnings({"unused", "MultiVariableDeclaration"})
  private long after1, after2, after3, after4, after5, after6, after7;

  /** The site of the plugin whose process this thread is running, or 0. */
  private volatile long owner;

  private volatile long[] frames = new long[PADDING + 4 + PADDING];
  private volatile @Nullable Supplier<Optional<String>> process;
  private int privileges;

  CallStack() {}

  /**
   * The write of the depth is a full fence: a drain that has closed a gate sees this frame, or the
   * caller sees the gate. Later JDKs fence the write of the loader too, and with nothing between
   * the two writes the compiler needs only one.
   */
  int push(long site, ClassLoader loader) {
    int before = (int) depth;
    long[] current = frames;
    if (PADDING + before + PADDING == current.length) {
      current = Arrays.copyOf(current, current.length + before);
      frames = current;
    }
    current[PADDING + before] = site;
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

  long[] frames() {
    int count = (int) depth;
    return Arrays.copyOfRange(frames, PADDING, PADDING + count);
  }

  long owner() {
    return owner;
  }

  /** Says which plugin's process this thread runs from now on; null for none. */
  public void runsFor(@Nullable PluginScope plugin) {
    long site = plugin == null ? 0 : plugin.site();
    if (owner != site) {
      owner = site;
    }
  }

  /** Says how another thread can learn the name of that process, for a message. */
  public void setProcessName(Supplier<Optional<String>> name) {
    process = name;
  }

  /** Lets this thread through closed gates, for code that a reload itself waits for. */
  public void gainPrivilege() {
    privileges++;
  }

  public void dropPrivilege() {
    privileges--;
  }

  boolean isPrivileged() {
    return privileges > 0;
  }

  String describeCaller() {
    Supplier<Optional<String>> known = process;
    return (known == null ? Optional.<String>empty() : known.get())
        .map(name -> "process '" + name + "'")
        .orElse("thread '" + thread.getName() + "'");
  }
}
