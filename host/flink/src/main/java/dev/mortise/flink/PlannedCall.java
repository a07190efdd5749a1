package dev.mortise.flink;

import java.io.Serializable;
import java.util.List;
import org.apache.flink.table.types.DataType;

/**
 * One call of a function in a query: all that a worker needs to declare and make it.
 *
 * @param shape the function's shape at planning, as JSON
 * @param argumentTypes in Flink's internal data structures, as is the result
 * @param readings the prototype's name for each argument; empty for a published method
 * @param scale that of decimal results
 */
record PlannedCall(
    HostSettings settings,
    String function,
    String shape,
    List<DataType> argumentTypes,
    List<String> readings,
    DataType resultType,
    int scale)
    implements Serializable {}
