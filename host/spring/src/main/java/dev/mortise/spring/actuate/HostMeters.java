package dev.mortise.spring.actuate;

import dev.mortise.api.process.ProcessState;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.status.CallEvent;
import dev.mortise.host.status.HostObserver;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import dev.mortise.host.status.ProcessStatus;
import dev.mortise.host.status.UpgradeEvent;
import dev.mortise.spring.HostBuilderCustomizer;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.util.function.SingletonSupplier;

/**
 * Measures a host. No tag holds a version, a message or a value, and the names in tags are limited,
 * since each upgrade can bring new ones.
 */
final class HostMeters implements HostBuilderCustomizer, HostObserver, SmartInitializingSingleton {
  static final int MAX_CALL_NAMES = 500;
  private static final int MAX_PLUGINS = 200;
  private static final String OTHER = "(other)";
  private static final Pattern VERSIONED =
      Pattern.compile("(?is)\\A(.*?)(?:[-_]v?(?:\\d+|\\d+\\.\\d.*?))?(?:\\.jar)?\\z");

  private record Callee(String plugin, String name, CallEvent.Kind kind) {}

  private record CallMeters(Timer calls, Counter failures) {}

  // Both are looked up late: the host needs this bean, and a registry's binders may need the host.
  private final Supplier<MeterRegistry> registry;
  private final Supplier<Host> host;

  /** Writers hold this object's monitor. */
  private final Map<Callee, CallMeters> callees = new ConcurrentHashMap<>();

  /** Only changes of the host use this, one at a time. */
  private final Set<String> upgraded = new HashSet<>();

  HostMeters(ObjectProvider<MeterRegistry> registry, ObjectProvider<Host> host) {
    this.registry = SingletonSupplier.of(registry::getObject)::obtain;
    this.host = SingletonSupplier.of(host::getObject)::obtain;
  }

  @Override
  public void customize(HostBuilder builder) {
    builder.addObserver(this).onPluginChange(this::countIfRefused);
  }

  @Override
  public void afterSingletonsInstantiated() {
    Host measured = host.get();
    for (PluginState state : PluginState.values()) {
      gauge(
          "mortise.plugins", "Versions of plugins", state, measured::plugins, PluginStatus::state);
    }
    for (ProcessState state : ProcessState.values()) {
      if (!state.isEnded()) {
        gauge(
            "mortise.processes",
            "Live processes",
            state,
            measured::processes,
            ProcessStatus::state);
      }
    }
  }

  private <T> void gauge(
      String name, String help, Enum<?> state, Supplier<List<T>> all, Function<T, ?> stateOf) {
    Gauge.builder(name, () -> all.get().stream().map(stateOf).filter(state::equals).count())
        .description(help)
        .tag("state", tag(state))
        .register(registry.get());
  }

  @Override
  public void onCall(CallEvent call) {
    Callee callee = new Callee(call.plugin(), call.name(), call.kind());
    CallMeters meters = callees.get(callee);
    if (meters == null) {
      meters = metersOf(callee);
    }
    meters.calls().record(call.end() - call.start(), TimeUnit.NANOSECONDS);
    if (call.failure().isPresent()) {
      meters.failures().increment();
    }
  }

  private synchronized CallMeters metersOf(Callee callee) {
    return callees.computeIfAbsent(
        callees.size() < MAX_CALL_NAMES ? callee : new Callee(OTHER, OTHER, callee.kind()),
        known -> {
          Tags tags =
              Tags.of("plugin", known.plugin(), "name", known.name(), "kind", tag(known.kind()));
          return new CallMeters(
              Timer.builder("mortise.calls")
                  .description("Calls of functions, extensions and routes")
                  .tags(tags)
                  .register(registry.get()),
              Counter.builder("mortise.failures")
                  .description("Calls that have thrown")
                  .tags(tags)
                  .register(registry.get()));
        });
  }

  @Override
  public void onUpgrade(UpgradeEvent upgrade) {
    Timer.builder("mortise.upgrade.pause")
        .description("Time for which an upgrade held calls back")
        .tag("outcome", upgrade.isCommitted() ? "committed" : "refused")
        .register(registry.get())
        .record(upgrade.pause());
    if (upgrade.isCommitted()) {
      upgrade.plugins().forEach(plugin -> countUpgrade(plugin, "committed"));
    }
  }

  /** Many upgrades are refused with no pause. An unreadable JAR is known only by its file. */
  private void countIfRefused(PluginStatus news) {
    if (news.state() == PluginState.FAILED || news.state() == PluginState.WAITING) {
      host.get().plugins().stream()
          .filter(old -> old.state() == PluginState.ACTIVE && old.file().isPresent())
          .filter(old -> isSucceededBy(old, news))
          .findFirst()
          .ifPresent(old -> countUpgrade(old.name(), "refused"));
    }
  }

  private static boolean isSucceededBy(PluginStatus old, PluginStatus news) {
    return old.name().equals(news.name())
        || old.file().equals(news.file())
        || stemOf(old.file().orElseThrow()).equals(news.name());
  }

  /**
   * Returns the name that the host gives an unreadable JAR: {@code price_rules} for {@code
   * price-rules-1.1.jar}. The host does not export this rule, so a test keeps the two alike.
   */
  private static String stemOf(Path file) {
    String written = VERSIONED.matcher(String.valueOf(file.getFileName())).replaceFirst("$1");
    String name = written.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "_");
    if (!written.matches("\\p{ASCII}*")) {
      name += Integer.toHexString(written.hashCode());
    }
    return name.matches("[a-z].*") ? name : "jar_" + name;
  }

  private void countUpgrade(String plugin, String outcome) {
    if (upgraded.size() < MAX_PLUGINS) {
      upgraded.add(plugin);
    }
    Counter.builder("mortise.upgrades")
        .description("New versions of running plugins")
        .tags("plugin", upgraded.contains(plugin) ? plugin : OTHER, "outcome", outcome)
        .register(registry.get())
        .increment();
  }

  private static String tag(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
