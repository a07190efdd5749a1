package dev.mortise.host.wait;

/** A wait for a notification or an interruption. Its result is false after a timeout. */
public final class NotificationWait extends Blocker<Boolean> {
  public NotificationWait(Waiter waiter, long nanos) {
    super(waiter, Kind.NOTIFICATION, nanos);
  }

  @Override
  public boolean enlist() {
    return waiter().signals().isPending();
  }

  @Override
  public Boolean finish() {
    return waiter().signals().takeNotification();
  }

  @Override
  public boolean endsOnNotification() {
    return true;
  }

  @Override
  public String describe() {
    return "a notification";
  }
}
