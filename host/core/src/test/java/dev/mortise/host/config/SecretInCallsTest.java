package dev.mortise.host.config;

import static com.google.common.base.Throwables.getStackTraceAsString;
import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.assertRaises;
import static dev.mortise.host.Rig.awaitEnd;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mortise.api.Plugin;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.status.CallEvent;
import dev.mortise.host.status.HostObserver;
import java.io.IOException;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A secret that a plugin throws, sends or returns. */
class SecretInCallsTest {
  private static final String KEY = "hunter2";

  @RegisterExtension final Rig rig = new Rig();
  private final List<String> heard = new CopyOnWriteArrayList<>();
  private Exception thrown = new IOException("no route to db?password=" + KEY);

  interface Db {
    void connect() throws Exception;

    String key();
  }

  private HostBuilder builder(String key) {
    Db db =
        new Db() {
          @Override
          public void connect() throws Exception {
            throw thrown;
          }

          @Override
          public String key() {
            return key;
          }
        };
    Plugin plugin =
        definitions -> {
          definitions.name("db").publish(Db.class, db).secret("password", "");
          definitions.option("url", Value.of(""), "");
        };
    HostObserver observer =
        new HostObserver() {
          @Override
          public void onCall(CallEvent call) {
            call.failure().ifPresent(failure -> heard.add(getStackTraceAsString(failure)));
          }

          @Override
          public void onEvent(Address to, Event event, @Nullable PluginProcess from, long time) {
            heard.add(event.payload().toString());
          }
        };
    return rig.builder(plugin).option("db.password", key).addObserver(observer);
  }

  private PluginException connect(String key, String... words) {
    rig.start(builder(key));
    return assertFailure(() -> rig.host.call("db.connect"), words);
  }

  @Test
  void aFailureKeepsItsCausesAndStackTracesButNotTheSecret() {
    thrown = new IllegalStateException("the pool is empty", thrown);
    thrown.addSuppressed(new IOException("closing " + KEY));

    PluginException failure = connect(KEY, "password=(secret)", "[in db.connect]");

    assertThat(getStackTraceAsString(failure))
        .contains(
            "Caused by: java.lang.IllegalStateException: the pool is empty",
            "Suppressed: java.io.IOException: closing (secret)",
            "Caused by: java.io.IOException: no route to db?password=(secret)")
        .doesNotContain(KEY);
    assertThat(failure.getCause().getStackTrace()).isEqualTo(thrown.getStackTrace());
  }

  @Test
  void anInterruptionKeepsItsKind() {
    Interruption denied = new Interruption("db.denied");
    thrown = new PluginException(denied, KEY + " is wrong");
    rig.start(builder(KEY));

    assertRaises(denied, () -> rig.host.call("db.connect"), "(secret) is wrong");
  }

  @Test
  void causesThatFormACycleAreMasked() {
    thrown.initCause(new IllegalStateException("again", thrown));

    assertThat(getStackTraceAsString(connect(KEY))).contains("again").doesNotContain(KEY);
  }

  @Test
  void aCauseWhoseMessageHasNoSecretStaysItself() {
    thrown = new IOException("no route");

    assertThat(connect("java")).cause().isSameAs(thrown);
  }

  @ParameterizedTest
  @ValueSource(strings = {"p%40ss+%22w%22", "p%40ss%20%22w%22", "p@ss \\\"w\\\""})
  void itIsKnownInAUrlAndInJson(String spelling) {
    thrown = new IOException("<" + spelling + ">");

    connect("p@ss \"w\"", "<(secret)>");
  }

  @Test
  void aSecretThatIsPartOfTheMaskIsMaskedOnce() {
    thrown = new IOException("<secret>");
    rig.live(builder("secret"));

    awaitEnd(rig.context.spawn("job", process -> process.call("db.connect")));

    rig.awaitWarning("job", "<(secret)>");
  }

  @Test
  void aDeclaredExceptionKeepsItsType() {
    interface Connecting {
      void connect() throws IOException;
    }
    Connecting db = rig.start(builder(KEY)).bind("db", Connecting.class);

    assertThatThrownBy(db::connect)
        .isInstanceOf(IOException.class)
        .hasMessage("no route to db?password=(secret)")
        .satisfies(e -> assertThat(getStackTraceAsString(e)).doesNotContain(KEY));
  }

  @Test
  void aResultStaysAsItIs() {
    assertThat(rig.start(builder(KEY)).call("db.key")).isEqualTo(Value.of(KEY));
  }

  @Test
  void aResultThatCannotBeReadIsNotQuoted() {
    interface Dated {
      LocalDate key();
    }
    rig.drop(
        "text.jar",
        JarBuilder.plugin(
            "text", "plugin.function(\"key\", \"-> STR\", (c, a) -> c.call(\"db.key\"));"));
    Dated text = rig.start(builder(KEY)).bind("text", Dated.class);

    assertThat(getStackTraceAsString(assertFailure(text::key, "(secret)"))).doesNotContain(KEY);
  }

  @Test
  void aProcessShowsItNeitherInItsNameNorInItsFailure() {
    PluginProcess process =
        rig.live(builder(KEY))
            .spawn(
                "login " + KEY,
                running -> {
                  throw thrown;
                });
    awaitEnd(process);

    assertThat(process.name() + getStackTraceAsString(process.failure().orElseThrow()))
        .contains("login (secret)", "password=(secret)")
        .doesNotContain(KEY);
  }

  @Test
  void anObserverHearsAnExtensionsFailureMasked() {
    rig.drop(
        "job.jar",
        new JarBuilder()
            .source(
                "Job",
                "public class Job implements Runnable { public void run() { throw new"
                    + " IllegalStateException(\""
                    + KEY
                    + "\"); } }")
            .service("java.lang.Runnable", "Job"));
    Runnable job = rig.start(builder(KEY)).extensions(Runnable.class).get(0);

    assertThatThrownBy(job::run).isInstanceOf(IllegalStateException.class);

    assertThat(heard).singleElement().asString().contains("(secret)").doesNotContain(KEY);
  }

  @Test
  void anEventIsMaskedForObserversAndNotForItsReceiver() {
    EventQueue queue = rig.start(builder(KEY)).eventQueue("q");
    Address inbox = rig.host.address("app.inbox");
    Value payload = Value.of(Map.of("keys", Value.of(List.of(Value.of(KEY)))));
    queue.join(inbox);

    queue.push(inbox, inbox, payload);

    assertThat(rig.host.submit(queue.next(inbox, Duration.ofSeconds(30))).join())
        .map(Event::payload)
        .contains(payload);
    assertThat(heard).singleElement().asString().contains("(secret)").doesNotContain(KEY);
  }

  @Test
  void anotherOptionThatContainsItIsMasked() {
    rig.start(builder(KEY).option("db.url", "db?password=" + KEY));

    assertThat(rig.status("db").declarations().toString())
        .contains("db?password=(secret)")
        .doesNotContain(KEY);
  }
}
