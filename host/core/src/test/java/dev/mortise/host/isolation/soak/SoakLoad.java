package dev.mortise.host.isolation.soak;

import static dev.mortise.host.isolation.soak.SoakPlugins.BACK;
import static dev.mortise.host.isolation.soak.SoakPlugins.FRONT;

import com.google.common.base.Throwables;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongUnaryOperator;
import java.util.regex.Pattern;

/**
 * The application's threads, one for each way to give work to a plugin. Each piece has a number.
 */
final class SoakLoad {
  private static final long PAUSE_NANOS = 2_000_000;

  /** A failure must name a plugin and the kill, but for a push to a plugin that has failed. */
  private static final Pattern CLEAR =
      Pattern.compile("(?s)(?=.*(front|back)).*(SIGKILL|has not joined event queue)");

  /** The application's own form of the plugins' interface. */
  public interface Calculator {
    long calculate(long id);
  }

  private final Host host;
  private final Findings findings;
  private final EventQueue queue;
  private final Address replies;
  private final AtomicLong ids = new AtomicLong();
  private final List<Thread> threads = new ArrayList<>();

  /** For each plugin, the work that has been answered, and so must have run there. */
  private final Map<String, Set<Long>> answered =
      Map.of(FRONT, ConcurrentHashMap.newKeySet(), BACK, ConcurrentHashMap.newKeySet());

  /** The events with no answer yet. Only the thread that pushes uses this until it has ended. */
  private final Set<Long> unanswered = new HashSet<>();

  private volatile boolean isEnding;

  SoakLoad(Host host, Findings findings) {
    this.host = host;
    this.findings = findings;
    queue = host.eventQueue("soak");
    replies = host.address("app.in");
    queue.join(replies);
  }

  void start() {
    repeat("call", id -> host.call("back.work", Value.of(id)).asLong(), BACK);
    repeat("submit", id -> submit("front.work", id), FRONT);
    repeat("typed call", host.bind(FRONT, Calculator.class)::calculate, FRONT);
    repeat("nested call", id -> host.call("front.relay", Value.of(id)).asLong(), FRONT, BACK);
    repeat("nested submit", id -> submit("front.relay", id), FRONT, BACK);
    repeat("event", this::exchangeEvent);
  }

  private long submit(String function, long id) {
    try {
      return host.submit(function, Value.of(id)).join().asLong();
    } catch (CompletionException e) {
      throw e.getCause() instanceof PluginException raised ? raised : e;
    }
  }

  /** One piece of work, which says whether it was answered. */
  private interface Attempt {
    boolean run(long id);
  }

  private void repeat(String kind, LongUnaryOperator call, String... plugins) {
    repeat(
        kind,
        id -> {
          checkAnswer(id, call.applyAsLong(id), plugins);
          return true;
        });
  }

  /** Each thread ends with an answer, which shows that its way still works after the last kill. */
  private void repeat(String kind, Attempt attempt) {
    Thread thread =
        new Thread(
            () -> {
              for (boolean isLast = false; !(attempt(kind, attempt) && isLast); isLast = isEnding) {
                LockSupport.parkNanos(PAUSE_NANOS);
              }
            },
            "load: " + kind);
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler(
        (unused, thrown) ->
            findings.fault("an unclear failure", Throwables.getStackTraceAsString(thrown)));
    threads.add(thread);
    thread.start();
  }

  private boolean attempt(String kind, Attempt attempt) {
    try {
      boolean isAnswered = attempt.run(ids.incrementAndGet());
      findings.count(kind + (isAnswered ? " answered" : " not answered at once"));
      return isAnswered;
    } catch (PluginException e) {
      findings.count(kind + " failed");
      if (!CLEAR.matcher(e.getMessage()).lookingAt()) {
        findings.fault("an unclear failure: " + kind, Throwables.getStackTraceAsString(e));
      }
      LockSupport.parkNanos(10 * PAUSE_NANOS);
      return false;
    }
  }

  /** An answer that comes late is taken with the next event's. */
  private boolean exchangeEvent(long id) {
    queue.push(host.address("back.in"), replies, Value.of(id));
    unanswered.add(id);
    while (unanswered.contains(id)) {
      var reply = host.submit(queue.next(replies, Duration.ofMillis(500))).join();
      if (reply.isEmpty()) {
        return false;
      }
      List<Value> pair = reply.get().payload().asValue().asList();
      checkAnswer(pair.get(0).asLong(), pair.get(1).asLong(), BACK);
      unanswered.remove(pair.get(0).asLong());
    }
    return true;
  }

  private void checkAnswer(long id, long answer, String... plugins) {
    if (answer != SoakPlugins.answerTo(id)) {
      findings.fault("a wrong answer", answer + " for " + id);
    }
    for (String plugin : plugins) {
      if (!answered.get(plugin).add(id)) {
        findings.fault("a second answer", id);
      }
    }
  }

  /** Waits until some more work has gone through both plugins. */
  void awaitAnswers() throws InterruptedException {
    long target = findings.countOf("nested call answered") + 2;
    while (findings.countOf("nested call answered") < target) {
      Thread.sleep(5);
    }
  }

  void end() throws InterruptedException {
    isEnding = true;
    for (Thread thread : threads) {
      thread.join();
    }
  }

  /** Compares the answers with what the plugins have recorded. Call it after the end. */
  void checkRuns(Path dataRoot, int kills) throws IOException {
    for (String plugin : SoakPlugins.NAMES) {
      Set<Long> ran = new HashSet<>();
      for (long id : SoakPlugins.runs(dataRoot, plugin)) {
        if (!ran.add(id)) {
          findings.fault("work that ran twice", id + " in " + plugin);
        }
      }
      if (!ran.containsAll(answered.get(plugin))) {
        findings.fault("an answer to work that never ran", "in " + plugin);
      }
    }
    unanswered.forEach(id -> findings.count("event lost"));
    // A kill loses the one event that the worker has taken.
    if (unanswered.size() > kills) {
      findings.fault("more lost events than kills", unanswered);
    }
  }
}
