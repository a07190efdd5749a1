package dev.mortise.spring.components;

import static dev.mortise.spring.TestApplication.eventually;
import static java.util.stream.Collectors.joining;

import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.status.PluginState;
import dev.mortise.spring.HostOnly;
import dev.mortise.spring.RecordedTransactions;
import dev.mortise.spring.TestApplication;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.validation.beanvalidation.LocalValidatorFactoryBean;

/** An application with no web server, and one plugin whose components write notes. */
final class ComponentApplication implements AutoCloseable {
  private static final String PARTS =
      """
      import jakarta.validation.constraints.*;
      import java.util.function.*;
      import org.springframework.beans.factory.annotation.Autowired;
      import org.springframework.boot.*;
      import org.springframework.boot.context.properties.*;
      import org.springframework.context.*;
      import org.springframework.context.annotation.*;
      import org.springframework.scheduling.annotation.*;
      import org.springframework.stereotype.*;
      import org.springframework.transaction.annotation.*;
      import org.springframework.transaction.event.*;
      import org.springframework.validation.annotation.Validated;
      @Component public class Parts {
        static Consumer<String> notes;
        Parts(Consumer<String> given) { notes = given; }
        %s
      }
      """;

  @EnableAsync
  @EnableScheduling
  @EnableTransactionManagement(proxyTargetClass = true)
  static class Features {
    final List<String> notes = new CopyOnWriteArrayList<>();

    @Bean
    Consumer<String> notes() {
      return notes::add;
    }

    @Bean
    RecordedTransactions transactionManager() {
      return new RecordedTransactions();
    }

    @Bean
    static LocalValidatorFactoryBean validator() {
      return new LocalValidatorFactoryBean();
    }
  }

  final List<String> notes;
  private final Path folder;
  private final ConfigurableApplicationContext context;
  private final Host host;

  ComponentApplication(Path folder, String... arguments) {
    this.folder = folder;
    context = TestApplication.of(folder, HostOnly.class, Features.class).run(arguments);
    host = context.getBean(Host.class);
    notes = context.getBean(Features.class).notes;
  }

  /** Loads a component with some members. Returns the reason if the plugin is refused. */
  String deploy(String members) {
    new JarBuilder()
        .source("p.Parts", PARTS.formatted(members))
        .attribute("Mortise-Components", "p")
        .writeTo(folder.resolve("parts.jar"));
    return host.rescan().stream()
        .filter(status -> status.state() == PluginState.FAILED)
        .map(status -> status.reason().orElseThrow())
        .collect(joining("\n"));
  }

  /** Unloads the plugin, and requires that it does not stay in memory. */
  void unloadWithoutLeak() {
    host.unload("parts");
    eventually(() -> host.findLeaks().isEmpty());
  }

  @Override
  public void close() {
    context.close();
  }
}
