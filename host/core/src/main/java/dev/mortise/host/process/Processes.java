package dev.mortise.host.process;

import com.google.common.util.concurrent.MoreExecutors;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.BlockingKernel;
import dev.mortise.api.SteppedKernel;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.process.SharedLock;
import dev.mortise.host.call.CallStacks;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.ProcessWork;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.Secrets;
import dev.mortise.host.status.HostObserver;
import dev.mortise.host.status.ProcessStatus;
import dev.mortise.host.wait.Blocker;
import dev.mortise.host.wait.FairLock;
import dev.mortise.host.wait.NotificationWait;
import dev.mortise.host.wait.ProcessLocks;
import dev.mortise.host.wait.Sleep;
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
public final class Processes {
  private final Environment host;
  private final CurrentProcess current;
  private final RunMonitor runs;
  private final SchedulerRuntime unattached;
  private final @Nullable Observation observation;
  private final ProcessLocks locks = new ProcessLocks();
  private final HostProcess.Registry registry = new Registry();
  private final AtomicLong numbers = new AtomicLong();
  private final Set<HostProcess> live = ConcurrentHashMap.newKeySet();
  private final List<SchedulerRuntime> runtimes = new CopyOnWriteArrayList<>();

  /** For each new version of a plugin that has not committed, where its processes wait to begin. */
  private final Map<PluginScope, Admissions> uncommitted = new ConcurrentHashMap<>();

  /** Hears of each new process while an upgrade holds some. */
  private volatile @Nullable Consumer<HostProcess> onCreate;

  private volatile boolean runsOnlyForApplication;

  /** Runs offloaded work, and the stages of futures. */
  @GuardedBy("this")
  private @Nullable ExecutorService helpers;

  @GuardedBy("this")
  private @Nullable Executor warningQueue;

  public Processes(
      int maxCallDepth,
      Duration longTurn,
      HostThreads threads,
      Warnings warnings,
      Secrets secrets,
      List<HostObserver> observers) {
    this.observation = observers.isEmpty() ? null : new Observation(observers, this::environment);
    this.host =
        new Environment(
            new CallStacks(maxCallDepth, observation, secrets),
            threads,
            warnings,
            this::queueWarning,
            System.nanoTime(),
            TimeUnit.NANOSECONDS.convert(longTurn),
            observation != null);
    this.current = new CurrentProcess(host.stacks());
    this.runs = new RunMonitor(host, runtimes, this::unattached, this::statuses, this::runAside);
    this.unattached = new SchedulerRuntime(null, null, host, runs, live);
  }

  Environment environment() {
    return host;
  }

  public CallStacks stacks() {
    return host.stacks();
  }

  public CurrentProcess current() {
    return current;
  }

  public RunMonitor runs() {
    return runs;
  }

  public @Nullable Observation observation() {
    return observation;
  }

  Warnings warnings() {
    return host.warnings();
  }

  SchedulerRuntime unattached() {
    return unattached;
  }

  ThreadState currentThread() {
    return ThreadState.current(host.stacks());
  }

  public Kernel newKernel(PluginScope scope, BlockingKernel body) {
    return new ThreadKernel(scope, body);
  }

  public Kernel newSteppedKernel(PluginScope scope, SteppedKernel body) {
    return new StepKernel(scope, body);
  }

  public SharedLock newSharedLock() {
    return new FairLock();
  }

  /** Makes the future of a submitted call, or of a submitted wait. */
  public <T> Submission<T> newSubmission(boolean isWait) {
    return new Submission<>(this::runAside, isWait);
  }

  public Awaitable<Long> delay(Duration duration) {
    long nanos = Blocker.nanos(duration);
    return (Waitable<Long>) waiter -> new Sleep(waiter, nanos);
  }

  public Awaitable<Boolean> notification(long nanos) {
    return (Waitable<Boolean>) waiter -> new NotificationWait(waiter, nanos);
  }

  public <T extends @Nullable Object> Awaitable<T> offload(PluginScope scope, Callable<T> work) {
    return (Waitable<T>) waiter -> new Offload<>(waiter, scope, work, helpers());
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
    if (!current.isInKernel() || !(thread.currentKernel() instanceof HostKernel kernel)) {
      return false;
    }
    thread.checkStack();
    return kernel.awaitAside((Waitable<?>) offload(scope, wait), thread);
  }

  private synchronized Executor helpers() {
    if (helpers == null) {
      helpers = Executors.newCachedThreadPool(work -> host.threads().create("helper", work));
    }
    return helpers;
  }

  /** Runs an action on a thread that no scheduler needs; failing that, on this one. */
  private void runAside(Runnable action) {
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
    currentThread().setCollector(admissions == null ? null : admissions::add);
  }

  /** Makes a plugin's processes wait in a batch, whichever thread starts them. */
  public void collectInto(PluginScope owner, Admissions admissions) {
    uncommitted.put(owner, admissions);
  }

  /** Undoes {@link #collectInto(PluginScope, Admissions)} for all plugins. */
  public void stopCollecting() {
    uncommitted.clear();
  }

  @Nullable Admissions admissionsOf(PluginScope owner) {
    return uncommitted.get(owner);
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
    HostProcess process =
        new HostProcess(
            registry,
            unattached,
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
    return new SchedulerRuntime(scheduler, scope, host, runs, live);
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
    unattached.lock.forgetLastHolder();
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
    unattached.close();
    synchronized (this) {
      if (helpers != null) {
        helpers.shutdown();
      }
    }
    stacks().forgetCurrent();
  }

  private final class Registry implements HostProcess.Registry {
    @Override
    public ProcessLocks locks() {
      return locks;
    }

    @Override
    public HostThreads threads() {
      return host.threads();
    }

    @Override
    public Warnings warnings() {
      return host.warnings();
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
