package dev.mortise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RemoveCommandTest extends Installs {
  @Test
  void removingUndoesAnInstall() throws IOException {
    drop("money.jar", provider("money", "1"));
    lock();
    Map<Path, Integer> before = everything();
    output("install", built("tax.jar", provider("tax", "1")));

    assertThat(output("remove", "tax"))
        .isEqualTo("removed tax 1 from plugins/tax\nupdated mortise.lock");
    assertThat(everything()).isEqualTo(before);
  }

  @Test
  void everyVersionGoesButNotWhatALinkLeadsTo() throws IOException {
    drop("tax-1.jar", provider("tax", "1"));
    Path linked = Path.of(built("tax.jar", provider("tax", "2")));
    Files.createSymbolicLink(directory.resolve("plugins/tax-2"), linked.getParent());

    assertThat(json(output("remove", "--json", "tax")).get("removed")).hasSize(2);
    assertThat(installed()).isEmpty();
    assertThat(linked).exists();
  }

  @Test
  void thoseThatNeedThePluginAreNamed() throws IOException {
    drop("tax.jar", provider("tax", "1").attribute("Mortise-Exports", "p.tax"));
    drop("a.jar", user("shop", "tax.get", "-> STR"));
    drop("b.jar", provider("money", "1").attribute("Mortise-Imports", "p.tax"));
    drop(
        "c.jar",
        JarBuilder.plugin(
            "idle", "plugin.use(\"tax.get\", \"-> STR\"); plugin.use(\"absent.f\", \"\");"));
    lock();

    refused(1, List.of("remove", "tax"), "tax is needed by money, shop, idle;");
  }

  @Test
  void aConfiguredProcessNeedsItsPlugin() throws IOException {
    drop("tax.jar", provider("tax", "1"));
    Files.writeString(
        directory.resolve("mortise.json"),
        "{\"version\": 1, \"processes\": [{\"function\": \"tax.get\"}]}");

    refused(1, List.of("remove", "tax"), "tax is needed by", "mortise.json:1");
  }

  @Test
  void aPluginCanGoTogetherWithItsUser() throws IOException {
    drop("tax.jar", provider("tax", "1"));
    drop("shop.jar", user("shop", "tax.get", "-> STR"));

    output("remove", "tax", "shop");

    assertThat(installed()).isEmpty();
  }

  @Test
  void anotherPluginOfTheSameFolderIsNotLost() throws IOException {
    drop("both/tax.jar", provider("tax", "1"));
    drop("both/money.jar", provider("money", "1"));

    refused(1, List.of("remove", "tax"), "holds money as well");
    refused(1, List.of("install", built("tax.jar", provider("tax", "2"))), "also holds money");
  }

  @Test
  void anUnknownNameGetsASuggestion() throws IOException {
    drop("money.jar", provider("money", "1"));

    refused(1, List.of("remove", "monei"), "there is no plugin monei", "money");
  }

  @Test
  void noClassOfMavenIsLoaded() throws IOException {
    drop("tax.jar", provider("tax", "1"));

    Child.Result result =
        Child.java(directory, List.of("-verbose:class"), Main.class, "remove", "tax").finish();

    assertThat(result.out())
        .contains("removed tax")
        .doesNotContain("org.eclipse.aether", "org.apache.maven", "org.slf4j");
  }
}
