package dev.mortise.host.lifecycle;

import static dev.mortise.host.Rig.eventually;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/**
 * Swaps a plugin many times, every tenth JAR broken, under two calling threads and an event
 * pipeline that passes through the plugin. Run it with the number of swaps, in an empty directory,
 * and with {@code -XX:TieredStopAtLevel=1}: the optimizing compiler keeps its profiles in
 * metaspace.
 */
public final class Soak {
  private static final String DEFINITIONS =
      """
      plugin.function("edition", "-> INT", (c, a) -> Value.of(edition));
      """;
  private static final String MEMBERS =
      """
      final long edition = Long.parseLong(read());
      static String read() { try (var in = Main.class.getResource("/edition").openStream()) { return new String(in.readAllBytes()); } catch (Exception e) { throw new Error(e); } }
      public void initialize(Context c) { if (edition == -1) throw new Error("in initialize"); c.eventQueue("q").join(c.address("a.in")); }
      public void start(Context c) {
        EventQueue q = c.eventQueue("q"); Address in = c.address("a.in"); Address out = c.address("sink.in");
        if (edition % 2 == 0) c.spawn("relay", p -> { while (true) q.push(out, in, q.pull(p, in, Wait.SOFT).orElseThrow().payload()); });
        else c.spawnStepped("relay", p -> relay(q, in, out));
        if (edition == -2) throw new Error("in start");
      }
      Step relay(EventQueue q, Address in, Address out) { return Step.await(q.next(in), (p, e) -> { q.push(out, in, e.orElseThrow().payload()); return relay(q, in, out); }); }
      """;

  private final Queue<Object> faults = new ConcurrentLinkedQueue<>();
  private final Semaphore inFlight = new Semaphore(100);
  private final AtomicLong received = new AtomicLong();
  private final AtomicLong sent = new AtomicLong();
  private final LongAdder calls = new LongAdder();
  private volatile boolean done;

  public static void main(String[] arguments) throws Exception {
    new Soak().run(Integer.parseInt(arguments[0]));
  }

  private static byte[] edition(long edition) {
    return JarBuilder.plugin("a", DEFINITIONS, MEMBERS)
        .resource("edition", Long.toString(edition))
        .bytes();
  }

  private void run(int swaps) throws Exception {
    Path jar =
        Files.write(Files.createDirectories(Path.of("plugins")).resolve("a.jar"), edition(0));
    List<byte[]> broken =
        List.of(
            new byte[0],
            Arrays.copyOf(edition(0), 900),
            edition(-1),
            edition(-2),
            JarBuilder.plugin("a", "").bytes(),
            JarBuilder.plugin("a", DEFINITIONS, MEMBERS).bytes());
    Random random = new Random(5);
    try (Host host =
        Host.builder()
            .pluginFolder(jar.getParent())
            .plugin(new Sink())
            .onWarning(this::warned)
            .start()) {
      List<Thread> load =
          List.of(
              repeating(caller(host, "a.edition")),
              repeating(caller(host, "sink.edition")),
              repeating(() -> send(host)));
      List<Long> early = null;
      for (int i = 1; i <= swaps; i++) {
        Files.write(
            jar,
            i % 10 == 5 ? broken.get(i < 60 ? i / 10 : random.nextInt(broken.size())) : edition(i));
        host.rescan();
        assertThat(host.call("a.edition").asLong()).isEqualTo(i % 10 == 5 ? i - 1 : i);
        early = i == 60 ? footprint(host) : early;
      }
      List<Long> late = footprint(host);
      done = true;
      for (Thread thread : load) {
        thread.join();
      }
      eventually(() -> received.get() == sent.get());
      System.out.printf(
          "%d swaps, %d calls, %d events; metaspace KiB, threads, files: %s after 60, %s at the"
              + " end%n",
          swaps, calls.sum(), sent.get(), early, late);
      assertThat(faults).isEmpty();
      assertThat(late.get(0)).isLessThan(early.get(0) + 512);
      assertThat(late.get(1)).isLessThanOrEqualTo(early.get(1) + 1);
      assertThat(late.get(2)).isLessThanOrEqualTo(early.get(2) + 1);
    }
  }

  private void warned(String message, Throwable cause) {
    if (!message.contains("goes on serving")) {
      faults.add(message);
    }
  }

  private Runnable caller(Host host, String function) {
    AtomicLong last = new AtomicLong();
    return () -> {
      long edition = host.call(function).asLong();
      assertThat(edition).isGreaterThanOrEqualTo(last.getAndSet(edition));
      calls.increment();
    };
  }

  private void send(Host host) {
    if (Uninterruptibles.tryAcquireUninterruptibly(inFlight, ofMillis(10))) {
      host.eventQueue("q")
          .push(host.address("a.in"), host.address("sink.in"), Value.of(sent.getAndIncrement()));
    }
  }

  private Thread repeating(Runnable action) {
    Thread thread =
        new Thread(
            () -> {
              while (!done) {
                action.run();
              }
            });
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler((unused, thrown) -> faults.add(thrown));
    thread.start();
    return thread;
  }

  private static List<Long> footprint(Host host) throws IOException {
    eventually(() -> host.findLeaks().isEmpty());
    long metaspace =
        ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getName().equals("Metaspace"))
            .mapToLong(pool -> pool.getUsage().getUsed())
            .sum();
    return List.of(
        metaspace / 1024,
        (long) ManagementFactory.getThreadMXBean().getThreadCount(),
        (long) openFiles().size());
  }

  static List<String> openFiles() throws IOException {
    List<String> files = new ArrayList<>();
    for (File descriptor : new File("/proc/self/fd").listFiles()) {
      files.add(descriptor.getCanonicalPath());
    }
    return files;
  }

  private final class Sink implements Plugin {
    @Override
    public void configure(Definitions plugin) {
      FunctionHandle edition = plugin.name("sink").use("a.edition", "-> INT");
      plugin.function("edition", "-> INT", (context, args) -> edition.call(context));
    }

    @Override
    public void start(Context context) {
      EventQueue queue = context.eventQueue("q");
      queue.join(context.address("sink.in"));
      context.spawn(
          "sink",
          process -> {
            while (true) {
              assertThat(
                      queue
                          .pull(process, process.address("sink.in"), Wait.SOFT)
                          .orElseThrow()
                          .payload()
                          .asLong())
                  .isEqualTo(received.get());
              process.call("a.edition");
              received.incrementAndGet();
              inFlight.release();
            }
          });
    }
  }
}
