package dev.mortise.host.drain;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Gate;
import dev.mortise.host.process.HostProcess;
import dev.mortise.host.process.ProcessView;
import dev.mortise.host.process.Processes;
import dev.mortise.host.wait.UpgradeSignal;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A call that waits at the gate. The caller's thread waits, and the upgrade's thread decides. */
final class HeldCall implements Gate.Ticket {
  private final Gate.Entry entry;
  private final Processes processes;
  private final @Nullable HostProcess process;
  private final long origin;
  private final boolean blocksScheduler;
  private final Consumer<HeldCall> queue;
  private final UpgradeSignal signal = new UpgradeSignal();
  private volatile boolean admitted;
  private volatile boolean closed;
  private volatile @Nullable String refusal;

  /**
   * Called on the caller's thread.
   *
   * @param queue takes the call once its frame is off the stack
   */
  HeldCall(Gate.Entry entry, Processes processes, Consumer<HeldCall> queue) {
    this.entry = entry;
    this.processes = processes;
    this.process = ProcessView.processOf(entry.stack());
    this.blocksScheduler = entry.stack().isInCallback();
    this.origin = entry.stack().origin();
    this.queue = queue;
  }

  Gate.Entry entry() {
    return entry;
  }

  /** Returns the process whose kernel or offloaded work makes the call. */
  @Nullable HostProcess process() {
    return process;
  }

  /** Returns the site of the plugin that made the thread's outermost call. */
  long origin() {
    return origin;
  }

  boolean blocksScheduler() {
    return blocksScheduler;
  }

  @Override
  public boolean await() {
    queue.accept(this);
    processes.current().awaitUpgrade(signal);
    String why = refusal;
    if (why != null) {
      throw new PluginException(why);
    }
    return admitted;
  }

  @Override
  public void close() {
    closed = true;
  }

  /** Returns whether the caller has stopped waiting. If it was admitted, its frame is back. */
  boolean isClosed() {
    return closed;
  }

  void admit() {
    admitted = true;
    signal.give();
  }

  /** Has the caller ask again. */
  void release() {
    signal.give();
  }

  void refuse(String why) {
    refusal = why;
    signal.give();
  }
}
