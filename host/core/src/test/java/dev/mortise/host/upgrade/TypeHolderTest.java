package dev.mortise.host.upgrade;

import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginType;
import dev.mortise.api.value.Value;
import dev.mortise.host.process.EachScheduler;
import dev.mortise.host.settings.Limit;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A value of a plugin's type delays that plugin's upgrade for as long as a call holds it. */
class TypeHolderTest extends Upgrades {
  private static Edition money(int version) {
    return new Edition("money", version)
        .declaring(
            plugin -> {
              PluginType<Long> amount = plugin.type("amount", Long.class);
              plugin.function(
                  "of", "INT -> money.amount", (c, args) -> amount.wrap(args.get(0).asLong()));
              plugin.function(
                  "cents",
                  "money.amount -> INT",
                  (c, args) -> Value.of(amount.unwrap(args.get(0))));
            });
  }

  private static Edition cart() {
    return v1("cart")
        .declaring(
            plugin -> {
              FunctionHandle of = plugin.use("money.of", "INT -> money.amount");
              FunctionHandle cents = plugin.use("money.cents", "money.amount -> INT");
              plugin.function("total", "-> money.amount", (c, args) -> of.call(c, Value.of(500)));
              plugin.function(
                  "lines",
                  "-> LIST",
                  (c, args) -> Value.of(List.of(of.call(c, Value.of(500)).asValue())));
              plugin.function(
                  "tax",
                  "money.amount -> INT",
                  (c, args) -> Value.of(cents.call(c, args.get(0)).asLong() / 5));
              plugin.function(
                  "quote", "-> INT", (c, args) -> cents.call(c, of.call(c, Value.of(500))));
            });
  }

  private void assertUpgradeWaitsFor(Future<Parameter> price) {
    pause.awaitReached();
    Background<?> upgrade = beginUpgrade(money(2));
    pause.release();
    upgrade.join();
    assertThat(result(price).asLong()).isEqualTo(100);
    assertServing(money(2));
  }

  @ParameterizedTest
  @ValueSource(strings = {"from the provider", "from another user", "inside a list"})
  void aCallKeepsAValueThatItReceived(String how) {
    start(
        money(1),
        cart(),
        v1("front")
            .function(
                "price",
                "-> INT",
                (c, args) -> {
                  Parameter sum =
                      switch (how) {
                        case "from the provider" -> c.call("money.of", Value.of(500));
                        case "from another user" -> c.call("cart.total");
                        default -> c.call("cart.lines").asValue().asList().get(0);
                      };
                  pause.block();
                  return c.call("cart.tax", sum);
                }));

    assertUpgradeWaitsFor(onThread("caller", () -> rig.host.call("front.price")).future());
  }

  @EachScheduler
  void aSubmittedCallKeepsAValueFromADeclaredUseThroughAWait(String scheduler) {
    start(
        under(scheduler),
        money(1),
        cart(),
        v1("front")
            .declaring(
                plugin -> {
                  FunctionHandle total = plugin.use("cart.total", "-> money.amount");
                  FunctionHandle tax = plugin.use("cart.tax", "money.amount -> INT");
                  plugin.function(
                      "price",
                      "-> INT",
                      (c, args) -> {
                        Parameter sum = total.call(c);
                        c.await(pause.offloaded(c));
                        return tax.call(c, sum);
                      });
                }));

    assertUpgradeWaitsFor(rig.host.submit("front.price"));
  }

  @Test
  void aCallKeepsAValueThatItWasGivenAsAnArgument() {
    start(
        money(1),
        cart(),
        v1("front")
            .function(
                "price",
                ". -> INT",
                (c, args) -> {
                  pause.block();
                  return c.call("cart.tax", args.get(0));
                }));
    Parameter sum = rig.host.call("cart.total");

    assertUpgradeWaitsFor(onThread("caller", () -> rig.host.call("front.price", sum)).future());
  }

  @ParameterizedTest
  @ValueSource(strings = {"cart.version", "money.version", "cart.quote"})
  void aCallThatReceivedOnlyBuiltInValuesBlocksNoUpgrade(String firstCall) {
    start(
        money(1),
        cart(),
        v1("front")
            .declaring(plugin -> plugin.use("money.of", "INT -> money.amount"))
            .function(
                "report",
                "-> INT",
                (c, args) -> {
                  c.call(firstCall);
                  pause.block();
                  return c.call("money.version");
                }));
    Background<Long> report = onThread("caller", () -> call("front.report"));
    pause.awaitReached();

    upgrade(money(2));

    pause.release();
    assertThat(report.join()).isEqualTo(2);
  }

  @Test
  void steadyCallsWithAValueThatIsKeptDoNotStarveTheUpgrade() {
    AtomicInteger entered = new AtomicInteger();
    start(
        builder().limit(Limit.DRAIN_MILLIS, 1_000),
        money(1)
            .function(
                "audit",
                "money.amount -> INT",
                (c, args) -> {
                  // Each call stays until the next has come, so the plugin is never empty.
                  int turn = entered.incrementAndGet();
                  for (int i = 0; i < 100 && entered.get() == turn; i++) {
                    Thread.sleep(1);
                  }
                  return Value.of(turn);
                }));
    Parameter kept = rig.host.call("money.of", Value.of(500));
    for (int i = 0; i < 3; i++) {
      Future<?> unused =
          executor.submit(
              () -> {
                while (true) {
                  rig.host.call("money.audit", kept);
                }
              });
    }
    eventually(() -> entered.get() > 3);

    upgrade(money(2));
  }
}
