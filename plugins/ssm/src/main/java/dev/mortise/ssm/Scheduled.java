package dev.mortise.ssm;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.PluginException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A scheduled variable of any type.
 *
 * @param <T> its values, which should be immutable and are never null
 */
public final class Scheduled<T> extends ScheduledVariable {
  private T value;
  private @Nullable T pending;

  Scheduled(EngineCore core, String name, T initial) {
    super(core, name);
    this.value = requireNonNull(initial, "initial");
  }

  /** Returns the value. */
  public T get() {
    return value;
  }

  /**
   * Writes now, and wakes the waiting routines that rank after the writer. A pending delayed write
   * stays.
   *
   * @throws PluginException FAILURE if the caller may not write this variable
   */
  public void set(T next) {
    checkUsable();
    value = requireNonNull(next, "value");
    written(core.running);
  }

  /**
   * Writes after a delay, and then wakes all waiting routines. This replaces a pending write.
   *
   * @throws PluginException INVALID_TIME if the delay is not positive, or overflows
   */
  public void after(Duration delay, T next) {
    after(ModelTime.nanos(delay), next);
  }

  /**
   * Writes after a delay in nanoseconds, like {@link #after(Duration, Object)}.
   *
   * @throws PluginException INVALID_TIME if the delay is not positive, or overflows
   */
  public void after(long delay, T next) {
    requireNonNull(next, "value");
    schedule(delay);
    pending = next;
  }

  /**
   * Writes from any thread. The write happens later, in an instant of its own, and discards a
   * pending delayed write.
   */
  public void post(T next) {
    requireNonNull(next, "value");
    post(() -> set(next));
  }

  @Override
  void takePending() {
    value = requireNonNull(pending);
    pending = null;
  }

  @Override
  void dropPending() {
    pending = null;
  }

  @Override
  String printValue() {
    return String.valueOf(value);
  }
}
