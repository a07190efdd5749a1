package dev.mortise.cli;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class InstallCommandTest extends Installs {
  private final CompletableFuture<Void> mayAnswer = new CompletableFuture<>();

  @AfterEach
  void letTheServerGoOn() {
    mayAnswer.complete(null);
  }

  /** Starts an install of tax, which stays in its library's download until it may go on. */
  private Child stalledInstall() throws IOException {
    central.library("g:rates:1", "");
    central.deploy(
        "g:tax:1",
        provider("tax", "1"),
        TestRepository.needs(TestRepository.dependency("g:rates:1", "")));
    settings(
        central.serve(
            exchange -> {
              if (exchange.getRequestURI().getPath().endsWith("rates-1.jar")) {
                mayAnswer.join();
              }
              return false;
            }),
        "");
    Child install = start("install", "g:tax:1");
    await().atMost(ofSeconds(60)).until(() -> central.requests.contains("/g/rates/1/rates-1.jar"));
    return install;
  }

  private static JarBuilder taxOfNumbers() {
    return JarBuilder.plugin("tax", "plugin.function(\"get\", \"-> INT\", (c, a) -> Value.of(2));");
  }

  @Test
  void aWatchingHostTakesANewerTheSameAndAnOlderVersionInOneStepEach() throws IOException {
    drop("tax.jar", provider("tax", "2", "first"));
    drop("shop.jar", user("shop", "tax.get", "-> STR"));
    List<String> troubles = new CopyOnWriteArrayList<>();
    List<String> started = new CopyOnWriteArrayList<>();
    AtomicBoolean isOver = new AtomicBoolean();
    try (Host host =
        host()
            .lockFile(lock())
            .watch(true)
            .onWarning((message, cause) -> troubles.add(message))
            .onPluginChange(
                plugin -> {
                  if (plugin.state() == PluginState.ACTIVE && plugin.file().isPresent()) {
                    started.add(plugin.name() + plugin.version().orElse(""));
                  }
                })
            .start()) {
      CompletableFuture<Void> calls =
          CompletableFuture.runAsync(
              () ->
                  await()
                      .atMost(ofSeconds(150))
                      .pollInterval(ofMillis(2))
                      .until(() -> host.call("tax.get") != null && isOver.get()));
      for (String step : List.of("3 newer", "3 same", "1 older")) {
        String version = step.substring(0, 1);
        output("install", built("tax-" + version + ".jar", provider("tax", version, step)));
        await().atMost(ofSeconds(60)).until(() -> host.call("tax.get").toString().equals(step));
      }
      isOver.set(true);
      calls.join();
    }

    assertThat(troubles).isEmpty();
    assertThat(started).containsExactly("tax2", "shop", "tax3", "tax3", "tax1");
    assertThat(installed()).containsExactly("shop.jar", "tax-1/tax-1.jar");
  }

  @Test
  void theSameFilesAgainChangeNothing() throws IOException {
    drop("tax-1/tax-1.jar", provider("tax", "1"));
    lock();
    Map<Path, Integer> before = everything();

    assertThat(output("install", built("tax-1.jar", provider("tax", "1"))))
        .isEqualTo("tax 1 is already in plugins/tax-1");
    assertThat(everything()).isEqualTo(before);
  }

  @Test
  void theJsonSaysWhatCameAndWentInTheConfiguredFolder() throws IOException {
    Files.writeString(
        directory.resolve("mortise.json"), "{\"version\": 1, \"folders\": [\"ext\"]}");
    Path old = provider("tax", "1").writeTo(directory.resolve("ext/old.jar"));

    JsonNode report = json(output("install", "--json", built("tax-2.jar", provider("tax", "2"))));

    assertThat(report)
        .isEqualTo(
            json(
                """
                {"installed": [{"name": "tax", "version": "2", "file": "%s"}], "unchanged": [],
                 "removed": [{"name": "tax", "version": "1", "file": "%s"}], "lock": null}
                """
                    .formatted(directory.resolve("ext/tax-2"), old)));
  }

  @Test
  void theLockFileGainsTheNewJarsAndTrustsNoOthers() throws IOException {
    drop("tax.jar", provider("tax", "1"));
    drop("money.jar", provider("money", "1"));
    Path lock = lock();
    drop("stray.jar", JarBuilder.plugin("stray", "System.out.println(\"stray ran\");"));
    built("r.jar", new JarBuilder());

    assertThat(
            output(
                "install",
                built("tax-2.jar", provider("tax", "2").attribute("Class-Path", "r.jar"))))
        .endsWith("updated mortise.lock")
        .doesNotContain("stray");
    assertThat(json(Files.readString(lock)).get("sha256").fieldNames())
        .toIterable()
        .containsExactly("plugins/money.jar", "plugins/tax-2/r.jar", "plugins/tax-2/tax-2.jar");
  }

  @Test
  void aPluginThatDoesNotFitItsProviderIsRefused() throws IOException {
    drop("tax.jar", provider("tax", "1"));
    lock();

    refused(
        1,
        List.of("install", built("shop.jar", user("shop", "tax.get", "-> INT"))),
        "shop was not installed",
        "tax.get");
  }

  @Test
  void aPluginWhoseProviderIsMissingIsRefused() throws IOException {
    refused(
        1,
        List.of("install", built("shop.jar", user("shop", "tax.get", "-> STR"))),
        "there is no plugin tax");
  }

  @Test
  void aVersionThatWouldBreakAUserIsRefused() throws IOException {
    drop("tax.jar", provider("tax", "1"));
    drop("shop.jar", user("shop", "tax.get", "-> STR"));

    refused(1, List.of("install", built("tax-2.jar", taxOfNumbers())), "would break shop");
  }

  @Test
  void aProviderAndItsUserCanChangeTheirContractTogether() throws IOException {
    drop("tax.jar", provider("tax", "1"));
    drop("shop.jar", user("shop", "tax.get", "-> STR"));

    output(
        "install",
        built("shop-2.jar", user("shop", "tax.get", "-> INT")),
        built("tax-2.jar", taxOfNumbers()));

    assertThat(installed()).containsExactly("shop-2/shop-2.jar", "tax-2/tax-2.jar");
  }

  @Test
  void aPluginThatWasBrokenBeforeIsNoObstacle() throws IOException {
    drop("shop.jar", user("shop", "money.get", "-> STR"));

    output("install", built("tax.jar", provider("tax", "1")));

    assertThat(installed()).containsExactly("shop.jar", "tax/tax.jar");
  }

  @Test
  void aFailureHalfwayThroughTheRenamesIsUndone() throws IOException {
    drop("tax.jar", provider("tax", "1"));
    Path lock = lock();
    Files.writeString(lock, Files.readString(lock) + "\n\n");
    // During the check, this takes the place to which the old version must move.
    JarBuilder obstructing =
        JarBuilder.plugin(
            "tax",
            "java.nio.file.Files.write(java.nio.file.Path.of(\"plugins/.mortise-work/old\"), new"
                + " byte[0]);");

    refused(1, List.of("install", built("tax-2.jar", obstructing)), "nothing was changed");
  }

  @Test
  void aSignalLeavesNothingBehind() throws IOException {
    lock();
    Map<Path, Integer> before = everything();
    try (Child install = stalledInstall()) {
      assertThat(everything()).isNotEqualTo(before);
      // Ctrl-C takes the same path, but a JVM in the background inherits it as ignored.
      install.signal("TERM");

      assertThat(install.finish().exitCode()).isEqualTo(143);
    } finally {
      mayAnswer.complete(null);
    }
    assertThat(everything()).isEqualTo(before);
  }

  @Test
  void whatAKilledInstallLeftGoesWithTheNext() throws IOException {
    try (Child install = stalledInstall()) {
      install.signal("KILL");
      install.finish();
    }

    output("install", built("money.jar", provider("money", "1")));

    assertThat(installed()).containsExactly("money/money.jar");
  }

  @Test
  void aSecondInstallWaitsForTheFirstAndSeesItsResult() throws IOException {
    Path lock = lock();
    try (Child first = stalledInstall();
        Child second = start("install", built("shop.jar", user("shop", "tax.get", "-> STR")))) {
      await().atMost(ofSeconds(60)).until(() -> second.err().contains("waiting for another"));
      mayAnswer.complete(null);

      assertThat(List.of(first.finish(), second.finish())).allMatch(it -> it.exitCode() == 0);
    }
    assertThat(installed())
        .containsExactly("shop/shop.jar", "tax-1/lib/rates-1.jar", "tax-1/tax-1.jar");
    assertThat(host().lockFile(lock).check()).allMatch(it -> it.state() == PluginState.ACTIVE);
  }
}
