package dev.mortise.bench;

import dev.mortise.bench.plugins.Arithmetic;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The least that a call can do if an upgrade must be able to wait for it: find the thread's count,
 * switch the class loader, raise the count with a fence, and read a flag.
 */
final class BareStub implements Arithmetic.Operations {
  private final AtomicLong[] depths = new AtomicLong[256];
  private final Arithmetic.Operations target = new Arithmetic.Calculator();
  private final ClassLoader loader;
  private volatile boolean isClosed;

  BareStub(ClassLoader loader) {
    this.loader = loader;
    Arrays.setAll(depths, unused -> new AtomicLong());
  }

  void close() {
    isClosed = true;
  }

  @Override
  public long plus(long a, long b) {
    return call(0, a, b);
  }

  @Override
  public long minus(long a, long b) {
    return call(1, a, b);
  }

  @Override
  public long times(long a, long b) {
    return call(2, a, b);
  }

  @Override
  public long larger(long a, long b) {
    return call(3, a, b);
  }

  private long call(int method, long a, long b) {
    Thread thread = Thread.currentThread();
    AtomicLong depth = depths[(int) thread.getId() & (depths.length - 1)];
    ClassLoader outer = thread.getContextClassLoader();
    long before = depth.getPlain();
    thread.setContextClassLoader(loader);
    depth.set(before + 1);
    try {
      if (isClosed) {
        throw new IllegalStateException("the stub is closed");
      }
      return switch (method) {
        case 0 -> target.plus(a, b);
        case 1 -> target.minus(a, b);
        case 2 -> target.times(a, b);
        default -> target.larger(a, b);
      };
    } finally {
      thread.setContextClassLoader(outer);
      depth.setRelease(before);
    }
  }
}
