package dev.mortise.spring.components;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TransactionalListenerTest {
  private static final String TILL =
      """
      public record Sale(String item) {}
      @Component %s public static class Till {
        @Autowired ApplicationEventPublisher events;
        @Transactional public void sell(String item) {
          events.publishEvent(new Sale(item));
          notes.accept("published " + item);
          if (item.equals("tea")) throw new IllegalStateException("out of stock");
        }
      }
      @TransactionalEventListener void sold(Sale sale) { notes.accept("sold " + sale.item()); }
      @TransactionalEventListener(phase = TransactionPhase.AFTER_ROLLBACK)
      void undone(Sale sale) { notes.accept("undone " + sale.item()); }
      @Autowired Till till;
      @org.springframework.context.event.EventListener
      void open(org.springframework.context.event.ContextRefreshedEvent event) {
        till.sell("jam");
        try { till.sell("tea"); } catch (IllegalStateException expected) {}
      }
      """;

  @ParameterizedTest
  @ValueSource(strings = {"", "@EnableTransactionManagement(proxyTargetClass = true)"})
  void aListenerWaitsForTheOutcomeAndKeepsNoOldVersion(String own, @TempDir Path folder) {
    try (var app = new ComponentApplication(folder)) {
      assertThat(app.deploy(TILL.formatted(own))).isEmpty();

      assertThat(app.notes)
          .containsExactly("published jam", "sold jam", "published tea", "undone tea");
      app.unloadWithoutLeak();
    }
  }
}
