package dev.mortise.flink;

import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.value.Keyword;
import dev.mortise.api.value.Marker;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.host.UseGroup;
import dev.mortise.host.status.FunctionShape;
import dev.mortise.host.status.ValueShape;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.function.Function;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.table.types.logical.LogicalType;
import org.jspecify.annotations.Nullable;

/**
 * A planned call in a running task. Every choice is made when it opens, so that a row costs only
 * its conversions and the call.
 */
final class RowCall implements AutoCloseable {
  /** One argument. With no {@code ifNull}, a NULL makes the result NULL. */
  private record Input(Function<Object, ? extends Parameter> conversion, @Nullable Value ifNull) {}

  private final HostLease<FunctionHandle> lease;
  private final Host host;
  private final FunctionHandle handle;
  private final Input[] inputs;
  private final Results.Mapping result;
  private final CallMetrics metrics;

  /** Null unless an argument or the result can be of a plugin type. */
  private final @Nullable Lock pluginValues;

  private RowCall(
      PlannedCall plan, FunctionShape shape, HostLease<FunctionHandle> lease, MetricGroup group) {
    this.lease = lease;
    host = lease.shared().host();
    handle = lease.use();
    inputs = new Input[plan.argumentTypes().size()];
    for (int i = 0; i < inputs.length; i++) {
      LogicalType type = plan.argumentTypes().get(i).getLogicalType();
      inputs[i] =
          shape.isTyped()
              ? typed(shape.parameters().get(i), type)
              : new Input(untyped(plan.readings().get(i), type, host), null);
    }
    Results results = new Results(plan.scale());
    result = results.of(shape);
    boolean hasPluginValues =
        results.printsAnyValue() || plan.readings().stream().anyMatch(RowCall::isPluginType);
    pluginValues = hasPluginValues ? lease.shared().pluginValues() : null;
    metrics = CallMetrics.register(group, plan.function(), lease.shared());
  }

  static RowCall open(PlannedCall plan, MetricGroup group) throws InterruptedException {
    FunctionShape shape = Host.readShape(plan.shape());
    HostLease<FunctionHandle> lease =
        HostLease.open(plan.settings(), uses -> declare(uses, plan, shape));
    try {
      return new RowCall(plan, shape, lease, group);
    } catch (RuntimeException e) {
      lease.close();
      throw e;
    }
  }

  /** A prototype is used only with this call's arguments, so an upgrade may drop other forms. */
  private static FunctionHandle declare(UseGroup uses, PlannedCall plan, FunctionShape shape) {
    if (shape.isTyped()) {
      return uses.use(plan.function(), shape);
    }
    List<String> results = shape.resultTypes();
    String alternatives = String.join(" ", results);
    String result = results.size() == 1 ? alternatives : "[ " + alternatives + " ]";
    return uses.use(
        plan.function(),
        String.join(" ", plan.readings()) + (results.isEmpty() ? "" : " -> " + result + " ?"));
  }

  private static Input typed(ValueShape parameter, LogicalType type) {
    return new Input(
        Arguments.to(parameter, type),
        parameter.kind() == ValueShape.Kind.OPTIONAL ? Arguments.nullOf(parameter) : null);
  }

  private static Function<Object, ? extends Parameter> untyped(
      String reading, LogicalType type, Host host) {
    Parameter word =
        reading.startsWith("'")
            ? new Keyword(reading.substring(1, reading.length() - 1))
            : Marker.find(reading).orElse(null);
    if (word != null) {
      return literal -> word;
    }
    if (isPluginType(reading) || reading.equals("PEP") || reading.equals("IRQ")) {
      Arguments.Conversion text = Arguments.as("STR", type);
      // The type is looked up for each row, because an upgrade replaces it.
      return given -> host.type(reading).parse(text.apply(given).asString());
    }
    return Arguments.as(reading, type);
  }

  private static boolean isPluginType(String reading) {
    return reading.contains(".");
  }

  @Nullable Object apply(@Nullable Object[] given) {
    if (pluginValues == null) {
      return call(given);
    }
    pluginValues.lock();
    try {
      return call(given);
    } finally {
      pluginValues.unlock();
    }
  }

  private @Nullable Object call(@Nullable Object[] given) {
    for (int i = 0; i < inputs.length; i++) {
      if (given[i] == null && inputs[i].ifNull() == null) {
        return null;
      }
    }
    metrics.calls().inc();
    try {
      return convertResult(handle.call(host, convertArguments(given)));
    } catch (RuntimeException e) {
      metrics.failures().inc();
      throw e;
    }
  }

  private Parameter[] convertArguments(@Nullable Object[] given) {
    Parameter[] arguments = new Parameter[inputs.length];
    int i = 0;
    try {
      for (; i < arguments.length; i++) {
        Object argument = given[i];
        arguments[i] =
            argument == null ? inputs[i].ifNull() : inputs[i].conversion().apply(argument);
      }
    } catch (PluginException e) {
      throw Arguments.at("argument " + (i + 1) + " of " + handle.name(), e);
    }
    return arguments;
  }

  private @Nullable Object convertResult(Parameter returned) {
    try {
      return result.apply(returned);
    } catch (PluginException e) {
      throw Arguments.at("the result of " + handle.name(), e);
    }
  }

  @Override
  public void close() {
    lease.close();
  }
}
