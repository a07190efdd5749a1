package dev.mortise.cli;

import static java.util.stream.Collectors.joining;

import dev.mortise.api.value.EntryPoint;
import dev.mortise.api.value.Value;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Prints the dependency graph. Dashed arrows are optional uses.")
final class GraphCommand extends HostCommand {
  private record Edge(String from, String to, String label, boolean optional) {}

  @Option(names = "--format", paramLabel = "mermaid|dot", description = "Default: mermaid.")
  String format = "mermaid";

  /**
   * Each plugin's label. In the output a plugin's number identifies it, so no text of its own is
   * syntax.
   */
  private final Map<String, String> nodes = new LinkedHashMap<>();

  private final List<Edge> edges = new ArrayList<>();

  @Override
  int run(Output output) {
    if (!format.equals("mermaid") && !format.equals("dot")) {
      throw new ConfigurationException("there is no format " + format + "; write mermaid or dot");
    }
    Collection<PluginStatus> plugins = Reports.current(builder(output).withoutProcesses().check());
    for (PluginStatus plugin : plugins) {
      nodes.put(
          plugin.name(),
          plugin.name()
              + plugin.version().map(version -> " " + version).orElse("")
              + (plugin.state() == PluginState.ACTIVE ? "" : " (" + plugin.state() + ")"));
    }
    plugins.forEach(this::addEdges);
    output.report(this::json, format.equals("dot") ? this::dot : this::mermaid);
    return Main.DONE;
  }

  private void addEdges(PluginStatus plugin) {
    for (Declaration declaration : plugin.declarations()) {
      if (Reports.isUse(declaration)) {
        EntryPoint used = EntryPoint.parse(declaration.name());
        nodes.putIfAbsent(used.plugin(), used.plugin() + " (absent)");
        edges.add(
            new Edge(
                plugin.name(),
                used.plugin(),
                used.entry(),
                declaration.kind() == Declaration.Kind.OPTIONAL_USE));
      } else if (declaration.kind() == Declaration.Kind.IMPORT && !declaration.detail().isEmpty()) {
        edges.add(
            new Edge(plugin.name(), declaration.detail(), "imports " + declaration.name(), false));
      }
    }
  }

  private Value json() {
    return new Json()
        .put(
            "nodes",
            nodes.entrySet(),
            node -> new Json().put("name", node.getKey()).put("label", node.getValue()).value())
        .put(
            "edges",
            edges,
            edge ->
                new Json()
                    .put("from", edge.from())
                    .put("to", edge.to())
                    .put("label", edge.label())
                    .put("optional", Value.of(edge.optional()))
                    .value())
        .value();
  }

  private String mermaid() {
    StringJoiner text = new StringJoiner("\n  ").add("flowchart LR");
    nodes.forEach((name, label) -> text.add(id(name) + "[" + mermaidText(label) + "]"));
    edges.forEach(
        edge ->
            text.add(
                id(edge.from())
                    + (edge.optional() ? " -.->|" : " -->|")
                    + mermaidText(edge.label())
                    + "| "
                    + id(edge.to())));
    return text.toString();
  }

  private String dot() {
    StringJoiner text =
        new StringJoiner("\n  ").add("digraph plugins {").add("rankdir=LR; node [shape=box];");
    nodes.forEach((name, label) -> text.add(id(name) + " [label=" + dotText(label) + "];"));
    edges.forEach(
        edge ->
            text.add(
                id(edge.from())
                    + " -> "
                    + id(edge.to())
                    + " [label="
                    + dotText(edge.label())
                    + (edge.optional() ? ", style=dashed];" : "];")));
    return text + "\n}";
  }

  private String id(String plugin) {
    return "p" + List.copyOf(nodes.keySet()).indexOf(plugin);
  }

  private static String mermaidText(String text) {
    return text.codePoints()
        .mapToObj(
            c ->
                Character.isLetterOrDigit(c) || " .-()".indexOf(c) >= 0
                    ? Character.toString(c)
                    : "#" + c + ";")
        .collect(joining("", "\"", "\""));
  }

  private static String dotText(String text) {
    return "\""
        + Output.harmless(text)
            .replace("\\", "\\\\")
            .replace("\"", "\\\"")
            .replace("&", "&amp;")
            .replace("\n", "\\n")
        + "\"";
  }
}
