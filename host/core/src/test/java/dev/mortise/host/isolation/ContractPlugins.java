package dev.mortise.host.isolation;

import dev.mortise.api.Context;
import dev.mortise.api.Plugin;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.call.StackReserve;
import dev.mortise.host.isolation.spi.Greeter;
import java.math.BigDecimal;

/** The plugins of {@link ContractTest}. */
final class ContractPlugins {
  private ContractPlugins() {}

  public interface Doubler {
    BigDecimal twice(BigDecimal amount);
  }

  static Plugin application() {
    return plugin ->
        plugin
            .name("app")
            .publish(Doubler.class, amount -> amount.add(amount))
            .function(
                "deepestNearEndOfStack",
                "-> LIST",
                (c, a) -> callNearEndOfStack(c, "right.deepest", 0))
            .function("takeInterrupt", "-> BLN", (c, a) -> Value.of(Thread.interrupted()))
            .function(
                "down", "INT -> INT", (c, a) -> Value.of(c.call("right.down", a.get(0)).asLong()));
  }

  /** Recurses to the end of the stack. On the way back, tries the call at every 16th level. */
  private static Parameter callNearEndOfStack(Context context, String function, int depth) {
    Parameter result =
        StackReserve.hasRoom() ? callNearEndOfStack(context, function, depth + 1) : null;
    try {
      return result != null || depth % 16 != 0 ? result : context.call(function);
    } catch (StackOverflowError e) {
      return null;
    } catch (PluginException e) {
      if (e.getCause() instanceof StackOverflowError) {
        return null;
      }
      throw e;
    }
  }

