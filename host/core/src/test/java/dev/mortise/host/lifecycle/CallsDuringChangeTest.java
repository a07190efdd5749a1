package dev.mortise.host.lifecycle;

import static dev.mortise.host.Rig.answering;
import static dev.mortise.host.Rig.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What callers see while the set of plugins changes. */
class CallsDuringChangeTest {
  @RegisterExtension final Rig rig = new Rig();

  @Test
  void aUsersProcessCannotReachTheOldVersionAfterItsHandOver() {
    JarBuilder counter =
        JarBuilder.plugin(
            "k",
            "plugin.type(\"t\", String.class); plugin.function(\"next\", \"-> INT\", (c, a) ->"
                + " Value.of(++count));",
            "long count; public void initialize(Context c) { count ="
                + " c.inherited().map(Value::asLong).orElse(0L); } public Value handOver(Context c)"
                + " { return Value.of(count); }");
    rig.drop("k.jar", counter);
    AtomicLong calls = new AtomicLong();
    Host host =
        rig.start(
            new Plugin() {
              @Override
              public void configure(Definitions plugin) {
                plugin.name("u").use("k.next", "-> INT");
              }

              @Override
              public void start(Context context) {
                context.spawn(
                    "caller",
                    process -> {
                      while (true) {
                        assertThat(process.call("k.next").asLong())
                            .isEqualTo(calls.incrementAndGet());
                        process.checkpoint();
                      }
                    });
              }
            });

    for (int i = 0; i < 10; i++) {
      rig.drop("k.jar", counter.resource("edition", "" + i));
      host.rescan();
      long before = calls.get();
      eventually(() -> calls.get() > before + 1 || !rig.warnings.isEmpty());
    }

    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void anOptionalProviderDoesNotLeaveBetweenTheCheckAndTheCall() {
    rig.drop("a.jar", answering("a", "here"));
    Host host =
        rig.start(
            plugin -> {
              FunctionHandle optional = plugin.name("b").use("a.get", "-> STR").optional();
              plugin.function(
                  "get",
                  "-> STR",
                  (context, args) ->
                      optional.isPresent() ? optional.call(context) : Value.of("absent"));
            });
    CompletableFuture<Void> changes =
        CompletableFuture.runAsync(
            () ->
                IntStream.range(0, 20)
                    .forEach(
                        i -> {
                          host.disable("a");
                          host.enable("a");
                        }));

    while (!changes.isDone()) {
      assertThat(rig.get("b")).isIn("here", "absent");
    }
    changes.join();
  }

  @Test
  void callsDoNotWaitForTheStartOfAnUnrelatedNewcomer() {
    rig.drop("a.jar", answering("a", "one"));
    Host host =
        rig.start(
            plugin ->
                plugin
                    .name("probe")
                    .function(
                        "call",
                        "-> STR",
                        (context, args) ->
                            CompletableFuture.supplyAsync(() -> context.call("a.get"))
                                .get(20, TimeUnit.SECONDS)));

    rig.drop("a.jar", answering("a", "two"));
    rig.drop(
        "z.jar",
        answering("z", "new", "", "public void start(Context c) { c.call(\"probe.call\"); }"));
    host.rescan();

    assertThat(List.of(rig.get("a"), rig.get("z"))).containsExactly("two", "new");
  }
}
