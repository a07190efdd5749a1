package dev.mortise.spring.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mortise.api.function.InterfaceUse;
import dev.mortise.api.value.PluginException;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import dev.mortise.spring.HostOnly;
import dev.mortise.spring.PluginClient;
import dev.mortise.spring.PluginExtensions;
import dev.mortise.spring.PluginService;
import dev.mortise.spring.TestApplication;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;

class PluginClientTest {
  @TempDir Path folder;

  @PluginClient("pricing")
  public interface Pricing {
    long price(String item);
  }

  @PluginClient(value = "tax", optional = true)
  public interface Tax {
    long rate();
  }

  public interface Catalog {
    long cost(String item);

    long quote(String item);
  }

  /** The plugin needs this bean, and this bean needs the plugin. */
  @PluginService("shop")
  record Shop(Pricing pricing, InterfaceUse<Tax> tax, PluginExtensions<Supplier<String>> labels)
      implements Catalog {
    @Override
    public long cost(String item) {
      return item.length();
    }

    @Override
    public long quote(String item) {
      return pricing.price(item);
    }
  }

  @AutoConfigurationPackage
  @Import({HostOnly.class, Shop.class})
  static class App {}

  private void dropPricing(String prototype) {
    JarBuilder.plugin(
            "pricing",
            "FunctionHandle cost = plugin.use(\"shop.cost\", \"STR -> INT\");"
                + " plugin.function(\"price\", \""
                + prototype
                + "\", (c, a) -> Value.of(2 * cost.call(c, a.get(0)).asLong()));")
        .writeTo(folder.resolve("pricing.jar"));
  }

  private ConfigurableApplicationContext run() {
    return TestApplication.of(folder, App.class).run();
  }

  @Test
  void aServiceCanUseTheClientOfAPluginThatUsesIt() {
    dropPricing("STR -> INT");

    try (var context = run()) {
      assertThat(context.getBean(Shop.class).quote("tea")).isEqualTo(6);
    }
  }

  @Test
  void aMissingPluginStopsTheStartEvenUnderLazyInitialization() {
    assertThatThrownBy(
            () ->
                TestApplication.of(folder, HostOnly.class, Scanned.class)
                    .lazyInitialization(true)
                    .run())
        .hasStackTraceContaining("@PluginClient " + Pricing.class.getName())
        .hasStackTraceContaining("pricing.price");
  }

  @AutoConfigurationPackage
  static class Scanned {}

  @Test
  void aPluginThatDoesNotFitStopsTheStart() {
    dropPricing("INT -> INT");

    assertThatThrownBy(this::run).hasStackTraceContaining("Provide a plugin that fits");
  }

  @Test
  void anUpgradeThatWouldBreakAClientIsRefused() {
    dropPricing("STR -> INT");
    try (var context = run()) {
      dropPricing("INT -> INT");

      List<PluginStatus> changes = context.getBean(Host.class).rescan();

      assertThat(changes).map(PluginStatus::state).containsExactly(PluginState.FAILED);
      assertThat(context.getBean(Pricing.class).price("tea")).isEqualTo(6);
    }
  }

  @Test
  void anOptionalClientWorksOnceItsPluginArrives() {
    dropPricing("STR -> INT");
    try (var context = run()) {
      Tax tax = context.getBean(Tax.class);
      assertThat(context.getBean(Shop.class).tax().isPresent()).isFalse();
      assertThatThrownBy(tax::rate).isInstanceOf(PluginException.class);

      JarBuilder.plugin("tax", "plugin.function(\"rate\", \"-> INT\", (c, a) -> Value.of(19));")
          .writeTo(folder.resolve("tax.jar"));
      context.getBean(Host.class).rescan();

      assertThat(context.getBean(Shop.class).tax().isPresent()).isTrue();
      assertThat(tax.rate()).isEqualTo(19);
    }
  }

  @Test
  void injectedExtensionsFollowThePlugins() {
    dropPricing("STR -> INT");
    try (var context = run()) {
      PluginExtensions<Supplier<String>> labels = context.getBean(Shop.class).labels();
      assertThat(labels).isEmpty();

      new JarBuilder()
          .source(
              "p.Sale",
              "public class Sale implements java.util.function.Supplier<String> {"
                  + " public String get() { return \"sale\"; } }")
          .service(Supplier.class.getName(), "p.Sale")
          .writeTo(folder.resolve("sale.jar"));
      context.getBean(Host.class).rescan();
      assertThat(labels.stream().map(Supplier::get)).containsExactly("sale");

      context.getBean(Host.class).disable("sale");
      assertThat(labels).isEmpty();
    }
  }
}
