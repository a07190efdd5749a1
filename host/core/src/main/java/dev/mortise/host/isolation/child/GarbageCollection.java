package dev.mortise.host.isolation.child;

import dev.mortise.host.isolation.wire.ObjectKind;
import dev.mortise.host.isolation.wire.Peer;
import dev.mortise.host.isolation.wire.Request;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Makes up for two collectors that know nothing of each other. An object stays for as long as the
 * other JVM has not collected its stub, and that JVM may see no reason to collect.
 */
final class GarbageCollection {
  private static final long IDLE_MILLIS = 500;
  private static final int FEW_OBJECTS = 8;
  private static final double FULL = 0.7;
  private static final double RELIEVED = 0.55;

  /** A collection that does not help is not repeated for this many times its duration. */
  private static final int PAUSE_FACTOR = 50;

  /** One collection on a busy machine must not hold up deleters for minutes. */
  private static final long MAX_IDLE_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final Peer peer;
  private final Peer.Side side;
  private final AtomicBoolean isCollecting = new AtomicBoolean();
  private final AtomicBoolean hasThread = new AtomicBoolean();
  private final AtomicLong received = new AtomicLong();
  private volatile int keptAfterLast;
  private volatile long notBefore = System.nanoTime();

  GarbageCollection(Peer peer, Peer.Side side) {
    this.peer = peer;
    this.side = side;
  }

  /** Has the host collect, if this heap is filling up while more and more is kept for the host. */
  void makeRoom() {
    if (peer.keptCount() > keptAfterLast + FEW_OBJECTS
        && usedShare() > FULL
        && System.nanoTime() - notBefore > 0
        && isCollecting.compareAndSet(false, true)) {
      long start = System.nanoTime();
      try {
        askHost(Request.COLLECT);
        peer.collect();
        keptAfterLast = peer.keptCount();
        long end = System.nanoTime();
        notBefore = usedShare() < RELIEVED ? end : end + PAUSE_FACTOR * (end - start);
      } finally {
        isCollecting.set(false);
      }
    }
  }

  private static double usedShare() {
    Runtime runtime = Runtime.getRuntime();
    return (double) (runtime.totalMemory() - runtime.freeMemory()) / runtime.maxMemory();
  }

  /** Hears of a new stub. That of a structure or another plugin's object holds up its deletion. */
  void received(ObjectKind kind) {
    if (kind == ObjectKind.STRUCTURE
        || kind == ObjectKind.VALUE_TYPE
        || kind == ObjectKind.OPAQUE) {
      received.incrementAndGet();
      if (!hasThread.getAndSet(true)) {
        side.startThread("collector", this::collectWhenIdle);
      }
    }
  }

  /** While such stubs keep coming, the JVM collects by itself. */
  private void collectWhenIdle() {
    long collectedAt = 0;
    long next = System.nanoTime();
    while (true) {
      long seen = received.get();
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(IDLE_MILLIS));
      Thread.interrupted();
      long start = System.nanoTime();
      if (seen != collectedAt && seen == received.get() && start - next > 0) {
        collectedAt = seen;
        peer.collect();
        long end = System.nanoTime();
        next = end + Math.min(PAUSE_FACTOR * (end - start), MAX_IDLE_PAUSE_NANOS);
        askHost(Request.RELEASE);
      }
    }
  }

  private void askHost(Request request) {
    try {
      peer.requestApart(request);
    } catch (IOException e) {
      // The host has let go, so this JVM is about to end.
    }
  }
}
