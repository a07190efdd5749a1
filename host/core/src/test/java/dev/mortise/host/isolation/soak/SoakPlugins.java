package dev.mortise.host.isolation.soak;

import dev.mortise.fixtures.JarBuilder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;

/**
 * The two isolated plugins. Each writes the number of every piece of work that it begins to a file,
 * which outlasts its JVM.
 */
final class SoakPlugins {
  static final String FRONT = "front";
  static final String BACK = "back";
  static final List<String> NAMES = List.of(FRONT, BACK);

  private static final String FUNCTIONS =
      """
      plugin.function("work", "INT -> INT", (c, a) -> Value.of(work(a.get(0).asLong())));
      plugin.publish(Calculator.class, this::work);
      """;

  private static final String RELAY =
      """
      FunctionHandle back = plugin.use("back.work", "INT -> INT");
      plugin.function("relay", "INT -> INT", (c, a) -> {
        work(a.get(0).asLong());
        return back.call(c, a.get(0));
      });
      """;

  private static final String MEMBERS =
      """
      public interface Calculator { long calculate(long id); }

      private java.io.FileOutputStream runs;

      private long work(long id) {
        try {
          runs.write(java.nio.ByteBuffer.allocate(Long.BYTES).putLong(id).array());
        } catch (java.io.IOException e) {
          throw new java.io.UncheckedIOException(e);
        }
        java.util.concurrent.locks.LockSupport.parkNanos(id % 5 * 1_000_000);
        return 3 * id + 1;
      }

      public void initialize(Context c) throws Exception {
        runs = new java.io.FileOutputStream(c.dataFolder().resolve("runs").toFile(), true);
      }

      public void start(Context c) {
        EventQueue queue = c.eventQueue("soak");
        Address inbox = c.address(c.pluginName() + ".in");
        queue.join(inbox);
        c.spawn("worker", p -> {
          while (true) {
            Event event = queue.pull(p, inbox, Wait.SOFT).orElseThrow();
            queue.push(event.origin(), inbox, Value.of(List.of(
                event.payload().asValue(), Value.of(work(event.payload().asLong())))));
          }
        });
      }
      """;

  private SoakPlugins() {}

  static long answerTo(long id) {
    return 3 * id + 1;
  }

  /** The upgrades of one plugin overlap, and those of the other are exclusive. */
  static void install(Path folder, String name, int edition) {
    JarBuilder.plugin(
            name, FUNCTIONS + (name.equals(FRONT) ? RELAY : "plugin.exclusive();"), MEMBERS)
        .attribute("Mortise-Version", "1.0." + edition)
        .writeTo(folder.resolve(name + ".jar"));
  }

  /** Returns the numbers of the work that a plugin has begun, as often as it has. */
  static List<Long> runs(Path dataRoot, String name) throws IOException {
    LongBuffer ids =
        ByteBuffer.wrap(Files.readAllBytes(dataRoot.resolve(name).resolve("runs"))).asLongBuffer();
    return LongStream.generate(ids::get).limit(ids.remaining()).boxed().toList();
  }
}
