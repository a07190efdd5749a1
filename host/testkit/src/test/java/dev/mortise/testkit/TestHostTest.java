package dev.mortise.testkit;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofNanos;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.ArgumentMatchers.eq;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.FunctionBody;
import dev.mortise.api.Plugin;
import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.value.Value;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.RegisterExtension;

class TestHostTest {
  private final List<Long> ticks = new CopyOnWriteArrayList<>();

  @RegisterExtension
  final TestHost host =
      TestHost.of(
          new Plugin() {
            @Override
            public void configure(Definitions plugin) {
              FunctionHandle rate =
                  plugin.name("shop").use("tax.rate", "STR -> INT").versions("(2,3)");
              plugin.function(
                  "price",
                  "-> INT",
                  (context, args) -> {
                    context.sleep(ofHours(1));
                    return rate.call(context, Value.of("DE"));
                  });
              plugin.function(
                  "crash",
                  "",
                  (context, args) -> {
                    context.spawn("crasher", process -> process.call("no.such"));
                    return null;
                  });
            }

            @Override
            public void start(Context context) {
              context.spawn(
                  "ticker",
                  process -> {
                    while (true) {
                      process.sleep(ofMinutes(30));
                      ticks.add(ofNanos(process.now()).toMinutes());
                    }
                  });
            }
          });

  @Test
  void modelTimeMovesOnlyDuringCallsAndRuns() {
    host.standIn("tax.rate", (context, args) -> Value.of(19));

    assertThat(host.call("shop.price").asLong()).isEqualTo(19);
    assertThat(ticks).containsExactly(30L, 60L);
    host.runFor(ofMinutes(45));

    assertThat(ticks).containsExactly(30L, 60L, 90L);
    assertThat(host.now()).isEqualTo(ofMinutes(105));
  }

  @Test
  void aMockIsStillCheckedAgainstThePrototype() throws Exception {
    FunctionBody rate = mock(FunctionBody.class);
    when(rate.call(any(), any())).thenReturn(Value.of("high"));
    host.standIn("tax.rate", rate);

    assertThatThrownBy(() -> host.call("shop.price"))
        .hasMessageContaining("it returned STR; expected INT");
    verify(rate).call(any(), eq(List.of(Value.of("DE"))));
    assertThatThrownBy(() -> host.standIn("tax.rate", rate)).hasMessageContaining("has started");
  }

  @Test
  void aMissingStandInFailsTheTest() {
    assertThatThrownBy(host::host)
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("needs tax.rate");
  }

  @Test
  void aWarningThatTheTestHasNotSeenFailsIt() {
    host.standIn("tax.rate", (context, args) -> Value.of(19)).call("shop.crash");

    assertThatThrownBy(() -> host.afterEach(mock(ExtensionContext.class)))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("process 'crasher'");
  }

  @Test
  void aCallReturnsOnlyWhenOffloadedWorkOfItsTimeIsDone() {
    host.standIn(
        "tax.rate",
        (context, args) -> {
          context.spawn(
              "worker",
              process ->
                  List.of(-1L, -2L)
                      .forEach(mark -> ticks.add(process.await(process.offload(() -> mark)))));
          return Value.of(19);
        });

    host.call("shop.price");

    assertThat(ticks).endsWith(-1L, -2L);
  }
}
