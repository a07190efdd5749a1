package dev.mortise.host.call;

import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.assertRaises;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.verifyNoInteractions;

import dev.mortise.api.FunctionBody;
import dev.mortise.api.Plugin;
import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.Child;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.status.PluginState;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CallTest {
  @RegisterExtension final Rig rig = new Rig();

  private static Plugin defining(String name, String prototype, FunctionBody body) {
    return plugin -> plugin.name(name).function("f", prototype, body);
  }

  @Test
  void aRefusedCallSaysWhichArgumentDidNotFitAndNeverReachesTheBody() {
    FunctionBody body = mock(FunctionBody.class);
    Host host = rig.start(defining("a", "INT ( STR | 'IN' ) ?", body));

    assertFailure(
        () -> host.call("a.f", Value.of(1), Value.of(true)),
        "a.f",
        "argument 2 is BLN",
        "expected STR or 'IN' or no more arguments");
    assertFailure(() -> host.call("a.f"), "argument 1 is missing", "expected INT");
    assertFailure(() -> host.call("a.f", new Parameter[] {null}), "argument 1 is a Java null");
    assertFailure(() -> host.call("a.f", Value.NOTHING), "argument 1 is nothing");
    verifyNoInteractions(body);
  }

  @Test
  void oneOrTwoArgumentsArriveAsTheyDoFromAnArray() {
    List<List<Parameter>> received = new ArrayList<>();
    Host host =
        rig.start(defining("a", "VALUE + -> BLN", (context, args) -> Value.of(received.add(args))));
    FunctionHandle handle = host.use("a.f", "VALUE + -> BLN");
    List<Value> values =
        List.of(
            Value.of(Long.MIN_VALUE), Value.of(7), Value.of(7.0), Value.nullOf(BuiltinType.INT));

    for (Value first : values) {
      received.clear();
      host.call("a.f", first);
      handle.call(host, first);
      assertThat(received).containsExactly(List.of(first), List.of(first));
      for (Value second : values) {
        received.clear();
        host.call("a.f", first, second);
        handle.call(host, first, second);
        assertThat(received).containsExactly(List.of(first, second), List.of(first, second));
        assertThatThrownBy(() -> received.get(0).get(2))
            .isInstanceOf(IndexOutOfBoundsException.class);
        assertThatThrownBy(() -> received.get(0).set(0, first))
            .isInstanceOf(UnsupportedOperationException.class);
      }
    }
  }

  @Test
  void oneOrTwoIntegersAreCheckedAsOtherArgumentsAre() {
    FunctionBody body = mock(FunctionBody.class);
    Host host = rig.start(defining("a", "INT INT", body), defining("b", "INT STR", body));
    Value one = Value.of(1);

    assertFailure(() -> host.call("a.f", one), "argument 2 is missing");
    assertFailure(() -> host.call("b.f", one, one), "argument 2 is INT", "expected STR");
    assertFailure(() -> host.call("a.f", one, null), "argument 2 is a Java null");
    assertFailure(() -> host.call("a.f", (Parameter) null), "argument 1 is a Java null");
    verifyNoInteractions(body);
  }

  @Test
  void theResultIsCheckedAfterTheBody() {
    Host host =
        rig.start(
            defining(
                "a", "VALUE ? -> INT", (context, args) -> args.isEmpty() ? null : args.get(0)));

    assertThat(host.call("a.f", Value.of(3))).isEqualTo(Value.of(3));
    assertFailure(() -> host.call("a.f", Value.of("x")), "it returned STR; expected INT");
    assertFailure(() -> host.call("a.f", Value.nullOf(BuiltinType.INT)), "it returned null INT");
    assertFailure(() -> host.call("a.f"), "it returned nothing");
  }

  @Test
  void answersQuestionsAboutFunctions() {
    Host host = rig.start(defining("text", "INT+->STR?", (context, args) -> null));

    assertThat(host.prototype("text.f")).isEqualTo("INT + -> STR ?");
    assertThat(
            List.of(host.hasFunction("text.f"), host.hasFunction("text.g"), host.hasFunction("")))
        .containsExactly(true, false, false);
    assertThat(
            List.of(
                host.accepts("text.f", Value.of(1)), host.accepts("text.f"), host.accepts("no.f")))
        .containsExactly(true, false, false);
    assertFailure(() -> host.prototype("txet.f"), "did you mean text.f?");
    assertFailure(() -> host.call("nothing"), "there is no function nothing");
  }

  @Test
  void anInterruptionPassesUnchangedAndAnythingElseBecomesFailure() {
    PluginException numeric = new PluginException(Interruption.NUMERIC, "too big");
    Error error = new NoSuchFieldError("gone");
    Host host =
        rig.start(
            defining("outer", "BLN", (context, args) -> context.call("inner.f", args.get(0))),
            defining(
                "inner",
                "BLN",
                (context, args) -> {
                  if (args.get(0).asBoolean()) {
                    throw numeric;
                  }
                  throw error;
                }));

    assertThat(
            assertRaises(
                Interruption.NUMERIC,
                () -> host.call("outer.f", Value.of(true)),
                "too big [in outer.f > inner.f]"))
        .isSameAs(numeric);
    assertThat(assertFailure(() -> host.call("outer.f", Value.of(false)), "outer.f > inner.f"))
        .hasCause(error);
  }

  @Test
  void theCalleeHasItsOwnContextAndTheCallersProcess() {
    rig.live(
        defining(
            "a",
            "-> STR",
            (context, args) ->
                Value.of(
                    context.pluginName()
                        + " "
                        + context.currentProcess().orElseThrow().name()
                        + " "
                        + context.currentScheduler().orElseThrow().name())));

    assertThat(rig.<Parameter>inProcess(process -> process.call("a.f")))
        .hasToString("a main run.roundrobin");
    assertThat(rig.context.currentScheduler()).isEmpty();
  }

  @Test
  void endlessRecursionIsAFailureThatLeavesTheThreadUsable() {
    Host host =
        rig.start(
            defining("a", "", (context, args) -> context.call("b.f")),
            defining("b", "", (context, args) -> context.call("a.f")),
            defining("c", "", (context, args) -> null));

    assertFailure(() -> host.call("a.f"), "limit of 256", "(249 more)");
    assertThat(host.call("c.f")).isEqualTo(Value.NOTHING);
  }

  @Test
  void aStackOverflowUnderARaisedLimitLeavesNoFrameBehind() {
    Host host =
        rig.start(
            rig.builder(defining("a", "", (context, args) -> context.call("a.f")))
                .limit(Limit.CALL_DEPTH, 10_000_000));

    assertThatThrownBy(() -> host.call("a.f"))
        .isInstanceOf(PluginException.class)
        .hasRootCauseInstanceOf(StackOverflowError.class);
    host.disable("a");
    rig.assertState("a", PluginState.DISABLED);
  }

  @Test
  void aCommaInAPrototypeIsExplainedAtTheCall() {
    Host host = rig.start(defining("a", "STR, INT", (context, args) -> null));

    assertFailure(
        () -> host.call("a.f", Value.of(""), Value.of(1)), "expected the marker ','", "spaces");
  }

  @Test
  void callsFromTheEndOfTheApplicationsStackLeaveNoFrameBehind() {
    Child.Result result = Child.java(rig.root, List.of("-Xint"), Overflow.class).finish();

    assertThat(result).isEqualTo(new Child.Result(0, "DISABLED", ""));
  }

  /** Calls at each depth on the way back from a stack overflow. */
  static final class Overflow {
    private static int calls;

    public static void main(String[] arguments) {
      try (Host host =
          Host.builder()
              .limit(Limit.DRAIN_MILLIS, 100)
              .plugin(plugin -> plugin.name("a").function("f", "", (context, args) -> null))
              .start()) {
        host.call("a.f");
        descend(host);
        System.out.print(host.disable("a").get(0).state());
      }
    }

    @SuppressWarnings("InfiniteRecursion")
    private static void descend(Host host) {
      try {
        descend(host);
      } catch (StackOverflowError e) {
        // This is the end of the stack.
      }
      try {
        if (calls++ < 100) {
          host.call("a.f");
        }
      } catch (StackOverflowError | LinkageError | PluginException e) {
        // A call may fail here, in any way.
      }
    }
  }

  @Test
  void aBodyMayKeepItsArgumentsWhileTheCallerReusesItsArray() {
    List<List<Parameter>> kept = new ArrayList<>();
    Host host = rig.start(defining("a", "INT -> BLN", (context, args) -> Value.of(kept.add(args))));
    Parameter[] arguments = {Value.of(1)};

    host.call("a.f", arguments);
    arguments[0] = Value.of("changed");

    assertThat(kept).containsExactly(List.of(Value.of(1)));
  }

  @Test
  void aHandleIsCheckedAgainstItsOwnUse() {
    Host host = rig.start(defining("a", "VALUE -> INT", (context, args) -> Value.of(7)));
    FunctionHandle handle = host.use("a.f", "INT -> INT");

    assertThat(handle.call(host, Value.of(1)).asLong()).isEqualTo(7);
    assertFailure(() -> handle.call(host, Value.of("x")), "expected INT");
    assertFailure(() -> host.use("a.f", "INT -> STR"), "a result of INT would not fit");
  }

  @Test
  void hostsShareAJvmAndAClosedOneSaysSo() {
    Host first = rig.start(defining("a", "-> INT", (context, args) -> Value.of(1)));
    Host second =
        rig.start(
            defining("a", "-> INT", (context, args) -> Value.of(first.call("a.f").asLong() + 1)));

    assertThat(
            IntStream.range(0, 1000).parallel().mapToLong(i -> second.call("a.f").asLong()).sum())
        .isEqualTo(2000);
    first.close();
    assertFailure(() -> first.call("a.f"), "the host is closed");
    assertFailure(first::rescan, "the host is closed");
    assertThat(first.submit("a.f")).isCompletedExceptionally();
  }
}
