package dev.mortise.spring.components;

import static dev.mortise.spring.TestApplication.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IgnoredComponentsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          @Scheduled(fixedRate = 1) void tick() {} | 'parts' uses @Scheduled | @EnableScheduling
          @Scheduled(fixedRate = 1) @Scheduled(fixedRate = 2) void tick() {} | @Scheduled | add it
          @Async @Transactional public void send() {} | 'parts' uses @Async | @EnableAsync
          @Component @Async static class Mail {} | Mail' uses @Async | @EnableAsync
          @Bean ApplicationRunner warm() { return a -> {}; } | ApplicationRunner | @PostConstruct
          @Bean CommandLineRunner warm() { return a -> {}; } | CommandLineRunner | @PostConstruct
          """,
      quoteCharacter = '"')
  void whatWouldBeIgnoredIsRefused(String member, String cause, String remedy) {
    try (var app = new ComponentApplication(folder)) {
      assertThat(app.deploy(member)).contains(cause, remedy);
    }
  }

  @Test
  void aSecurityFilterChainIsRefused() {
    try (var app = new ComponentApplication(folder)) {
      String reason =
          app.deploy(
              """
              @Bean org.springframework.security.web.SecurityFilterChain guard() {
                return new org.springframework.security.web.DefaultSecurityFilterChain(r -> true);
              }
              """);

      assertThat(reason).contains("'guard' implements SecurityFilterChain", "to the application");
    }
  }

  @Test
  void schedulingAndAsyncWorkOnceThePluginEnablesThem() {
    try (var app = new ComponentApplication(folder)) {
      String reason =
          app.deploy(
              """
              @Component @EnableScheduling @EnableAsync static class Setup {}
              @Component public static class Mail {
                @Async public void send(Thread caller) {
                  notes.accept(caller == Thread.currentThread() ? "at once" : "apart");
                }
              }
              @Autowired Mail mail;
              @Scheduled(fixedDelay = 3_600_000) void tick() { mail.send(Thread.currentThread()); }
              """);

      assertThat(reason).isEmpty();
      eventually(() -> !app.notes.isEmpty());
      assertThat(app.notes).containsExactly("apart");
      app.unloadWithoutLeak();
    }
  }

  @Test
  void theArgumentsOfAValidatedComponentAreChecked() {
    try (var app = new ComponentApplication(folder)) {
      app.deploy(
          """
          @Component @Validated public static class Till { public void sell(@Min(1) int n) {} }
          @Autowired void open(Till till) {
            try { till.sell(0); } catch (jakarta.validation.ValidationException e) { notes.accept("refused"); }
          }
          """);

      assertThat(app.notes).containsExactly("refused");
      app.unloadWithoutLeak();
    }
  }
}
