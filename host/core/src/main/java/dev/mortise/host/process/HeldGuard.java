package dev.mortise.host.process;

import dev.mortise.api.process.Guard;

/** A guard that its process lets go of when it ends, unless it was closed before. */
final class HeldGuard implements Guard {
  private final HostProcess holder;
  private final Runnable release;

  HeldGuard(HostProcess holder, Runnable release) {
    this.holder = holder;
    this.release = release;
  }

  @Override
  public void close() {
    if (holder.forget(this)) {
      release.run();
    }
  }

  @Override
  public String toString() {
    return "guard of " + holder;
  }
}
