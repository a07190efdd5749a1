package dev.mortise.host.process;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.mortise.host.call.PluginScope;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/**
 * Has the processes of some plugins stand still for an upgrade, each as soon as it has no work in
 * flight. It is also the upgrade's view of all processes.
 *
 * <p>The thread that makes the change calls the methods that change something; the others are safe
 * from any thread. It has no lock: schedulers report to concurrent sets.
 */
public final class ProcessHold {
  private final Processes processes;
  private final Predicate<HostProcess> affected;
  private final Set<PluginScope> plugins;
  private final Runnable onChange;
  private final Listener listener = new Listener();

  /** Those that are neither held nor ended. */
  private final Set<HostProcess> active = ConcurrentHashMap.newKeySet();

  /** Those that are held, and would otherwise run. */
  private final Set<HostProcess> ready = ConcurrentHashMap.newKeySet();

  private final AtomicLong changes = new AtomicLong();
  private final long lastOldProcess;
  private volatile boolean sealed;
  private volatile boolean released;

  /**
   * Prepares to hold processes.
   *
   * @param everyone whether to hold all processes, and not only those of the plugins
   * @param onChange hears, under a scheduler's lock, that one has stopped or become ready
   */
  public ProcessHold(
      Processes processes, Set<PluginScope> plugins, boolean everyone, Runnable onChange) {
    this.processes = processes;
    this.plugins = plugins;
    this.affected = process -> everyone || Eviction.dependsOn(process, plugins);
    this.onChange = onChange;
    this.lastOldProcess = processes.lastNumber();
  }

  /**
   * Asks the processes to stand still, and those that are made later too. Call it while there is no
   * gate.
   */
  public void begin() {
    processes.setOnCreate(this::include);
    includeAll();
    // A routine that the last upgrade has just let go is in the middle of a step, yet holds neither
    // its scheduler's lock nor a frame, so seal() would miss it.
    for (SchedulerRuntime runtime : processes.runtimes()) {
      while (runtime.lock.isCallbackWaiting()) {
        Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(1));
      }
    }
  }

  /** Also finds those that have since been given an affected kernel or scheduler. */
  public void includeAll() {
    processes
        .select(process -> !covers(process) && !process.state().isEnded() && affected.test(process))
        .forEach(this::include);
  }

  /** Returns a number that rises whenever a process is included, stops or goes on. */
  public long changes() {
    return changes.get();
  }

  private void include(HostProcess process) {
    if (affected.test(process)) {
      process.scheduling().setHold(listener);
    }
  }

  public boolean covers(HostProcess process) {
    return process.scheduling().hold() == listener;
  }

  /** Returns whether a process was made after this hold. */
  public boolean isNew(HostProcess process) {
    return process.number() > lastOldProcess;
  }

  public boolean isActive(HostProcess process) {
    return active.contains(process);
  }

  public Collection<HostProcess> active() {
    return active;
  }

  public Collection<HostProcess> ready() {
    return ready;
  }

  /** Returns the live processes that pass a test, held or not. */
  public List<HostProcess> select(Predicate<HostProcess> which) {
    return processes.select(which);
  }

  /** Gives a held process one more turn. */
  public void letPass(HostProcess process) {
    process.scheduling().changeHold(hold -> hold.setMayPass(true));
  }

  /** Stops a process that does not come to rest at its next safe point outside a call. */
  public void stopSoon(HostProcess process) {
    process.scheduling().changeHold(hold -> hold.raise(HoldState.Level.OVERDUE));
  }

  /** Stops a process in the wait where it is, even inside a call. */
  public void stopNow(HostProcess process) {
    process.scheduling().changeHold(hold -> hold.raise(HoldState.Level.FORCED));
  }

  /**
   * Stops what still runs for the plugins: the routines of their processes, and their own
   * schedulers. When this returns, none of that is in the middle of a step.
   */
  public void seal() {
    sealed = true;
    forEachRuntime(true);
  }

  public void unseal() {
    if (sealed) {
      sealed = false;
      forEachRuntime(false);
    }
  }

  private void forEachRuntime(boolean still) {
    Set<SchedulerRuntime> involved = new LinkedHashSet<>();
    for (HostProcess process : processes.select(this::covers)) {
      involved.add(process.scheduling().runtime());
    }
    for (SchedulerRuntime runtime : processes.runtimes()) {
      if (plugins.contains(runtime.scope())) {
        runtime.setPaused(still);
      } else if (involved.contains(runtime)) {
        runtime.requestDispatch();
      }
    }
  }

  /** Lets the processes that are left go on. */
  public void release() {
    released = true;
    processes.setOnCreate(null);
    unseal();
    for (HostProcess process : processes.select(this::covers)) {
      process.scheduling().setHold(null);
    }
  }

  /** Stands still before a call, if the current thread's process must. Returns whether it did. */
  public boolean stopBeforeCall() {
    ThreadState thread = processes.currentThread();
    return !thread.stack().isInCallback()
        && thread.currentKernel() instanceof ThreadKernel kernel
        && kernel.stopBeforeCall(thread);
  }

  private final class Listener implements Schedulable.Hold {
    @Override
    public void update(Schedulable schedulable, boolean isActive, boolean isReady) {
      HostProcess process = HostProcess.of(schedulable);
      boolean isNews = isActive ? active.add(process) : active.remove(process);
      isNews |= isReady ? ready.add(process) : ready.remove(process);
      if (isNews) {
        changes.incrementAndGet();
        onChange.run();
      }
    }

    @Override
    public boolean isSealed() {
      return sealed;
    }

    @Override
    public boolean isReleased() {
      return released;
    }
  }
}
