package dev.mortise.host.isolation.child;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.function.Caller;
import dev.mortise.api.function.FunctionUse;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.isolation.wire.Fields;
import dev.mortise.host.isolation.wire.Request;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A declared use of a function. The host has the real one, under the same key. */
final class ChildUse implements FunctionUse {
  private final HostSide host;
  private final String key;
  private final String name;
  private final String prototype;

  /**
   * For a method of a bound interface: its shape, and what the interface's methods have in common.
   */
  private final @Nullable Value shape;

  private final @Nullable String contract;
  private boolean optional;
  private String versions = "";

  ChildUse(
      HostSide host,
      String key,
      String name,
      String prototype,
      @Nullable Value shape,
      @Nullable String contract) {
    this.host = host;
    this.key = key;
    this.name = name;
    this.prototype = prototype;
    this.shape = shape;
    this.contract = contract;
  }

  List<@Nullable Object> declaration() {
    return Fields.listOf("use", key, name, prototype, shape, contract, optional, versions);
  }

  @Override
  public FunctionUse optional() {
    checkConfiguring();
    optional = true;
    return this;
  }

  @Override
  public FunctionUse versions(String range) {
    checkConfiguring();
    versions = requireNonNull(range, "range");
    return this;
  }

  private void checkConfiguring() {
    if (!host.definitions().isConfiguring()) {
      throw new PluginException("the use of " + name + " can be changed only during configure");
    }
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public boolean isPresent() {
    return !host.definitions().isConfiguring() && host.ask(Boolean.class, Request.IS_PRESENT, key);
  }

  @Override
  public Parameter call(Caller caller, Parameter... arguments) {
    if (host.definitions().isConfiguring()) {
      throw new PluginException(
          name + " is absent: " + host.definitions().pluginName() + " is not running yet");
    }
    return host.ask(Parameter.class, Request.USE, key, requireNonNull(arguments, "arguments"));
  }
}
