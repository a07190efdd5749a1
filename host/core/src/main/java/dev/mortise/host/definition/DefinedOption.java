package dev.mortise.host.definition;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.config.Secrets;
import dev.mortise.host.status.Declaration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An option of one version of a plugin. */
public final class DefinedOption implements Supplier<Value> {
  private final String name;
  private final Value defaultValue;
  private final String help;
  private final boolean isSecret;
  private volatile @Nullable Value value;

  /**
   * The value with no plugin's type in it, since a status may be made after that plugin has ended.
   */
  private volatile @Nullable Value printable;

  DefinedOption(String name, Value defaultValue, String help, boolean isSecret) {
    this.name = name;
    this.defaultValue = defaultValue;
    this.help = help;
    this.isSecret = isSecret;
  }

  public boolean isSecret() {
    return isSecret;
  }

  public Value defaultValue() {
    return defaultValue;
  }

  public void set(Value configured) {
    value = configured;
    printable = printed(configured);
  }

  private static Value printed(Value given) {
    if (given.isNull()) {
      return given;
    }
    if (given.type() == BuiltinType.LIST) {
      return Value.of(given.asList().stream().map(DefinedOption::printed).toList());
    }
    if (given.type() == BuiltinType.MAP) {
      Map<String, Value> entries = new LinkedHashMap<>(given.asMap());
      entries.replaceAll((key, member) -> printed(member));
      return Value.of(entries);
    }
    try {
      return given.type() instanceof BuiltinType ? given : Value.of(given.toString());
    } catch (PluginException e) {
      return Value.of("(unprintable)");
    }
  }

  @Override
  public Value get() {
    Value configured = value;
    if (configured == null) {
      throw new PluginException(
          "option " + name + " has no value during configure; read it in initialize or later");
    }
    return configured;
  }

  Declaration describe(Secrets secrets) {
    Value shown = printable != null ? printable : printed(defaultValue);
    String text =
        !isSecret
            ? secrets.hide(shown).toJson()
            : shown.isNull() ? "(secret, not set)" : "(secret)";
    return new Described(
        Declaration.Kind.OPTION,
        name,
        defaultValue.typeName() + " = " + text,
        help,
        Optional.empty(),
        isSecret);
  }
}
