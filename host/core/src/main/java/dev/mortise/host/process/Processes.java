package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.BlockingKernel;
import dev.mortise.api.SteppedKernel;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.SharedLock;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.CallStacks;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.status.HostObserver;
import dev.mortise.host.status.ProcessStatus;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One host's processes and lanes, and what the current thread may do among them. */
public final class Processes {
  final HostThreads threads;
  final Warnings warnings;
  final long longTurn;
  final ProcessLocks ownership = new ProcessLocks();
  final RunMonitor runs = new RunMonitor(this);
  final SchedulerRuntime limbo;
  final @Nullable Observation observation;

  @SuppressWarnings("ThreadLocalUsage") // Hosts that share a JVM share no seat.
  private final ThreadLocal<ThreadState> seats = new ThreadLocal<>();

  private final CallStacks stacks;
  private final long startedAt = System.nanoTime();
  private final AtomicLong numbers = new AtomicLong();
  private final Set<HostProcess> live = ConcurrentHashMap.newKeySet();
  private final List<SchedulerRuntime> lanes = new CopyOnWriteArrayList<>();
  private @Nullable ExecutorService offloads;

  public Processes(
      int maxCallDepth,
      Duration longTurn,
      HostThreads threads,
      Warnings warnings,
      @Nullable HostObserver observer) {
    this.threads = threads;
    this.warnings = warnings;
    this.longTurn = TimeUnit.NANOSECONDS.convert(longTurn);
    this.observation = observer == null ? null : new Observation(observer, this);
    this.stacks = new CallStacks(maxCallDepth, observation);
    this.limbo = new SchedulerRuntime("unattached", this, null);
  }

  public CallStacks stacks() {
    return stacks;
  }

  public RunMonitor runs() {
    return runs;
  }

  public @Nullable Observation observation() {
    return observation;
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

  public Optional<PluginProcess> currentProcess() {
    HostKernel kernel = seat().currentKernel();
    return kernel == null ? Optional.empty() : Optional.of(kernel.process());
  }

  public Optional<DefinedScheduler> currentScheduler() {
    ThreadState seat = seat();
    SchedulerRuntime lane =
        seat.held != null || seat.kernel == null ? seat.held : seat.kernel.process().turn.lane();
    return lane == null ? Optional.empty() : Optional.ofNullable(lane.scheduler);
  }

  public <T extends @Nullable Object> T await(Awaitable<T> awaitable, Wait wait) {
    ThreadState seat = seat();
    return kernelAt(seat, "wait").await(awaitable, wait, seat);
  }

  public void checkpoint() {
    ThreadState seat = seat();
    if (seat.currentKernel() instanceof ThreadKernel kernel) {
      kernel.checkpoint(seat);
    }
  }

  public void suspendKernel() {
    HostKernel kernel = currentKernel("suspend a kernel");
    kernel.checkCanBlock("suspend itself");
    ((ThreadKernel) kernel).suspend(seat());
  }

  public Awaitable<Long> delay(Duration duration) {
    long nanos = Blocker.nanos(duration);
    return (Waitable<Long>) process -> new Waits.Delay(process, nanos);
  }

  public Awaitable<Boolean> notification(long nanos) {
    return (Waitable<Boolean>) process -> new Waits.Notification(process, nanos);
  }

  public <T extends @Nullable Object> Awaitable<T> offload(PluginScope scope, Callable<T> work) {
    return (Waitable<T>) process -> new Waits.Offload<>(process, scope, work);
  }

  synchronized void offload(FutureTask<?> task) {
    if (offloads == null) {
      offloads = Executors.newCachedThreadPool(work -> threads.create("offload", work));
    }
    try {
      offloads.execute(task);
    } catch (RejectedExecutionException | OutOfMemoryError e) {
      task.cancel(false);
    }
  }

  public Guard acceptNotifications() {
    HostProcess process = currentKernel("accept notifications").process();
    process.signals.accept(1);
    return process.guard(() -> process.signals.accept(-1));
  }

  public Guard holdInterruptions() {
    HostProcess process = currentKernel("hold interruptions").process();
    process.signals.hold(1);
    return process.guard(() -> process.signals.hold(-1));
  }

  /** Makes the processes that this thread starts wait in a batch; null ends that. */
  public void collectInto(@Nullable Admissions admissions) {
    seat().admissions = admissions;
  }

  public boolean hasAny() {
    return !live.isEmpty();
  }

  public List<ProcessStatus> statuses() {
    return select(process -> !process.state().isEnded()).stream().map(HostProcess::status).toList();
  }

  ThreadState seat() {
    ThreadState seat = seats.get();
    if (seat == null) {
      seat = new ThreadState(stacks.current());
      seats.set(seat);
    }
    return seat;
  }

  /** Forgets a thread that is about to end. */
  public void leaveSeat() {
    seats.remove();
    stacks.forgetCurrent();
  }

  HostKernel currentKernel(String action) {
    return kernelAt(seat(), action);
  }

  private static HostKernel kernelAt(ThreadState seat, String action) {
    HostKernel kernel = seat.currentKernel();
    if (kernel == null) {
      throw new PluginException(
          "only a kernel can "
              + action
              + "; run this in a process, with context.spawn or host.submit");
    }
    return kernel;
  }

  /** Runs an action now, or when this thread has let go of its lane. */
  void outsideLanes(Runnable action) {
    ThreadState seat = seat();
    if (seat.held == null) {
      action.run();
    } else {
      seat.callouts.add(action);
    }
  }

  long wallTime() {
    return System.nanoTime() - startedAt;
  }

  long nextNumber() {
    return numbers.incrementAndGet();
  }

  void register(HostProcess process) {
    live.add(process);
    runs.starting(process);
  }

  void forget(HostProcess process, boolean withFailure) {
    live.remove(process);
    runs.reported(process, withFailure);
  }

  Set<HostProcess> live() {
    return live;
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
      selected.sort(Comparator.comparingLong(process -> process.number));
    }
    return selected;
  }

  void terminate(Predicate<HostProcess> which) {
    new Eviction(this, which).terminate();
  }

  void addLane(SchedulerRuntime lane) {
    lanes.add(lane);
  }

  List<SchedulerRuntime> lanes() {
    return lanes;
  }

  /** Closes the schedulers of a plugin that is stopping. */
  public void closeSchedulersOf(PluginScope scope) {
    for (SchedulerRuntime lane : List.copyOf(lanes)) {
      if (requireNonNull(lane.scheduler).scope == scope) {
        lanes.remove(lane);
        lane.post(lane::close);
      }
    }
  }

  public void close() {
    limbo.post(limbo::close);
    synchronized (this) {
      if (offloads != null) {
        offloads.shutdownNow();
      }
    }
    seats.remove();
  }
}
