package dev.mortise.spring;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ExportedApiTest {
  @Test
  void theStarterUsesOnlyWhatTheHostExportsToEverybody() throws IOException {
    Path root = Path.of(System.getProperty("mortise.root"));
    Set<String> used = new TreeSet<>();
    try (Stream<Path> files = Files.walk(root.resolve("host/spring/src/main/java"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Pattern.compile("(dev\\.mortise\\.host[a-z.]*)\\.[A-Z]")
            .matcher(Files.readString(file))
            .results()
            .forEach(name -> used.add("exports " + name.group(1) + ";"));
      }
    }

    assertThat(used).isNotEmpty();
    assertThat(root.resolve("host/core/src/main/java/module-info.java")).content().contains(used);
  }
}
