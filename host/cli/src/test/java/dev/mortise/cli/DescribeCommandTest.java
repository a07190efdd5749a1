package dev.mortise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DescribeCommandTest extends Commands {
  @BeforeEach
  void dropAtlas() {
    drop(
        "atlas.jar",
        JarBuilder.plugin(
            "atlas",
            """
            plugin.help("*/ broken \\\\u002a/ \\\\user \\r } @deprecated");
            plugin.publish(Api.class, new Api() {}).help("find", "Finds a city. */ }");
            plugin.type("area", Long.class);
            plugin.scheduler("tour", (c, control) -> null);
            plugin.help("area", "Square metres.").help("tour", "Visits in turn.");
            plugin.function("twice", "INT:number -> INT ?", (c, a) -> Value.of(2 * a.get(0).asLong()));
            plugin.function("sum", "INT* -> INT", (c, a) -> Value.of(0));
            plugin.function("new", "", (c, a) -> null);
            """,
            """
            record City(String name, int[] districts) {}
            record Page<T>(List<T> items) {}
            static class Lost extends Exception {}
            static class Flags { public boolean isDefault() { return true; } public void setDefault(boolean b) {} }
            sealed interface Token { record String(java.lang.String text) implements Token {} record City() implements Token {} }
            interface Api {
              default Page<City> find(String name) throws Lost, java.io.IOException { return new Page<>(List.of(new City(name, new int[] {7}))); }
              default void tune(Context context, Flags flags, Token token) {}
            }
            """));
  }

  @Test
  void fieldsAndHelpAreShown() {
    assertThat(output("describe", "atlas"))
        .contains(
            "Finds a city.",
            "String name, java.util.List<Integer> districts)",
            "type atlas.area\n    Square metres.",
            "scheduler atlas.tour\n    Visits in turn.");
  }

  @Test
  void theJsonHasTheTypesBesideTheReleasedKeys() throws IOException {
    assertThat(json(output("describe", "--json", "atlas.find")).fieldNames())
        .toIterable()
        .contains(
            "kind",
            "name",
            "detail",
            "help",
            "versions",
            "plugin",
            "users",
            "javaMethod",
            "javaTypes");
  }

  @Test
  void thePrintedInterfaceCompilesAndBinds() {
    String source = output("describe", "--java", "atlas");
    drop(
        "user.jar",
        JarBuilder.plugin(
                "user",
                """
                AtlasApi atlas = plugin.bind("atlas", AtlasApi.class).get();
                plugin.function("go", "-> STR", (c, a) -> {
                  atlas.tune(new AtlasApi.Flags(), new AtlasApi.Token.String("x"));
                  return Value.of(atlas.find("Oslo").items().get(0).districts() + " " + atlas.twice(2));
                });
                """)
            .source("p.user.AtlasApi", source));

    assertThat(output("call", "user.go")).isEqualTo("[7] Optional[4]");
    assertThat(source).contains("call it with use: atlas.sum", "call it with use: atlas.new");
  }

  @Test
  void anInterfaceIsOnlyPrintedForAPlugin() {
    assertExit(
        1, mortise("describe", "--java", "atlsa"), "there is no plugin", "did you mean atlas?");
  }

  @Test
  void helpForNoEntryFailsThePlugin() {
    drop("b.jar", JarBuilder.plugin("b", "plugin.help(\"fnid\", \"Finds.\");"));

    assertExit(1, mortise("describe", "--java", "b"), "there is no b.fnid to give help to");
  }
}
