package dev.mortise.host.loading;

import static dev.mortise.host.Rig.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * The build copies these JARs, unmodified, to target/central. They are not on the test's class
 * path.
 */
class CentralJarsTest {
  @RegisterExtension final Rig rig = new Rig();

  private Path copy(String artifact, String folder) throws IOException {
    return Files.copy(
        Path.of("target/central", artifact + ".jar"),
        Files.createDirectories(rig.folder.resolve(folder)).resolve(artifact + ".jar"));
  }

  @Test
  void aJdbcDriverIsAnExtensionWhoseExceptionsPassUnchanged() throws Exception {
    copy("h2", "");
    Driver driver = rig.start().extensions(Driver.class).get(0);

    try (Connection connection = driver.connect("jdbc:h2:mem:", new Properties())) {
      assertThat(connection.getMetaData().getDatabaseProductName()).isEqualTo("H2");
    }
    assertThatThrownBy(() -> driver.connect("jdbc:h2:mem:;NO_SUCH=1", new Properties()))
        .isInstanceOf(SQLException.class);
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void aBundledDriverWorksAfterTheHostUsedDriverManagerAndDoesNotPinItsPlugin() throws IOException {
    assertThat(DriverManager.drivers()).isEmpty();
    copy("h2", "db/lib");
    rig.drop(
        "db/db.jar",
        JarBuilder.plugin(
            "db",
            """
            plugin.function("get", "-> STR", (c, a) -> {
              try (var connection = java.sql.DriverManager.getConnection("jdbc:h2:mem:;DB_CLOSE_ON_EXIT=FALSE")) { return Value.of(connection.getMetaData().getDatabaseProductName()); } });
            """));
    Host host = rig.start();

    // On a thread that ends, since H2 keeps thread-local values.
    assertThat(host.submit("db.get").join()).hasToString("H2");
    host.unload("db");

    eventually(() -> host.findLeaks().isEmpty());
  }

  @Test
  void aPluginFolderHasItsOwnJacksonAndSlf4jBinding() throws IOException {
    JarBuilder jar =
        JarBuilder.plugin(
            "json",
            """
            plugin.function("get", "-> STR", (c, a) -> Value.of(new com.fasterxml.jackson.databind.ObjectMapper().writeValueAsString(List.of(
                com.fasterxml.jackson.core.json.PackageVersion.VERSION.toString(), org.slf4j.LoggerFactory.getLogger("x").getClass().getSimpleName()))));
            """);
    for (String artifact :
        List.of(
            "jackson-core",
            "jackson-databind",
            "jackson-annotations",
            "slf4j-api",
            "slf4j-simple")) {
      jar.against(copy(artifact, "json/lib"));
    }
    rig.drop("json/json.jar", jar);
    rig.start();

    assertThat(rig.get("json")).isEqualTo("[\"2.17.2\",\"SimpleLogger\"]");
    assertThat(rig.warnings).isEmpty();
  }
}
