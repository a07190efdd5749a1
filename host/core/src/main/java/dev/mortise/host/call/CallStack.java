package dev.mortise.host.call;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;

/**
 * The plugin calls that one thread is in. Only that thread writes it, so calls share no cache line;
 * a reload reads it to see who is inside. Frames are numbers, so a thread pins no plugin.
 */
public final class CallStack {
  private static final VarHandle DEPTH;
  private static final VarHandle OWNER;

  static {
    try {
      DEPTH = MethodHandles.lookup().findVarHandle(CallStack.class, "depth", int.class);
      OWNER = MethodHandles.lookup().findVarHandle(CallStack.class, "owner", long.class);
    } catch (ReflectiveOperationException e) {
      throw new ExceptionInInitializerError(e);
    }
  }

  final Thread thread = Thread.currentThread();

  private volatile long[] frames = new long[8];
  private volatile int depth;

  /** The site of the plugin whose process this thread is running, or 0. */
  private volatile long owner;

  private String process = "";
  private int privileges;

  CallStack() {}

  /**
   * The write of the depth is a full fence: a drain that has closed a gate sees this frame, or the
   * caller sees the gate.
   */
  int push(long site) {
    int before = depth;
    long[] current = frames;
    if (before == current.length) {
      current = Arrays.copyOf(current, 2 * before);
      frames = current;
    }
    current[before] = site;
    depth = before + 1;
    return before;
  }

  /** Sets the depth outright, which also repairs it after a stack overflow in an inner exit. */
  void popTo(int before) {
    DEPTH.setRelease(this, before);
  }

  long[] frames() {
    int count = depth;
    return Arrays.copyOf(frames, count);
  }

  long owner() {
    return owner;
  }

  /** Says which plugin's process this thread runs from now on. */
  public void runs(PluginScope plugin, String processName) {
    process = processName;
    OWNER.setRelease(this, plugin.site());
  }

  public void runsNoProcess() {
    process = "";
    OWNER.setRelease(this, 0L);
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
    return process.isEmpty() ? "thread '" + thread.getName() + "'" : "process '" + process + "'";
  }
}
