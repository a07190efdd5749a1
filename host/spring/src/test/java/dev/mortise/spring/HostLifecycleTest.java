package dev.mortise.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.host.Host;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.context.annotation.Bean;

class HostLifecycleTest {
  @TempDir Path folder;

  /** A bean that is a plugin, and needs the host. */
  static class Recorder implements Plugin, DisposableBean {
    final List<String> steps = new CopyOnWriteArrayList<>();

    Recorder(Host host) {
      assertThatThrownBy(host::rescan).hasMessageContaining("the host has not started");
    }

    @Override
    public void configure(Definitions plugin) {
      plugin.name("recorder");
    }

    @Override
    public void start(Context context) {
      steps.add("start");
    }

    @Override
    public void stop(Context context) {
      steps.add("stop");
    }

    @Override
    public void destroy() {
      steps.add("destroy");
    }
  }

  @Test
  void aPluginBeanStartsWithTheContextAndStopsBeforeItIsDestroyed() {
    Recorder recorder;
    try (var context = TestApplication.of(folder, HostOnly.class, Recorder.class).run()) {
      recorder = context.getBean(Recorder.class);
      assertThat(recorder.steps).containsExactly("start");
    }

    assertThat(recorder.steps).containsExactly("start", "stop", "destroy");
  }

  @Test
  void theHostStartsUnderLazyInitialization() {
    try (var context =
        TestApplication.of(folder, HostOnly.class, Recorder.class).lazyInitialization(true).run()) {
      assertThat(context.getBean(Recorder.class).steps).containsExactly("start");
    }
  }

  @Test
  void pluginsOutliveAStopAndAStartOfTheContext() {
    try (var context = TestApplication.of(folder, HostOnly.class, Recorder.class).run()) {
      context.stop();
      context.start();

      assertThat(context.getBean(Recorder.class).steps).containsExactly("start");
      assertThat(context.getBean(Host.class).health()).containsKey("recorder");
    }
  }

  static class OwnHost {
    @Bean
    Host own() {
      return Host.builder().start();
    }
  }

  @Test
  void theApplicationsOwnHostIsLeftAlone() {
    try (var context = TestApplication.of(folder, OwnHost.class, HostOnly.class).run()) {
      assertThat(context.getBeanNamesForType(Host.class)).containsExactly("own");
    }
  }
}
