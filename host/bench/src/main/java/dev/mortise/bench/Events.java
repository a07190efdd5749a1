package dev.mortise.bench;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.bench.plugins.Messages;
import dev.mortise.host.Host;
import java.io.IOException;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Events between processes. */
public class Events {
  static final int ROUNDS = 200_000;
  static final int BLOCKING_ROUNDS = 10_000;

  /** A host with the plugin. */
  @State(Scope.Benchmark)
  @SuppressWarnings("NullAway.Init") // JMH calls the set-up first.
  public static class Hosted {
    Host host;

    @Setup
    public void start() throws IOException {
      host = Jars.host(Messages.class);
    }

    @TearDown
    public void stop() {
      host.close();
    }
  }

  /** Other processes that wait meanwhile. */
  @State(Scope.Benchmark)
  public static class Bystanders {
    @Param({"0", "100000"})
    int waiting;

    @Setup
    public void gather(Hosted hosted) {
      hosted.host.submit("events.crowd", Value.of(waiting), Value.of(false)).join();
    }
  }

  /** How many processes live at once. */
  @State(Scope.Benchmark)
  public static class Crowd {
    @Param({"10000", "100000"})
    int size;
  }

  @Benchmark
  @OperationsPerInvocation(ROUNDS)
  public Parameter stepped(Hosted hosted, Bystanders bystanders) {
    return hosted.host.submit("events.pingPong", Value.of(true), Value.of(ROUNDS)).join();
  }

  @Benchmark
  @OperationsPerInvocation(BLOCKING_ROUNDS)
  public Parameter blocking(Hosted hosted) {
    return hosted.host.submit("events.pingPong", Value.of(false), Value.of(BLOCKING_ROUNDS)).join();
  }

  /** The sender is this thread, as it is for the event bus. */
  @Benchmark
  @OperationsPerInvocation(ROUNDS)
  public Parameter stream(Hosted hosted) {
    return hosted.host.call("events.stream", Value.of(ROUNDS));
  }

  @Benchmark
  public Parameter crowd(Hosted hosted, Crowd crowd) {
    return hosted.host.submit("events.crowd", Value.of(crowd.size), Value.of(true)).join();
  }
}
