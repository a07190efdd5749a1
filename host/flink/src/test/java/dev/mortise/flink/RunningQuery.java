package dev.mortise.flink;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.Predicate;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.api.TableResult;
import org.apache.flink.types.Row;
import org.apache.flink.util.CloseableIterator;

/** A query over a stream of numbered rows. It checks that each row that is read is the next. */
final class RunningQuery implements AutoCloseable {
  private final TableResult result;
  private final CloseableIterator<Row> rows;
  private long next;

  RunningQuery(TableEnvironment session, String columns) {
    session.executeSql(
        """
        CREATE TEMPORARY TABLE IF NOT EXISTS numbers (id BIGINT) WITH (
          'connector' = 'datagen', 'rows-per-second' = '500',
          'fields.id.kind' = 'sequence', 'fields.id.start' = '0', 'fields.id.end' = '50000')
        """);
    result = session.executeSql("SELECT id, " + columns + " FROM numbers");
    rows = result.collect();
  }

  String job() {
    return result.getJobClient().orElseThrow().getJobID().toString();
  }

  Row next() {
    Row row = rows.next();
    assertThat(row.getField("id")).isEqualTo(next++);
    return row;
  }

  Row readUntil(Predicate<Row> condition) {
    Row row = next();
    while (!condition.test(row)) {
      row = next();
    }
    return row;
  }

  @Override
  public void close() {
    result.getJobClient().orElseThrow().cancel().join();
  }
}
