package dev.mortise.host.definition;

import static java.util.Objects.requireNonNullElse;

import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.config.Secrets;
import dev.mortise.host.status.Declaration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An option of one version of a plugin. */
public final class DefinedOption implements Supplier<Value> {
  private final String name;
  private final Value defaultValue;
  private final String help;
  private final boolean isSecret;
  private volatile @Nullable Value value;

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
    Value shown = requireNonNullElse(value, defaultValue);
    String text =
        !isSecret
            ? secrets.hide(shown).toJson()
            : shown.isNull() ? "(secret, not set)" : "(secret)";
    return new Described(Declaration.Kind.OPTION, name, shown.typeName() + " = " + text, help);
  }
}
