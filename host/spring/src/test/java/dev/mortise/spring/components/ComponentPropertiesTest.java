package dev.mortise.spring.components;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ComponentPropertiesTest {
  private static final String BEAN =
      """
      public enum Size { SMALL, LARGE }
      @Component @ConfigurationProperties("box") public static class Box {
        Size size; Duration life;
        public void setSize(Size given) { size = given; }
        public void setShelfLife(Duration given) { life = given; }
      }
      @Autowired void show(Box box) { notes.accept(box.size + " " + box.life); }
      """;

  private static final String RECORD =
      """
      @Validated @ConfigurationProperties("box") public record Box(@Min(1) int count) {}
      @Component @EnableConfigurationProperties(Box.class) static class Setup {}
      @Autowired void show(Box box) { notes.accept("count " + box.count()); }
      """;

  @TempDir Path folder;

  @Test
  void aComponentIsBoundAndKeepsNoOldVersion() {
    try (var app = new ComponentApplication(folder, "--box.size=large", "--box.shelf-life=2h")) {
      assertThat(app.deploy(BEAN)).isEmpty();

      assertThat(app.notes).containsExactly("LARGE PT2H");
      app.unloadWithoutLeak();
    }
  }

  @Test
  void aValueThatCannotBeBoundRefusesThePlugin() {
    try (var app = new ComponentApplication(folder, "--box.size=huge")) {
      assertThat(app.deploy(BEAN)).contains("box.size", "huge");
    }
  }

  @Test
  void aValidatedRecordIsBoundAndKeepsNoOldVersion() {
    try (var app = new ComponentApplication(folder, "--box.count=2")) {
      assertThat(app.deploy(RECORD)).isEmpty();

      assertThat(app.notes).containsExactly("count 2");
      app.unloadWithoutLeak();
    }
  }

  @Test
  void aValueThatIsNotValidRefusesThePlugin() {
    try (var app = new ComponentApplication(folder, "--box.count=0")) {
      assertThat(app.deploy(RECORD)).contains("count", "Min");
    }
  }

  @Test
  void theCommandLineOverridesASystemPropertyAsInTheApplication() {
    try (var app = new ComponentApplication(folder, "--java.vendor=given")) {
      app.deploy(
          """
          @Autowired void show(org.springframework.core.env.Environment all) {
            notes.accept(all.getProperty("java.vendor"));
            notes.accept(all.getProperty("java.home"));
          }
          """);

      assertThat(app.notes).containsExactly("given", System.getProperty("java.home"));
    }
  }
}
