package dev.mortise.flink;

import static org.apache.flink.table.types.logical.LogicalTypeFamily.CHARACTER_STRING;

import dev.mortise.api.value.Marker;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.status.FunctionShape;
import dev.mortise.host.status.ValueShape;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.inference.CallContext;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.LogicalTypeRoot;

/** Fits the calls of one function to its shape. Each refusal is a FAILURE. */
record CallPlanner(
    HostSettings settings,
    String function,
    FunctionShape shape,
    List<String> pluginTypes,
    int scale) {
  private static final List<String> NULL_READINGS =
      List.of("STR", "INT", "REAL", "BLN", "BYTES", "LIST", "MAP", "PEP", "IRQ");

  PlannedCall plan(CallContext call) {
    Results results = new Results(scale);
    DataType resultType = results.of(shape).type().toInternal();
    List<String> readings =
        shape.isTyped() ? List.of() : shape.chooseArgumentTypes(readingsOf(call));
    int count = call.getArgumentDataTypes().size();
    if (shape.isTyped() && count != shape.parameters().size()) {
      throw new PluginException(
          "it takes %d arguments, not %d".formatted(shape.parameters().size(), count));
    }
    List<DataType> argumentTypes = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      DataType type = call.getArgumentDataTypes().get(i);
      try {
        if (type.getLogicalType().is(LogicalTypeRoot.NULL)) {
          type =
              (shape.isTyped()
                      ? results.of(shape.parameters().get(i))
                      : results.of(readings.get(i)))
                  .type();
        } else if (shape.isTyped()) {
          check(shape.parameters().get(i), type.getLogicalType(), literal(call, i));
        }
      } catch (PluginException e) {
        throw Arguments.at("argument " + (i + 1), e);
      }
      argumentTypes.add(type.toInternal());
    }
    return new PlannedCall(
        settings, function, shape.toJson(), argumentTypes, readings, resultType, scale);
  }

  private static void check(ValueShape parameter, LogicalType type, Optional<String> literal) {
    Arguments.Conversion unused = Arguments.to(parameter, type);
    ValueShape present = Arguments.present(parameter);
    if (present.kind() == ValueShape.Kind.ENUM
        && literal.isPresent()
        && !present.constants().contains(literal.get())) {
      throw new PluginException("'" + literal.get() + "' is not one of " + present.constants());
    }
  }

  /** Returns what each argument can be to a prototype, the most natural first. */
  private List<List<String>> readingsOf(CallContext call) {
    List<List<String>> all = new ArrayList<>();
    for (int i = 0; i < call.getArgumentDataTypes().size(); i++) {
      LogicalType type = call.getArgumentDataTypes().get(i).getLogicalType();
      List<String> readings = new ArrayList<>();
      if (type.is(LogicalTypeRoot.NULL)) {
        readings.addAll(NULL_READINGS);
        readings.addAll(pluginTypes);
      } else {
        try {
          readings.addAll(Arguments.readings(type));
        } catch (PluginException e) {
          throw Arguments.at("argument " + (i + 1), e);
        }
      }
      if (type.is(CHARACTER_STRING)) {
        literal(call, i).flatMap(CallPlanner::markerOrKeyword).ifPresent(readings::add);
        readings.addAll(List.of("PEP", "IRQ"));
      }
      if (type.is(CHARACTER_STRING) || type.is(LogicalTypeRoot.DECIMAL)) {
        readings.addAll(pluginTypes);
      }
      all.add(readings);
    }
    return all;
  }

  private static Optional<String> markerOrKeyword(String text) {
    return text.matches("[A-Z][A-Z0-9_]*")
        ? Optional.of("'" + text + "'")
        : Marker.find(text).map(Marker::typeName);
  }

  private static Optional<String> literal(CallContext call, int index) {
    return call.getArgumentDataTypes().get(index).getLogicalType().is(CHARACTER_STRING)
            && call.isArgumentLiteral(index)
        ? call.getArgumentValue(index, String.class)
        : Optional.empty();
  }
}
