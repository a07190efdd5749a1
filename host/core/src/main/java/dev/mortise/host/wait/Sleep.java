package dev.mortise.host.wait;

/** A wait for time to pass. Its result is the time of waking. */
public final class Sleep extends Blocker<Long> {
  public Sleep(Waiter waiter, long nanos) {
    super(waiter, Kind.SLEEP, nanos);
  }

  @Override
  public boolean enlist() {
    return false;
  }

  @Override
  public Long finish() {
    return waiter().now();
  }

  @Override
  public String describe() {
    return "time " + deadline() + " ns";
  }
}
