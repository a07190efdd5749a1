package dev.mortise.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.context.annotation.Bean;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.annotation.Transactional;

class PluginServiceTest {
  @TempDir Path folder;

  public interface Stock {
    int count(String item);
  }

  public interface Names {
    String shopName();
  }

  @PluginService("shop")
  static class Shelves implements Stock, AutoCloseable {
    @Override
    @Transactional
    public int count(String item) {
      return Integer.parseInt(item);
    }

    @Override
    public void close() {}
  }

  @EnableTransactionManagement
  static class Transactions {
    @Bean
    RecordedTransactions transactionManager() {
      return new RecordedTransactions();
    }

    @Bean
    @PluginService("shop")
    Names names() {
      return () -> "Corner shop";
    }
  }

  static class Both implements Stock, Names {
    @Override
    public int count(String item) {
      return 1;
    }

    @Override
    public String shopName() {
      return "";
    }
  }

  @PluginService("shop")
  static class Unclear extends Both {}

  @PluginService(value = "shop", contract = Stock.class)
  static class Chosen extends Both {}

  @Test
  void aPluginCallsBeansThroughTheirTransactions() {
    JarBuilder.plugin(
            "user",
            """
            FunctionHandle count = plugin.use("shop.count", "STR -> INT");
            plugin.use("shop.shopName", "-> STR");
            plugin.function("ask", "STR -> INT", (c, a) -> count.call(c, a.get(0)));
            """)
        .writeTo(folder.resolve("user.jar"));

    try (var context =
        TestApplication.of(folder, HostOnly.class, Shelves.class, Transactions.class).run()) {
      Host host = context.getBean(Host.class);

      assertThat(host.call("user.ask", Value.of("3"))).isEqualTo(Value.of(3));
      assertThatThrownBy(() -> host.call("user.ask", Value.of("x")))
          .hasMessageContaining("NumberFormatException");
      assertThat(context.getBean(RecordedTransactions.class).endings)
          .containsExactly("commit", "rollback");
    }
  }

  @Test
  void aBeanWithTwoInterfacesMustChoose() {
    assertThatThrownBy(() -> TestApplication.of(folder, HostOnly.class, Unclear.class).run())
        .hasStackTraceContaining("choose one with contract");
  }

  @Test
  void onlyTheChosenInterfaceIsPublished() {
    try (var context = TestApplication.of(folder, HostOnly.class, Chosen.class).run()) {
      assertThat(context.getBean(Host.class).hasFunction("shop.count")).isTrue();
      assertThat(context.getBean(Host.class).hasFunction("shop.shopName")).isFalse();
    }
  }

  @Test
  void twoBeansThatPublishOneFunctionStopTheStart() {
    assertThatThrownBy(
            () -> TestApplication.of(folder, HostOnly.class, Shelves.class, Chosen.class).run())
        .hasStackTraceContaining("@PluginService on bean")
        .hasStackTraceContaining("shop.count");
  }
}
