package dev.mortise.bench.plugins;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.value.Value;
import java.lang.reflect.Proxy;
import java.net.URL;
import java.net.URLClassLoader;

/**
 * Calls in a plain loop, as a user would write one. Each function returns the sum below its count.
 */
public final class Loops implements Plugin {
  /** The baseline's interface. */
  public interface Adder {
    long add(long a, long b);
  }

  @Override
  public void configure(Definitions plugin) {
    plugin.name("loops");
    FunctionHandle add = plugin.use("math.add", "INT INT -> INT");
    plugin.function(
        "handle", "INT -> INT", (context, args) -> sum(context, add, args.get(0).asLong()));
    Adder proxy = proxyFor(Long::sum);
    plugin.function("proxy", "INT -> INT", (context, args) -> sum(proxy, args.get(0).asLong()));
  }

  private static Value sum(Context context, FunctionHandle add, long count) {
    long sum = 0;
    for (long i = 0; i < count; i++) {
      sum = add.call(context, Value.of(sum), Value.of(i)).asLong();
    }
    return Value.of(sum);
  }

  private static Value sum(Adder adder, long count) {
    long sum = 0;
    for (long i = 0; i < count; i++) {
      sum = adder.add(sum, i);
    }
    return Value.of(sum);
  }

  private static Adder proxyFor(Adder target) {
    ClassLoader loader = new URLClassLoader(new URL[0]);
    return (Adder)
        Proxy.newProxyInstance(
            Loops.class.getClassLoader(),
            new Class<?>[] {Adder.class},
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
}
