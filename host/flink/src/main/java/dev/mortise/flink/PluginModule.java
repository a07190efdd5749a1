package dev.mortise.flink;

import static java.util.stream.Collectors.joining;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.functions.FunctionDefinition;
import org.apache.flink.table.module.CoreModule;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A folder's functions under their SQL names. Flink never closes a module, so this holds only
 * descriptions, and no host.
 */
final class PluginModule implements org.apache.flink.table.module.Module {
  private static final Logger LOG = LoggerFactory.getLogger(PluginModule.class);

  private final HostSettings settings;
  private final int scale;

  // Guarded by this.
  private Map<String, FunctionDefinition> functions;
  private @Nullable Listing listing;
  private long lastLook = System.nanoTime();

  PluginModule(HostSettings settings, int scale) {
    this.settings = settings;
    this.scale = scale;
    listing = settings.watch() ? look(settings) : null;
    Inspection inspection = Inspection.of(settings);
    if (!inspection.problems().isEmpty()
        && inspection.plugins().stream().noneMatch(PluginModule::serves)) {
      throw new ValidationException(
          "no plugin of " + settings + " can run:" + inspection.problemLines());
    }
    functions = define(inspection);
  }

  @Override
  public Set<String> listFunctions() {
    return listFunctions(false);
  }

  /** The hidden names are those with the dot, as in {@code `tax.rate`}. */
  @Override
  public Set<String> listFunctions(boolean includeHidden) {
    Set<String> names = new TreeSet<>(functions().keySet());
    names.removeIf(name -> !includeHidden && name.contains("."));
    return names;
  }

  @Override
  public Optional<FunctionDefinition> getFunctionDefinition(String name) {
    return Optional.ofNullable(functions().get(name.toLowerCase(Locale.ROOT)));
  }

  /** A session can outlast many upgrades, so later queries are planned against later files. */
  private synchronized Map<String, FunctionDefinition> functions() {
    if (settings.watch() && System.nanoTime() - lastLook >= settings.interval().toNanos()) {
      Listing now = look(settings);
      try {
        if (now != null && !now.equals(listing)) {
          functions = define(Inspection.of(settings));
          listing = now;
        }
      } catch (PluginException e) {
        LOG.warn("Queries are planned against the functions that {} had before", settings, e);
      }
      lastLook = System.nanoTime();
    }
    return functions;
  }

  private static @Nullable Listing look(HostSettings settings) {
    try {
      return Listing.of(settings);
    } catch (IOException e) {
      LOG.warn("{}", Mirror.unreadable(settings, e));
      return null;
    }
  }

  private static boolean serves(PluginStatus plugin) {
    return plugin.state() == PluginState.ACTIVE && plugin.file().isPresent();
  }

  private Map<String, FunctionDefinition> define(Inspection inspection) {
    Map<String, FunctionDefinition> defined = new HashMap<>();
    Map<String, List<Declaration>> byName = new TreeMap<>();
    List<String> pluginTypes = new ArrayList<>();
    for (PluginStatus plugin : inspection.plugins()) {
      for (Declaration declaration : plugin.declarations()) {
        if (declaration.kind() == Declaration.Kind.TYPE && plugin.state() == PluginState.ACTIVE) {
          pluginTypes.add(declaration.name());
        }
        for (String name : sqlNames(declaration)) {
          if (serves(plugin)) {
            byName.computeIfAbsent(name, unused -> new ArrayList<>()).add(declaration);
          } else if (Inspection.cannotRun(plugin)) {
            defined.put(name, SqlFunction.refused(name, plugin.toString()));
          }
        }
      }
    }
    byName.forEach((name, found) -> defined.put(name, define(name, found, pluginTypes)));
    return defined;
  }

  private FunctionDefinition define(String name, List<Declaration> found, List<String> types) {
    if (found.size() > 1) {
      return SqlFunction.refused(
          name,
          "%s stands for %s; %s"
              .formatted(
                  name,
                  found.stream().map(Declaration::name).sorted().collect(joining(" and ")),
                  found.stream().map(one -> sqlNames(one).get(1)).distinct().count() > 1
                      ? "write the name with its dot in backticks, as in `"
                          + found.get(0).name()
                          + "`(...)"
                      : "SQL does not tell capitals from small letters, so rename one of them"));
    }
    Declaration function = found.get(0);
    if (CoreModule.INSTANCE.getFunctionDefinition(name).isPresent()) {
      LOG.warn("Flink's own {} hides the plugin function; call `{}`", name, function.name());
    }
    return SqlFunction.of(settings, function, types, scale);
  }

  private static List<String> sqlNames(Declaration declaration) {
    String name = declaration.name().toLowerCase(Locale.ROOT);
    return declaration.kind() == Declaration.Kind.FUNCTION
        ? List.of(name.replace('.', '_'), name)
        : List.of();
  }
}
