package dev.mortise.ssm;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.PluginException;
import org.jspecify.annotations.Nullable;

/** A routine whose steps are the stretches of some blocking code between its waits. */
final class Blocking<R extends @Nullable Object> extends Routine<R> {
  /** Null for a process that was attached from outside, whose code is its own. */
  private final @Nullable Computation<R> body;

  @Nullable Carrier carrier;

  /** What the code threw, or how its process failed. */
  @Nullable Throwable thrown;

  private @Nullable PluginException toRaise;

  Blocking(@Nullable Computation<R> body) {
    this.body = body;
  }

  @Override
  protected void step(Timeline time) {
    EngineCore owner = requireNonNull(core);
    if (carrier == null) {
      carrier = owner.carriers.apply(this);
    }
    owner.stepGoesOn = !carrier.resume();
  }

  @Override
  protected void onInterruption(Timeline time, PluginException interruption) {
    toRaise = interruption;
    step(time);
  }

  @Override
  protected void onCancel() {
    if (carrier != null) {
      carrier.cancel();
    }
  }

  /** Runs the code, on its carrier. */
  void runBody() {
    try {
      R value = compute(requireNonNull(core));
      if (stage == Stage.LIVE) {
        leave(value);
      }
    } catch (Throwable e) {
      thrown = e;
    }
  }

  private R compute(EngineCore engine) throws Exception {
    try {
      return requireNonNull(body).compute(new Ssm(engine, context));
    } finally {
      // A routine ends in its own turn, which it may have lost while it was blocked.
      if (stage == Stage.LIVE && engine.running != this) {
        engine.checkAccess();
      }
    }
  }

  /** Raises what a child threw. */
  void afterWait() {
    PluginException interruption = toRaise;
    toRaise = null;
    if (interruption != null) {
      throw interruption;
    }
  }

  @Override
  public String toString() {
    return carrier == null ? "a blocking routine" : carrier.toString();
  }
}