  static JarBuilder left() {
    return JarBuilder.plugin(
            "left",
            """
            plugin.version("1.2");
            long pid = ProcessHandle.current().pid();
            plugin.function("configuredIn", "-> INT", (c, a) -> Value.of(pid));
            plugin.function("echo", "VALUE -> VALUE ?", (c, a) -> a.get(0));
            plugin.function("heard", "", (c, a) -> null);
            plugin.function("words", "'IN' < -> STR", (c, a) -> Value.of(a.stream().map(Parameter::typeName).toList().toString()));
            plugin.function("down", "INT -> INT", (c, a) -> {
              long left = a.get(0).asLong();
              synchronized (this) {
                return Value.of(left == 0 ? 0 : 1 + c.call("app.down", Value.of(left - 1)).asLong());
              }
            });
            Interruption refused = plugin.interruption("refused");
            plugin.function("refuse", "", (c, a) -> { throw new PluginException(refused, "not today"); });
            plugin.function("trip", "", (c, a) -> { throw new java.io.IOException("disk", new OutOfStock("pears")); });
            plugin.publish(Shop.class, lines -> {
              if (lines.get(0).item().equals("pear")) throw new OutOfStock("no pear");
              return lines.get(0).price();
            });

            PluginType<Point> point = plugin.type("point", Point.class)
                .parser(text -> new Point(Integer.parseInt(text.split(",")[0]), Integer.parseInt(text.split(",")[1])))
                .printer(p -> p.x() + "," + p.y())
                .copier(p -> new Point(p.x(), p.y()))
                .comparator(Comparator.comparingInt(Point::x));
            plugin.function("move", "left.point -> left.point", (c, a) -> {
              Point p = point.unwrap(a.get(0));
              return point.wrap(new Point(p.x() + 1, p.y() + 1));
            });
            PluginType<Point> tag = plugin.type("label", Point.class);
            plugin.function("tag", "-> left.label", (c, a) -> tag.wrap(new Point(1, 1)));
            PluginType<java.math.BigDecimal> money = plugin.type("money", java.math.BigDecimal.class);
            plugin.function("amount", "-> left.money", (c, a) -> money.wrap(new java.math.BigDecimal("1.50")));

            List<String> deleted = new CopyOnWriteArrayList<>();
            StructureType<StringBuilder> box = plugin.structure("case", StringBuilder.class)
                .copier(StringBuilder::new)
                .deleter(inside -> deleted.add(inside.toString()));
            plugin.function("box", "STR -> $left.case", (c, a) -> box.wrap(new StringBuilder(a.get(0).asString())));
            plugin.function("append", "$left.case", (c, a) -> { box.unwrap(a.get(0)).append('!'); return null; });
            plugin.function("open", "$left.case -> STR", (c, a) -> Value.of(a.get(0).as(StringBuilder.class).toString()));
            plugin.function("deleted", "-> STR", (c, a) -> Value.of(deleted.toString()));

            var size = plugin.option("size", Value.of(1), "");
            var origin = plugin.option("origin", point.wrap(new Point(0, 0)), "");
            var password = plugin.secret("password", "");
            plugin.function("settings", "-> STR", (c, a) -> {
              java.nio.file.Files.writeString(c.dataFolder().resolve("note"), "written");
              return Value.of(size.get() + " " + origin.get() + " " + password.get().asString().length());
            });
            plugin.function("blurt", "", (c, a) -> { throw new IllegalStateException("bad " + password.get()); });

            plugin.function("nap", "-> INT", (c, a) -> {
              long start = c.now();
              Thread.sleep(20);
              c.sleep(Duration.ofHours(1));
              return Value.of(c.now() - start);
            });
            plugin.function("waits", "-> STR", (c, a) -> {
              AtomicBoolean ran = new AtomicBoolean();
              SharedLock lock = c.newSharedLock();
              ProcessState end = c.await(c.spawn("helper", p -> {
                try (Guard guard = p.await(lock.write())) { p.checkpoint(); ran.set(true); }
              }).join());
              int[] answer = c.await(c.offload(() -> new int[] {42}));
              String state = "";
              try {
                c.await(c.offload(() -> { throw new java.sql.SQLException("down", "08001"); }));
              } catch (PluginException e) {
                state = ((java.sql.SQLException) e.getCause()).getSQLState();
              }
              return Value.of(c.currentProcess().orElseThrow().name() + " " + end + " " + ran + " " + answer[0]
                  + " state " + state + " " + c.await(c.notification(Duration.ofMillis(1))));
            });
            plugin.function("steps", "-> STR", (c, a) -> {
              AtomicReference<String> seen = new AtomicReference<>();
              c.await(c.spawnStepped("stepper", first -> Step.next(p ->
                  Step.await(p.offload(() -> { throw new java.io.IOException("slow"); }), (q, r) -> Step.done())
                      .orElse((q, e) -> { throw new PluginException("inner: " + e.reason()); })
                      .orElse((q, e) -> { seen.set("outer: " + e.reason()); return Step.done(); }))).join());
              return Value.of(seen.get());
            });
            StringBuffer blocked = new StringBuffer();
            plugin.function("blocked", "-> STR", (c, a) -> Value.of(blocked.toString()));
            plugin.function("block", "STR -> STR", (c, a) -> {
              blocked.append("+" + a.get(0));
              try {
                new CountDownLatch(1).await();
              } catch (InterruptedException e) {
                blocked.append("-" + a.get(0));
              }
              return Value.of("interrupted");
            });
            """,
            """
            public record Point(int x, int y) {}
            public record Line(String item, java.math.BigDecimal price, Optional<String> note) {}
            public static class OutOfStock extends Exception { OutOfStock(String m) { super(m); } }
            public interface Shop { java.math.BigDecimal total(List<Line> lines) throws OutOfStock; }
            public void start(Context c) {
              c.reportHealth(Health.degraded("warming up"));
              EventQueue queue = c.eventQueue("q");
              queue.join(c.address("left.in"));
              c.newProcess("adder").autoTerminated().kernel(c.newKernel(p -> {
                while (true) {
                  Event event = queue.pull(p, p.address("left.in"), Wait.SOFT).orElseThrow();
                  queue.push(p.address("right.in"), event.origin(), Value.of(event.payload().asLong() + 1));
                }
              })).start();
            }
            """)
        .source(
            "p.left.English",
            """
            public class English implements %s {
              public String greet(Guest guest) {
                if (guest.name().isEmpty()) throw new IllegalArgumentException("nobody");
                return "Hello " + guest.name() + " and " + guest.companions();
              }
              public String language() { return "en"; }
            }
            """
                .formatted(Greeter.class.getName()))
        .service(Greeter.class.getName(), "p.left.English");
  }

