package dev.mortise.host.process;

import static dev.mortise.host.Rig.answering;
import static dev.mortise.host.Rig.assertFailure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.ArgumentMatchers.anyLong;
import static org.mockito.ArgumentMatchers.eq;
import static org.mockito.ArgumentMatchers.isNull;
import static org.mockito.Mockito.atLeastOnce;
import static org.mockito.Mockito.doThrow;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.verifyNoInteractions;

import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.value.PluginException;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.status.CallEvent;
import dev.mortise.host.status.HostObserver;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What the application's observers hear. */
class ObserverTest {
  @RegisterExtension final Rig rig = new Rig();

  private final List<CallEvent> calls = new CopyOnWriteArrayList<>();
  private final HostObserver recorder =
      new HostObserver() {
        @Override
        public void onCall(CallEvent call) {
          calls.add(call);
        }
      };

  private static JarBuilder version(String version) {
    return answering(
            "a",
            version,
            "plugin.version(\""
                + version
                + "\").function(\"bad\", \"\", (c, a) -> { throw new Error(\"broken\"); });",
            "")
        .source(
            "p.Divide",
            "public class Divide implements java.util.function.IntUnaryOperator {"
                + " public int applyAsInt(int n) { return 6 / n; } }")
        .service(IntUnaryOperator.class.getName(), "p.Divide");
  }

  @BeforeEach
  void dropPlugin() {
    rig.drop("a.jar", version("1"));
  }

  @Test
  void aCallNamesTheVersionThatServedIt() {
    Host host = rig.start(rig.builder().addObserver(recorder));
    IntUnaryOperator divide = host.extensions(IntUnaryOperator.class).get(0);

    rig.get("a");
    assertThat(divide.applyAsInt(2)).isEqualTo(3);
    rig.drop("a.jar", version("2"));
    host.rescan();
    rig.get("a");
    assertThat(divide.applyAsInt(3)).isEqualTo(2);

    assertThat(calls)
        .allMatch(call -> call.failure().isEmpty() && call.start() <= call.end())
        .map(it -> it.kind() + " " + it.name() + " " + it.plugin() + it.version().orElseThrow())
        .containsExactly(
            "FUNCTION a.get a1",
            "EXTENSION java.util.function.IntUnaryOperator.applyAsInt a1",
            "FUNCTION a.get a2",
            "EXTENSION java.util.function.IntUnaryOperator.applyAsInt a2");
  }

  @Test
  void aFailureIsWhatTheCallerCatches() {
    Host host = rig.start(rig.builder().addObserver(recorder));
    IntUnaryOperator divide = host.extensions(IntUnaryOperator.class).get(0);

    PluginException ofFunction = assertFailure(() -> host.call("a.bad"), "broken");
    Throwable ofExtension = catchThrowable(() -> divide.applyAsInt(0));

    assertThat(ofExtension).isInstanceOf(ArithmeticException.class);
    assertThat(calls)
        .map(call -> call.failure().orElseThrow())
        .containsExactly(ofFunction, ofExtension);
  }

  @Test
  void observerReplacesOnlyTheOneThatItSet() {
    HostObserver replaced = mock(HostObserver.class);
    HostObserver last = mock(HostObserver.class);
    rig.start(rig.builder().observer(replaced).addObserver(recorder).observer(last));

    rig.get("a");

    verifyNoInteractions(replaced);
    verify(last).onCall(eq("a.get"), isNull(), anyLong(), anyLong(), eq(false));
    assertThat(calls).hasSize(1);
  }

  @Test
  void theMethodForFunctionsHearsNoExtension() {
    List<String> heard = new ArrayList<>();
    HostObserver functions =
        new HostObserver() {
          @Override
          public void onCall(
              String function, PluginProcess process, long start, long end, boolean failed) {
            heard.add(function + " " + failed);
          }
        };
    Host host = rig.start(rig.builder().observer(functions));

    assertThat(host.extensions(IntUnaryOperator.class).get(0).applyAsInt(1)).isEqualTo(6);
    assertFailure(() -> host.call("a.bad"));

    assertThat(heard).containsExactly("a.bad true");
  }

  @Test
  void anObserverThatThrowsHarmsNobodyAndIsOneWarning() {
    HostObserver faulty = mock(HostObserver.class);
    doThrow(new AssertionError("no meter")).when(faulty).onCall(any());
    Host host = rig.start(rig.builder().addObserver(faulty).addObserver(recorder));

    assertThat(rig.get("a")).isEqualTo("1");
    assertThat(host.extensions(IntUnaryOperator.class).get(0).applyAsInt(1)).isEqualTo(6);

    assertThat(calls).hasSize(2);
    rig.awaitWarning(faulty.getClass().getName(), "no meter");
    assertThat(rig.warnings).hasSize(1);
  }

  @Test
  void everyObserverHearsOfAProcess() {
    HostObserver other = mock(HostObserver.class);
    Host host = rig.start(rig.builder().addObserver(recorder).addObserver(other));

    assertThat(host.submit("a.get").join().asString()).isEqualTo("1");

    PluginProcess process = calls.get(0).process().orElseThrow();
    verify(other, atLeastOnce()).onProcessState(eq(process), any(), anyLong());
  }
}
