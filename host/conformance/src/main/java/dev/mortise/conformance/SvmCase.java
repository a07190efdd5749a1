package dev.mortise.conformance;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.FunctionBody;
import dev.mortise.api.Plugin;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.EntryPoint;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.Keyword;
import dev.mortise.api.value.Marker;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.PluginType;
import dev.mortise.api.value.StructureType;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/** Asks a real host one question about a prototype. */
final class SvmCase implements Plugin {
  private final Map<String, Parameter> samples = new HashMap<>();
  private final List<StructureType<String>> structures = new ArrayList<>();
  private final List<PluginType<String>> types = new ArrayList<>();

  static void check(JsonNode line) {
    SvmCase definitions = new SvmCase();
    if (line.has("compatible")) {
      definitions.checkUse(line);
    } else if (line.has("valid")) {
      try (Host host =
          definitions.host(line.required("prototype").asText(), (context, args) -> null).start()) {
        Conformance.expect("valid", line.required("valid").asBoolean(), host.hasFunction("d.f"));
      }
    } else if (line.has("arguments")) {
      definitions.checkCall(line);
    } else {
      definitions.checkReturn(line);
    }
  }

  @Override
  public void configure(Definitions plugin) {
    plugin.name("t");
    types.addAll(List.of(plugin.type("a", String.class), plugin.type("b", String.class)));
    structures.addAll(
        List.of(plugin.structure("s", String.class), plugin.structure("r", String.class)));
  }

  @Override
  public void initialize(Context context) {
    List<Parameter> all =
        new ArrayList<>(
            List.of(
                Value.of(1),
                Value.of("text"),
                Value.of(true),
                Value.of(new EntryPoint("t", "a")),
                Value.of(Interruption.FAILURE),
                context.newEventQueue()));
    for (PluginType<String> type : types) {
      all.addAll(List.of(type.wrap("content"), Value.nullOf(type)));
    }
    for (StructureType<String> type : structures) {
      all.addAll(List.of(type.wrap("content"), type.nullStructure()));
    }
    Stream.of(BuiltinType.values()).map(Value::nullOf).forEach(all::add);
    all.addAll(List.of(Marker.values()));
    all.forEach(
        sample -> samples.put((sample.isNull() ? "null " : "") + sample.typeName(), sample));
    samples.put("nothing", Value.NOTHING);
  }

  private HostBuilder host(String prototype, FunctionBody body) {
    return Host.builder()
        .onWarning((message, cause) -> {})
        .plugin(this)
        .plugin(plugin -> plugin.name("d").function("f", prototype, body));
  }

  private void checkUse(JsonNode line) {
    String used = line.required("used").asText();
    try (Host host =
        host(line.required("defined").asText(), (context, args) -> null)
            .plugin(
                plugin ->
                    plugin
                        .name("u")
                        .function("loaded", "", (context, args) -> null)
                        .use("d.f", used))
            .start()) {
      Conformance.expect("the definition loads", true, host.hasFunction("d.f"));
      Conformance.expect(
          "compatible", line.required("compatible").asBoolean(), host.hasFunction("u.loaded"));
    }
  }

  private void checkCall(JsonNode line) {
    AtomicBoolean reached = new AtomicBoolean();
    try (Host host =
        host(
                line.required("prototype").asText(),
                (context, args) -> Value.of(reached.getAndSet(true)))
            .start()) {
      Conformance.expect("the definition loads", true, host.hasFunction("d.f"));
      Parameter[] arguments =
          line.required("arguments").valueStream().map(this::sample).toArray(Parameter[]::new);
      succeeds(host, arguments);
      Conformance.expect("accepted", line.required("accepted").asBoolean(), reached.get());
      Conformance.expect("accepts", reached.get(), host.accepts("d.f", arguments));
    }
  }

  private void checkReturn(JsonNode line) {
    AtomicBoolean returned = new AtomicBoolean();
    try (Host host =
        host(
                line.required("prototype").asText(),
                (context, args) -> {
                  Parameter result = sample(line.required("returned"));
                  returned.set(true);
                  return result;
                })
            .start()) {
      boolean accepted = succeeds(host);
      Conformance.expect("the body returns", true, returned.get());
      Conformance.expect("accepted", line.required("accepted").asBoolean(), accepted);
    }
  }

  private static boolean succeeds(Host host, Parameter... arguments) {
    try {
      host.call("d.f", arguments);
      return true;
    } catch (PluginException e) {
      Conformance.expect("interruption", Interruption.FAILURE, e.interruption());
      return false;
    }
  }

  private Parameter sample(JsonNode token) {
    String text = token.asText();
    return text.startsWith("'")
        ? new Keyword(text.replace("'", ""))
        : requireNonNull(samples.get(text), "unknown token " + text);
  }
}