  static JarBuilder right() {
    return JarBuilder.plugin(
        "right",
        """
        plugin.function("pid", "-> INT", (c, a) -> Value.of(ProcessHandle.current().pid()));
        FunctionHandle echo = plugin.use("left.echo", "VALUE -> VALUE ?").versions("[1,2)");
        plugin.function("relay", "VALUE -> VALUE ?", (c, a) -> echo.call(c, a.get(0)));
        plugin.function("deepest", "-> LIST", (c, a) -> {
          Value value = Value.of(1);
          for (int i = 0; i < Value.MAX_DEPTH; i++) value = Value.of(java.util.List.of(value));
          return value;
        });
        plugin.function("resultOf", "STR -> VALUE", (c, a) -> c.call(a.get(0).asString()));
        plugin.function("pass", "STR", (c, a) -> c.call(a.get(0).asString()));
        plugin.function("heard", "", (c, a) -> c.call("left.heard"));
        plugin.function("down", "INT -> INT", (c, a) -> c.call("left.down", a.get(0)));
        plugin.function("fill", "STRUCT", (c, a) -> c.call("left.append", a.get(0)));
        FunctionHandle gone = plugin.use("gone.away", "").optional();
        plugin.function("lacks", "-> STR", (c, a) -> {
          try {
            return gone.call(c);
          } catch (PluginException e) {
            return Value.of(gone.isPresent() + " " + e.reason());
          }
        });
        Shop shop = plugin.bind("left", Shop.class).get();
        Doubler doubler = plugin.bind("app", Doubler.class).get();
        plugin.function("basket", "STR -> STR", (c, a) -> {
          try {
            var total = shop.total(new Line[] {new Line(a.get(0).asString(), new java.math.BigDecimal("2.25"))});
            return Value.of(total + " doubled is " + doubler.twice(total));
          } catch (OutOfStock e) {
            return Value.of("caught " + e.getMessage());
          }
        });
        plugin.function("inspect", "VALUE -> STR", (c, a) -> {
          Value given = a.get(0).asValue();
          return Value.of(given.typeName() + " " + given + " "
              + given.compareTo(c.type("left.point").parse("0,0")) + " " + given.equals(given.copy()));
        });
        plugin.function("fanOut", "-> STR", (c, a) -> {
          ExecutorService pool = Executors.newFixedThreadPool(4);
          List<Future<Parameter>> calls = new ArrayList<>();
          for (int i = 0; i < 4; i++) {
            Value sent = Value.of(i);
            calls.add(pool.submit(() -> {
              try (Guard whole = c.holdUpgrades()) { return echo.call(c, sent); }
            }));
          }
          pool.shutdown();
          List<Parameter> results = new ArrayList<>();
          for (Future<Parameter> call : calls) results.add(call.get());
          return Value.of(results.toString());
        });
        plugin.function("takeInterrupt", "-> BLN", (c, a) -> Value.of(Thread.interrupted()));
        plugin.function("interruptAndPass", "STR -> BLN", (c, a) -> {
          Thread.currentThread().interrupt();
          return c.call(a.get(0).asString());
        });
        plugin.function("stayInterrupted", "", (c, a) -> { Thread.currentThread().interrupt(); return null; });
        plugin.function("overflow", "-> BLN", (c, a) -> Value.of(c.hasFunction("left.echo") && atEndOfStack(c)));
        plugin.function("passGuards", "", (c, a) -> {
          for (int i = 0; i < 20; i++) {
            FutureTask<Guard> guard = new FutureTask<>(c::holdUpgrades);
            Thread thread = new Thread(guard);
            thread.start();
            thread.join();
            guard.get().close();
          }
          return null;
        });
        plugin.function("terminate", "-> STR", (c, a) -> {
          StringBuffer seen = new StringBuffer();
          PluginProcess victim = c.spawn("victim", p -> {
            try {
              p.await(p.notification());
            } catch (Exception e) {
              seen.append("caught ");
            } finally {
              seen.append("finally ");
            }
          });
          while (victim.waitingFor().isEmpty()) c.suspendKernel();
          victim.terminate();
          ProcessState end = c.await(victim.join());
          return Value.of(seen.toString() + end);
        });
        plugin.function("passNull", "", (c, a) -> echo.call(c, (Parameter[]) null));
        plugin.function("hash", "VARIABLE -> INT", (c, a) -> Value.of(a.get(0).hashCode()));
        plugin.function("owned", "$left.case -> STR", (c, a) ->
            c.call("left.open", c.newAddress((Structure) a.get(0)).owner()));
        plugin.function("decline", "", (c, a) -> { throw new %1$s.Declined("no guests"); });
        plugin.function("wrapped", "", (c, a) -> { throw new java.io.UncheckedIOException(new java.io.IOException("disk")); });
        plugin.function("greet", "-> STR", (c, a) ->
            Value.of(c.extensions(%1$s.class).get(0).greet(new %1$s.Guest("Bob", 0))));
        """
            .formatted(Greeter.class.getName()),
        """
        public record Line(String item, java.math.BigDecimal price) {}
        public static class OutOfStock extends Exception { OutOfStock(String m) { super(m); } }
        public interface Shop { java.math.BigDecimal total(Line[] lines) throws OutOfStock; }
        public interface Doubler { java.math.BigDecimal twice(java.math.BigDecimal amount); }
        public void start(Context c) {
          c.eventQueue("q").join(c.address("right.in"));
          c.newProcess("multiplier").autoTerminated().kernel(c.newSteppedKernel(this::serve)).start();
        }
        boolean atEndOfStack(Context c) {
          try {
            return atEndOfStack(c);
          } catch (StackOverflowError e) {
            return c.hasFunction("left.echo");
          }
        }
        Step serve(Context c) {
          EventQueue queue = c.eventQueue("q");
          return Step.await(queue.next(c.address("right.in")), (p, event) -> {
            queue.push(event.get().origin(), p.address("right.in"), Value.of(event.get().payload().asLong() * 10));
            return serve(p);
          });
        }
        """);
  }

  static JarBuilder misfit() {
    return JarBuilder.plugin(
        "misfit",
        "plugin.bind(\"left\", Shop.class);",
        """
        public record Line(String item, long price) {}
        public interface Shop { java.math.BigDecimal total(List<Line> lines); }
        """);
  }
}
