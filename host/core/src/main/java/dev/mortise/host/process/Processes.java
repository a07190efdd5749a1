package dev.mortise.host.process;

import com.google.common.util.concurrent.MoreExecutors;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.Scheduler;
import dev.mortise.host.call.CallStacks;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.ProcessWork;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.Secrets;
import dev.mortise.host.status.HostObserver;
import dev.mortise.host.status.ProcessStatus;
import dev.mortise.host.wait.ProcessLocks;
import dev.mortise.host.wait.Waitable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One host's processes and schedulers, with what they share. */
public final class Processes implements RunMonitor.Subject {
  private final long startedAt = System.nanoTime();
  private final long longTurn;
  private final CallStacks stacks;
  private final HostThreads threads;
  private final Warnings warnings;
  private final RunMonitor runs;
  private final @Nullable Observation observation;
  private final AtomicLong numbers = new AtomicLong();
  private final Set<HostProcess> live = ConcurrentHashMap.newKeySet();
  private final List<SchedulerRuntime> runtimes = new CopyOnWriteArrayList<>();

  /** For each new version of a plugin that has not committed, where its processes wait to begin. */
  private final Map<PluginScope, Admissions> uncommitted = new ConcurrentHashMap<>();

  /** Where the processes that a thread starts wait to begin. */
  @SuppressWarnings("ThreadLocalUsage") // Hosts that share a JVM share no batch.
  private final ThreadLocal<Admissions> collector = new ThreadLocal<>();

  /** Made when first needed, so that a host without processes loads none of their classes. */
  private volatile @Nullable Registry registry;

  /** The same. It is immutable, so a race only makes a second one. */
  private @Nullable CurrentProcess current;

  /** Hears of each new process while an upgrade holds some. */
  private volatile @Nullable Consumer<HostProcess> onCreate;

  private volatile boolean runsOnlyForApplication;

  /** Runs offloaded work, and the stages of futures. */
  @GuardedBy("this")
  private @Nullable ExecutorService helpers;

  @GuardedBy("this")
  private @Nullable Executor warningQueue;

  @GuardedBy("this")
  private boolean isClosed;

  public Processes(
      int maxCallDepth,
      Duration longTurn,
      HostThreads threads,
      Warnings warnings,
      Secrets secrets,
      List<HostObserver> observers) {
    this.observation = observers.isEmpty() ? null : new Observation(observers, this::environment);
    this.longTurn = TimeUnit.NANOSECONDS.convert(longTurn);
    this.stacks = new CallStacks(maxCallDepth, observation, secrets);
    this.threads = threads;
    this.warnings = warnings;
    this.runs = new RunMonitor(this, runtimes);
  }

  private Registry registry() {
    Registry made = registry;
    return made != null ? made : makeRegistry();
  }

  private synchronized Registry makeRegistry() {
    Registry made = registry;
    if (made == null) {
      made = new Registry();
      if (isClosed) {
        // No other thread knows it yet, so its lock is free.
        made.unattached.close();
      }
      registry = made;
    }
    return made;
  }

  Environment environment() {
    return registry().environment;
  }

  public CallStacks stacks() {
    return stacks;
  }

  public CurrentProcess current() {
    CurrentProcess made = current;
    if (made == null) {
      made = new CurrentProcess(stacks);
      current = made;
    }
    return made;
  }

  public RunMonitor runs() {
    return runs;
  }

  public @Nullable Observation observation() {
    return observation;
  }

  Warnings warnings() {
    return warnings;
  }

  SchedulerRuntime unattached() {
    return registry().unattached;
  }

  @Override
  public boolean areUnattachedIdle() {
    return unattached().isIdle();
  }

  @Override
  public long wallTime() {
    return System.nanoTime() - startedAt;
  }

  ThreadState currentThread() {
    return ThreadState.current(stacks);
  }

  /** Notes that this thread has long had no answer from a plugin's JVM, or with null no longer. */
  public void setSilentJvm(@Nullable PluginScope plugin) {
    currentThread().setSilentJvm(plugin);
  }

  /**
   * Has the current process give up its turn while another thread waits for another JVM. Returns
   * false, having run nothing, if the caller must wait by itself. The wait may be cut short.
   */
  public boolean awaitAside(PluginScope scope, Callable<?> wait) {
    ThreadState thread = currentThread();
    if (!current().isInKernel() || !(thread.currentKernel() instanceof HostKernel kernel)) {
      return false;
    }
    thread.checkStack();
    return kernel.awaitAside((Waitable<?>) Primitives.offload(this, scope, wait), thread);
  }

  synchronized Executor helpers() {
    if (helpers == null) {
      helpers = Executors.newCachedThreadPool(work -> threads.create("helper", work));
    }
    return helpers;
  }

  /** Runs an action on a thread that no scheduler needs; failing that, on this one. */
  @Override
  public void runAside(Runnable action) {
    try {
      helpers().execute(action);
    } catch (RejectedExecutionException | OutOfMemoryError e) {
      action.run();
    }
  }

  /** A run does not seem to be at rest until the application has heard its warnings. */
  private void queueWarning(Runnable warn) {
    runs.beginChange();
    currentThread()
        .callOut(
            () ->
                warningQueue()
                    .execute(
                        () -> {
                          try {
                            warn.run();
                          } finally {
                            runs.endChange();
                          }
                        }));
  }

  private synchronized Executor warningQueue() {
    if (warningQueue == null) {
      warningQueue = MoreExecutors.newSequentialExecutor(this::runAside);
    }
    return warningQueue;
  }

  /** Makes the processes that this thread starts wait in a batch; null ends that. */
  public void collectInto(@Nullable Admissions admissions) {
    if (admissions == null) {
      collector.remove();
    } else {
      collector.set(admissions);
    }
  }

