package dev.mortise.bench;

import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.value.Value;
import dev.mortise.bench.plugins.Arithmetic;
import dev.mortise.host.Host;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Threads;

/** Each invocation makes four calls, of four different functions. */
@State(Scope.Benchmark)
@OperationsPerInvocation(4)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up first.
public class Calls {
  private final List<String> names =
      List.of("math.add", "math.subtract", "math.multiply", "math.max");
  private Host host;
  private FunctionHandle[] handles;
  private Arithmetic.Operations typed;
  private Arithmetic.Operations proxy;
  private BareStub stub;
  private long a = 1000;
  private long b = 300;

  @Setup
  public void start() throws IOException {
    host = Jars.host(Arithmetic.class);
    handles =
        names.stream().map(name -> host.use(name, "INT INT -> INT")).toArray(FunctionHandle[]::new);
    typed = host.bind("math", Arithmetic.Operations.class);
    Object target = new Arithmetic.Calculator();
    ClassLoader loader = new URLClassLoader(new URL[0]);
    stub = new BareStub(loader);
    proxy =
        (Arithmetic.Operations)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {Arithmetic.Operations.class},
                (self, method, arguments) -> {
                  Thread thread = Thread.currentThread();
                  ClassLoader outer = thread.getContextClassLoader();
                  thread.setContextClassLoader(loader);
                  try {
                    return method.invoke(target, arguments);
                  } finally {
                    thread.setContextClassLoader(outer);
                  }
                });
  }

  @TearDown
  public void stop() {
    host.close();
    stub.close();
  }

  @Benchmark
  public long proxy() {
    return all(proxy);
  }

  @Benchmark
  public long typed() {
    return all(typed);
  }

  @Benchmark
  public long stub() {
    return all(stub);
  }

  private long all(Arithmetic.Operations operations) {
    return operations.plus(a, b)
        + operations.minus(a, b)
        + operations.times(a, b)
        + operations.larger(a, b);
  }

  @Benchmark
  public long handle() {
    long sum = 0;
    for (FunctionHandle handle : handles) {
      sum += handle.call(host, Value.of(a), Value.of(b)).asLong();
    }
    return sum;
  }

  @Benchmark
  @Threads(2)
  public long handleOnTwoThreads() {
    return handle();
  }

  @Benchmark
  public long byName() {
    long sum = 0;
    for (String name : names) {
      sum += host.call(name, Value.of(a), Value.of(b)).asLong();
    }
    return sum;
  }
}
