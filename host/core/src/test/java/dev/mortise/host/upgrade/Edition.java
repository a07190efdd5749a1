package dev.mortise.host.upgrade;

import dev.mortise.api.BlockingKernel;
import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.FunctionBody;
import dev.mortise.api.Plugin;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * One version of a plugin, in a real JAR whose one class passes each callback on to the test's
 * code. So all editions share one compilation.
 *
 * <p>Each has a counter that it hands over, and the functions {@code version}, {@code count}, and
 * {@code add}, which counts and returns the version.
 */
public final class Edition implements Plugin {
  /** The lifecycle callbacks after {@code configure}. */
  enum Callback {
    HAND_OVER,
    INITIALIZE,
    START,
    STOP
  }

  private record Hook(Callback callback, BlockingKernel code) {}

  private static final String MAIN =
      """
      public class Main implements Plugin {
        private Plugin edition;
        public void configure(Definitions plugin) throws Exception {
          try (var key = Main.class.getResourceAsStream("/edition")) {
            edition = dev.mortise.host.upgrade.Edition.find(new String(key.readAllBytes()));
          }
          edition.configure(plugin);
        }
        public void initialize(Context c) throws Exception { edition.initialize(c); }
        public void start(Context c) throws Exception { edition.start(c); }
        public Value handOver(Context c) throws Exception { return edition.handOver(c); }
        public void stop(Context c) throws Exception { edition.stop(c); }
      }
      """;
  private static final Map<String, Edition> PACKED = new ConcurrentHashMap<>();

  final String name;
  final int version;
  final AtomicLong count = new AtomicLong();

  private final String key = UUID.randomUUID().toString();
  private final List<Consumer<Definitions>> declarations = new CopyOnWriteArrayList<>();
  private final List<Hook> hooks = new CopyOnWriteArrayList<>();

  Edition(String name, int version) {
    this.name = name;
    this.version = version;
  }

  /** For the class in the JAR. */
  public static Plugin find(String key) {
    return PACKED.get(key);
  }

  JarBuilder pack() {
    PACKED.put(key, this);
    return new JarBuilder()
        .source("p.Main", MAIN)
        .service(Plugin.class.getName(), "p.Main")
        .resource("edition", key);
  }

  void forget() {
    PACKED.remove(key);
  }

  Edition declaring(Consumer<Definitions> declaration) {
    declarations.add(declaration);
    return this;
  }

  Edition using(String provider) {
    return declaring(plugin -> plugin.use(provider + ".add", "-> INT"));
  }

  /** Defines a function that runs some code and returns this edition's version. */
  Edition function(String entry, BlockingKernel body) {
    return function(
        entry,
        "-> INT",
        (c, args) -> {
          body.run(c);
          return Value.of(version);
        });
  }

  Edition function(String entry, String prototype, FunctionBody body) {
    return declaring(plugin -> plugin.function(entry, prototype, body));
  }

  Edition on(Callback callback, BlockingKernel code) {
    hooks.add(new Hook(callback, code));
    return this;
  }

  Edition onStart(BlockingKernel code) {
    return on(Callback.START, code);
  }

  Edition onStop(BlockingKernel code) {
    return on(Callback.STOP, code);
  }

  Edition failingIn(Callback callback) {
    return on(
        callback,
        c -> {
          throw new IllegalStateException("a bad release");
        });
  }

  @Override
  public void configure(Definitions plugin) {
    plugin.name(name).version(String.valueOf(version));
    plugin.function("version", "-> INT", (c, args) -> Value.of(version));
    plugin.function("count", "-> INT", (c, args) -> Value.of(count.get()));
    plugin.function(
        "add",
        "-> INT",
        (c, args) -> {
          count.incrementAndGet();
          return Value.of(version);
        });
    declarations.forEach(declaration -> declaration.accept(plugin));
  }

  @Override
  public void initialize(Context context) throws Exception {
    count.set(context.inherited().map(Value::asLong).orElse(0L));
    run(Callback.INITIALIZE, context);
  }

  @Override
  public void start(Context context) throws Exception {
    run(Callback.START, context);
  }

  @Override
  public Value handOver(Context context) throws Exception {
    Value state = Value.of(count.get());
    run(Callback.HAND_OVER, context);
    return state;
  }

  @Override
  public void stop(Context context) throws Exception {
    run(Callback.STOP, context);
  }

  private void run(Callback callback, Context context) throws Exception {
    for (Hook hook : hooks) {
      if (hook.callback() == callback) {
        hook.code().run(context);
      }
    }
  }
}