  /** Makes a plugin's processes wait in a batch, whichever thread starts them. */
  public void collectInto(PluginScope owner, Admissions admissions) {
    uncommitted.put(owner, admissions);
  }

  /** Undoes {@link #collectInto(PluginScope, Admissions)} for all plugins. */
  public void stopCollecting() {
    uncommitted.clear();
  }

  /** Returns the batch in which a process that this thread starts for a plugin must wait. */
  @Nullable Admissions admissionsOf(PluginScope owner) {
    Admissions ofOwner = uncommitted.get(owner);
    return ofOwner != null ? ofOwner : collector.get();
  }

  /** From now on, no new process of a plugin keeps the run alive. */
  public void runOnlyForApplication() {
    runsOnlyForApplication = true;
  }

  /**
   * Where the host runs only for the application, waits for the instant in which its last call has
   * ended. Otherwise how much of that instant runs would depend on how soon the host is closed.
   */
  public void finishLastInstant(Duration limit) {
    long start = System.nanoTime();
    for (SchedulerRuntime runtime : runtimes) {
      while (runsOnlyForApplication
          && !runs.isAlive()
          && runtime.hasOwnClock()
          && !runtime.isIdle()
          && System.nanoTime() - start < limit.toNanos()) {
        LockSupport.parkNanos(TimeUnit.MICROSECONDS.toNanos(100));
      }
    }
  }

  HostProcess newProcess(
      String name,
      ProcessWork work,
      boolean keepsRunAlive,
      @Nullable DefinedSequencer sequencer,
      @Nullable Submission<?> submission) {
    boolean counts = keepsRunAlive && (!runsOnlyForApplication || work.owner().isApplication());
    Registry shared = registry();
    HostProcess process =
        new HostProcess(
            shared,
            shared.unattached,
            numbers.incrementAndGet(),
            name,
            work,
            counts,
            sequencer,
            submission);
    live.add(process);
    runs.starting(counts);
    return process;
  }

  long lastNumber() {
    return numbers.get();
  }

  /** Call this once a new process has its kernels, and before it is attached. */
  void created(HostProcess process) {
    Consumer<HostProcess> listener = onCreate;
    if (listener != null) {
      listener.accept(process);
    }
  }

  void setOnCreate(@Nullable Consumer<HostProcess> listener) {
    onCreate = listener;
  }

  public boolean hasAny() {
    return !live.isEmpty();
  }

  /** Returns whether a process's end has not yet been told to all. */
  boolean isLive(HostProcess process) {
    return live.contains(process);
  }

  @Override
  public List<ProcessStatus> statuses() {
    return select(process -> !process.state().isEnded()).stream().map(ProcessSnapshot::of).toList();
  }

  /** Returns live processes, oldest first. */
  List<HostProcess> select(Predicate<HostProcess> which) {
    List<HostProcess> selected = new ArrayList<>();
    for (HostProcess process : live) {
      if (which.test(process)) {
        selected.add(process);
      }
    }
    if (selected.size() > 1) {
      selected.sort(Comparator.comparingLong(HostProcess::number));
    }
    return selected;
  }

  SchedulerRuntime newRuntime(Scheduler scheduler, PluginScope scope) {
    return new SchedulerRuntime(scheduler, scope, environment(), runs, live);
  }

  void addRuntime(SchedulerRuntime runtime) {
    runtimes.add(runtime);
  }

  List<SchedulerRuntime> runtimes() {
    return runtimes;
  }

  /** Lets go of threads that have ended, or that have only passed by. */
  public void forgetThreads() {
    stacks().forgetEndedThreads();
    if (registry != null) {
      unattached().lock.forgetLastHolder();
    }
    for (SchedulerRuntime runtime : runtimes) {
      runtime.lock.forgetLastHolder();
    }
  }

  /** Closes the schedulers of a plugin that is stopping. */
  public void closeSchedulersOf(PluginScope scope) {
    for (SchedulerRuntime runtime : List.copyOf(runtimes)) {
      if (runtime.scope() == scope) {
        runtimes.remove(runtime);
        runtime.close();
      }
    }
  }

  public void close() {
    Registry made;
    synchronized (this) {
      isClosed = true;
      made = registry;
    }
    if (made != null) {
      made.unattached.close();
    }
    synchronized (this) {
      if (helpers != null) {
        helpers.shutdown();
      }
    }
    stacks().forgetCurrent();
  }

  /** What only processes and schedulers need. */
  private final class Registry implements HostProcess.Registry {
    private final ProcessLocks locks = new ProcessLocks();
    private final Environment environment =
        new Environment(
            stacks,
            threads,
            warnings,
            this::queueWarning,
            startedAt,
            longTurn,
            observation != null);
    private final SchedulerRuntime unattached =
        new SchedulerRuntime(null, null, environment, runs, live);

    @Override
    public ProcessLocks locks() {
      return locks;
    }

    @Override
    public HostThreads threads() {
      return threads;
    }

    @Override
    public Warnings warnings() {
      return warnings;
    }

    @Override
    public void queueWarning(Runnable warn) {
      Processes.this.queueWarning(warn);
    }

    @Override
    public void observe(PluginProcess process, ProcessState state, SchedulerRuntime runtime) {
      if (observation != null) {
        observation.state(process, state, runtime);
      }
    }

    @Override
    public void ending(boolean keptRunAlive) {
      runs.ending(keptRunAlive);
    }

    @Override
    public void ended(Schedulable process, boolean keptRunAlive, boolean withFailure) {
      live.remove(process);
      runs.reported(keptRunAlive, withFailure);
    }
  }
}
