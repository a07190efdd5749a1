package dev.mortise.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.util.List;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class QueryUpgradeTest {
  @TempDir Path folder;

  private static int rule(Row row) {
    return row.<Row>getFieldAs("verdict").<Integer>getFieldAs("rule");
  }

  @Test
  void anUpgradeThatDropsAFieldIsRefusedAndALaterGoodOneIsTaken() throws Exception {
    Jars.rule(1).writeTo(folder.resolve("rule-1.jar"));

    try (RunningQuery query =
        new RunningQuery(Flink.watching(RemoteFiles.uriOf(folder)), "rule_apply(id) AS verdict")) {
      assertThat(rule(query.next())).isEqualTo(1);
      Jars.ruleWithoutField().writeTo(folder.resolve("rule-9.jar"));
      await().until(() -> metric(query, "refusedVersions").equals(List.of(1L)));
      assertThat(metric(query, "version")).containsExactly("1");
      assertThat(metric(query, "upgrades")).containsExactly(0L);

      Jars.rule(2).writeTo(folder.resolve("rule-2.jar"));

      assertThat(rule(query.readUntil(row -> rule(row) != 1))).isEqualTo(2);
      await().until(() -> metric(query, "version").equals(List.of("2")));
      await().until(() -> metric(query, "upgrades").equals(List.of(1L)));
    }
    await().until(() -> MirrorTest.mirrorsOf(folder).isEmpty());
  }

  private static List<Object> metric(RunningQuery query, String name) {
    return Reported.values(query.job(), "rule.apply", name);
  }
}
