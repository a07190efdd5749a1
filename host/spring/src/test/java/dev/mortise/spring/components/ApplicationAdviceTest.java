package dev.mortise.spring.components;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Plugin;
import dev.mortise.api.value.PluginException;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.spring.HostOnly;
import dev.mortise.spring.TestApplication;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;

class ApplicationAdviceTest {
  @EnableCaching
  @EnableMethodSecurity
  static class Advised {
    @Bean
    CacheManager cacheManager() {
      return new ConcurrentMapCacheManager();
    }
  }

  @Test
  void cachingAndMethodSecurityApplyAndKeepNoOldVersion(@TempDir Path folder) {
    new JarBuilder()
        .source(
            "p.Main",
            """
            import org.springframework.stereotype.Component;
            @Component public class Main implements Plugin {
              @Component public static class Safe {
                int count;
                @org.springframework.cache.annotation.Cacheable(cacheNames = "n", key = "#p0")
                public int next(String key) { return ++count; }
                @org.springframework.security.access.prepost.PreAuthorize("denyAll")
                public int open() { return 1; }
              }
              @org.springframework.beans.factory.annotation.Autowired Safe safe;
              public void configure(Definitions plugin) {
                plugin.name("safe")
                    .function("next", "-> INT", (c, a) -> Value.of(safe.next("k")))
                    .function("open", "-> INT", (c, a) -> Value.of(safe.open()));
              }
            }
            """)
        .service(Plugin.class.getName(), "p.Main")
        .attribute("Mortise-Components", "p")
        .writeTo(folder.resolve("safe.jar"));

    try (var context = TestApplication.of(folder, HostOnly.class, Advised.class).run()) {
      Host host = context.getBean(Host.class);
      assertThat(host.call("safe.next")).isEqualTo(host.call("safe.next"));
      assertThat(denialOf(host)).contains("Access Denied");

      host.unload("safe");

      assertThat(host.findLeaks()).isEmpty();
    }
  }

  /** Returns only the message, since an exception's stack trace keeps classes in memory. */
  private static String denialOf(Host host) {
    try {
      return host.call("safe.open").toString();
    } catch (PluginException e) {
      return e.getMessage();
    }
  }
}
