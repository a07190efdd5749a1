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
 * The model as blocking code and processes see it. Its waits act on the routine that is running,
 * and raise FAILURE in a stepped {@link Routine} or on a thread that has no turn.
 */
public final class Ssm implements Timeline {
  private final EngineCore core;
  private final @Nullable Context context;

  Ssm(EngineCore core, @Nullable Context context) {
    this.core = core;
    this.context = context;
  }

  /** Returns the model of the current process; raises FAILURE unless an SSM scheduler runs that. */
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
   * Returns the plugin's context, for calls and for the host's waits; raises FAILURE with no host.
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
   */
  public void await(ScheduledVariable... variables) {
    block(arm(variables));
  }

  /**
   * Starts children in this instant, in this routine's place in the order, and goes on in the
   * instant in which the last one ends. If one throws, the others are ended and that is raised
   * here.
   */
  public void par(Routine<?>... children) {
    block(fork(children));
  }

  /** As {@link #par(Routine...)}, for blocking code. */
  public void par(BlockingRoutine... children) {
    par(Stream.of(children).map(Ssm::routineOf).toArray(Routine<?>[]::new));
  }

  /** Runs one child, and returns its result. */
  public <R extends @Nullable Object> R call(Routine<R> child) {
    par(child);
    return child.result();
  }

  /** Describes an {@link #await} for a stepped kernel, which must return this step at once. */
  public Step awaitThen(SteppedKernel next, ScheduledVariable... variables) {
    return stepAfter(arm(variables), next);
  }

  /**
   * Describes a {@link #par(Routine...)} for a stepped kernel, which must return this step at once.
   */
  public Step parThen(SteppedKernel next, Routine<?>... children) {
    return stepAfter(fork(children), next);
  }

  /**
   * Returns how long after its time on the wall clock this instant began; zero unless on {@code
   * ssm.realtime}.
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
