package dev.mortise.flink;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.status.FunctionShape;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.catalog.DataTypeFactory;
import org.apache.flink.table.functions.FunctionDefinition;
import org.apache.flink.table.functions.FunctionKind;
import org.apache.flink.table.functions.SpecializedFunction;
import org.apache.flink.table.functions.UserDefinedFunction;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.inference.ArgumentCount;
import org.apache.flink.table.types.inference.CallContext;
import org.apache.flink.table.types.inference.ConstantArgumentCount;
import org.apache.flink.table.types.inference.InputTypeStrategy;
import org.apache.flink.table.types.inference.Signature;
import org.apache.flink.table.types.inference.TypeInference;

/** A plugin function as the planner sees it. Each call becomes a {@link PluginFunction}. */
final class SqlFunction implements SpecializedFunction, InputTypeStrategy {
  private final String name;
  private final String prototype;

  /** Raises FAILURE for a call that cannot fit. */
  private final Function<CallContext, PlannedCall> planner;

  private SqlFunction(String name, String prototype, Function<CallContext, PlannedCall> planner) {
    this.name = name;
    this.prototype = prototype;
    this.planner = planner;
  }

  static SqlFunction of(
      HostSettings settings, Declaration function, List<String> pluginTypes, int scale) {
    FunctionShape shape = function.shape().orElseThrow();
    CallPlanner planner = new CallPlanner(settings, function.name(), shape, pluginTypes, scale);
    return new SqlFunction(function.name(), shape.prototype(), planner::plan);
  }

  /**
   * Makes a function of which every call is refused. The lookup itself must not fail, since Flink
   * also looks up the names of columns.
   */
  static SqlFunction refused(String name, String why) {
    return new SqlFunction(
        name,
        why,
        call -> {
          throw new PluginException(why);
        });
  }

  @Override
  public FunctionKind getKind() {
    return FunctionKind.SCALAR;
  }

  /** A plugin can have state, and an upgrade changes its answers. */
  @Override
  public boolean isDeterministic() {
    return false;
  }

  @Override
  public boolean supportsConstantFolding() {
    return false;
  }

  @Override
  public TypeInference getTypeInference(DataTypeFactory types) {
    return TypeInference.newBuilder()
        .inputTypeStrategy(this)
        .outputTypeStrategy(call -> Optional.of(plan(call).resultType()))
        .build();
  }

  @Override
  public UserDefinedFunction specialize(SpecializedContext context) {
    return new PluginFunction(plan(context.getCallContext()));
  }

  @Override
  public ArgumentCount getArgumentCount() {
    return ConstantArgumentCount.any();
  }

  /** Arguments keep their types, since Flink's implicit casts can round and truncate. */
  @Override
  public Optional<List<DataType>> inferInputTypes(CallContext call, boolean throwOnFailure) {
    try {
      return Optional.of(plan(call).argumentTypes());
    } catch (ValidationException e) {
      if (throwOnFailure) {
        throw e;
      }
      return Optional.empty();
    }
  }

  @Override
  public List<Signature> getExpectedSignatures(FunctionDefinition definition) {
    return List.of(Signature.of(Signature.Argument.of(prototype)));
  }

  private PlannedCall plan(CallContext call) {
    try {
      return planner.apply(call);
    } catch (PluginException e) {
      throw new ValidationException(name + " cannot be called: " + e.reason());
    }
  }

  @Override
  public String toString() {
    return name;
  }
}
