package dev.mortise.flink;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import org.apache.flink.table.catalog.DataTypeFactory;
import org.apache.flink.table.functions.FunctionContext;
import org.apache.flink.table.functions.ScalarFunction;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.inference.InputTypeStrategies;
import org.apache.flink.table.types.inference.TypeInference;
import org.jspecify.annotations.Nullable;

/**
 * One call of a plugin function in a query. It is public only for the code that Flink generates.
 *
 * @since 0.2.0
 */
public final class PluginFunction extends ScalarFunction {
  private static final long serialVersionUID = 1;

  private final PlannedCall plan;
  private transient @Nullable RowCall call;

  PluginFunction(PlannedCall plan) {
    this.plan = plan;
  }

  @Override
  public TypeInference getTypeInference(DataTypeFactory types) {
    return TypeInference.newBuilder()
        .inputTypeStrategy(
            InputTypeStrategies.explicitSequence(plan.argumentTypes().toArray(DataType[]::new)))
        .outputTypeStrategy(context -> Optional.of(plan.resultType()))
        .build();
  }

  @Override
  public boolean isDeterministic() {
    return false;
  }

  @Override
  public boolean supportsConstantFolding() {
    return false;
  }

  @Override
  public void open(FunctionContext context) throws InterruptedException {
    if (call == null) {
      call = RowCall.open(plan, context.getMetricGroup());
    }
  }

  /** Called by Flink for each row, with and for its internal data structures. */
  public @Nullable Object eval(@Nullable Object... arguments) {
    return requireNonNull(call).apply(arguments);
  }

  @Override
  public void close() {
    if (call != null) {
      call.close();
      call = null;
    }
  }

  @Override
  public String toString() {
    return plan.function();
  }
}
