package dev.mortise.ssm;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Context;
import dev.mortise.api.Step;
import dev.mortise.api.SteppedKernel;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.value.PluginException;
import java.time.Duration;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lets ordinary, blocking code create variables, wait for them and run child routines in model
 * time. The {@linkplain dev.mortise.ssm package} defines the terms. In a process of {@code
 * ssm.simulated} or {@code ssm.realtime}:
 *
 * <pre>{@code
 * Ssm ssm = Ssm.of(context);
 * ScheduledLong level = ssm.newLong("level", 0);
 * ssm.par(
 *     writer -> level.after(Duration.ofHours(1), 42),
 *     reader -> {
 *       reader.await(level);
 *       System.out.println(level.get() + " at " + reader.now());
 *     });
 * }</pre>
 *
 * <p>Its waits act on the routine that is running. Call them from a process or a blocking routine,
 * on its own thread.
 */
public final class Ssm implements Timeline {
  private final EngineCore core;
  private final @Nullable Context context;

  Ssm(EngineCore core, @Nullable Context context) {
    this.core = core;
    this.context = context;
  }

  /**
   * Returns the model in which the current process runs.
   *
   * @throws PluginException FAILURE unless the current scheduler is {@code ssm.simulated} or {@code
   *     ssm.realtime}
   */
  public static Ssm of(Context context) {
    Scheduler scheduler = context.currentScheduler().orElse(null);
    if (scheduler == null || !scheduler.name().startsWith("ssm.")) {
      throw new PluginException(
          "scheduled variables need a process of ssm.simulated or ssm.realtime, but this runs "
              + (scheduler == null ? "in no process" : "on " + scheduler.name()));
    }
    return new Ssm(scheduler.policy(TimedPolicy.class).core, context);
  }

  /**
   * Returns the plugin's context, for calling functions and for the host's other waits.
   *
   * @throws PluginException FAILURE in an {@link Engine}, which has no host
   */
  public Context context() {
    if (context == null) {
      throw new PluginException("an engine by itself has no host");
    }
    return context;
  }

  @Override
  public long now() {
    return core.now();
  }

  @Override
  public <T> Scheduled<T> newVariable(String name, T initial) {
    return core.newVariable(name, initial);
  }

  @Override
  public ScheduledLong newLong(String name, long initial) {
    return core.newLong(name, initial);
  }

  @Override
  public PureEvent newEvent(String name) {
    return core.newEvent(name);
  }

  /**
   * Waits until any of the variables is next written. A write earlier in this instant does not
   * count.
   *
   * @throws PluginException FAILURE if no variable is given, one belongs to another engine, or the
   *     caller is not the running process or blocking routine
   */
  public void await(ScheduledVariable... variables) {
    block(arm(variables));
  }

  /**
   * Runs child routines concurrently, and returns in the instant in which the last one ends. They
   * start in this instant and take this routine's rank, first child first.
   *
   * @throws PluginException what a child throws, after the others have been cancelled; FAILURE if
   *     the caller is not the running process or blocking routine
   */
  public void par(Routine<?>... children) {
    block(fork(children));
  }

  /**
   * Runs blocking code as children, like {@link #par(Routine...)}.
   *
   * @throws PluginException what a child throws, after the others have been cancelled
   */
  public void par(BlockingRoutine... children) {
    par(Stream.of(children).map(Ssm::routineOf).toArray(Routine<?>[]::new));
  }

  /**
   * Runs one child, and returns its result.
   *
   * @throws PluginException what the child throws
   */
  public <R extends @Nullable Object> R call(Routine<R> child) {
    par(child);
    return child.result();
  }

  /**
   * Returns an {@link #await} as a step. The stepped kernel that calls this must return that step
   * at once.
   *
   * @throws PluginException FAILURE as {@code await} does, or in an {@link Engine}
   */
  public Step awaitThen(SteppedKernel next, ScheduledVariable... variables) {
    return stepAfter(arm(variables), next);
  }

  /**
   * Returns a {@link #par(Routine...)} as a step. The stepped kernel that calls this must return
   * that step at once.
   *
   * @throws PluginException FAILURE outside the running process
   */
  public Step parThen(SteppedKernel next, Routine<?>... children) {
    return stepAfter(fork(children), next);
  }

  /**
   * Returns how far behind real time this instant began. It is zero except on {@code ssm.realtime}.
   *
   * @throws PluginException FAILURE if the caller is not the running process or blocking routine
   */
  public Duration lateness() {
    return Duration.ofNanos(
        current().carrier instanceof ProcessCarrier carrier ? carrier.policy.lateness() : 0);
  }

  static Routine<?> routineOf(BlockingRoutine body) {
    requireNonNull(body, "routine");
    return Routine.blocking(
        ssm -> {
          body.run(ssm);
          return true;
        });
  }

  private Blocking<?> arm(ScheduledVariable[] variables) {
    Blocking<?> routine = current();
    if (variables.length == 0) {
      throw new PluginException("await needs a variable");
    }
    try {
      for (ScheduledVariable variable : variables) {
        routine.await(variable);
      }
    } catch (RuntimeException e) {
      routine.disarmAll();
      throw e;
    }
    return routine;
  }

  private Blocking<?> fork(Routine<?>[] children) {
    Blocking<?> routine = current();
    // The children belong to the plugin that forks them. The parent may outlive that plugin.
    Context own = routine.context;
    routine.context = context;
    try {
      routine.fork(children);
    } finally {
      routine.context = own;
    }
    return routine;
  }

  private void block(Blocking<?> routine) {
    try {
      requireNonNull(routine.carrier).suspend();
    } catch (PluginException e) {
      throw abandonWait(routine, e);
    }
    routine.afterWait();
  }

  /** The process was interrupted, perhaps before it began to wait. */
  private PluginException abandonWait(Blocking<?> routine, PluginException interruption) {
    if (routine.carrier instanceof ProcessCarrier carrier) {
      carrier.unpark();
    }
    routine.disarmAll();
    core.tree.cancelChildren(routine);
    return interruption;
  }

  private Step stepAfter(Blocking<?> routine, SteppedKernel next) {
    if (!(routine.carrier instanceof ProcessCarrier carrier)) {
      throw new PluginException("an engine by itself has no kernels");
    }
    return Step.await(
            carrier.park(),
            (process, time) -> {
              routine.afterWait();
              return next.step(process);
            })
        .orElse(
            (process, interruption) -> {
              throw abandonWait(routine, interruption);
            });
  }

  private Blocking<?> current() {
    core.checkAccess();
    if (core.running instanceof Blocking<?> routine) {
      return routine;
    }
    throw new PluginException(
        "only a blocking routine or a process can wait here, in its own turn");
  }
}
