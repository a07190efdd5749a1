package dev.mortise.spring.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Plugin;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.spring.RecordedTransactions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PluginControllerTest extends ShopTests {
  private static final String ORDER = "{\"what\":\"jam\",\"count\":2,\"size\":\"LARGE\"}";

  @BeforeEach
  void deploy() {
    shop.desk.notes.clear();
    assertThat(shop.deploy("orders", Orders.version("1"))).isEmpty();
  }

  @Test
  void argumentsAreBoundAndResultsConverted() {
    assertThat(shop.get("/orders/17")).isEqualTo("200 order 17");
    assertThat(shop.get("/orders/size/SMALL")).contains("200 {", "\"size\":\"SMALL\"");
    assertThat(shop.get("/orders/form?size=LARGE")).isEqualTo("200 LARGEGET");
    assertThat(shop.post("/orders", ORDER)).isEqualTo("200 [" + ORDER + "]");
    assertThat(RunningShop.text(shop.send("GET", "/orders/shout", "Accept", "text/shout")))
        .isEqualTo("200 HELLO");
  }

  @Test
  void argumentsAreValidated() {
    assertThat(shop.post("/orders", ORDER.replace("jam", "tea"))).startsWith("400");
    assertThat(shop.post("/orders", ORDER.replace("2", "0"))).startsWith("400");
    assertThat(shop.get("/orders/page?n=0")).startsWith("400");
    assertThat(shop.get("/orders/page?n=1")).isEqualTo("200 1");
  }

  @Test
  void theApplicationsFiltersAndInterceptorsApplyOnce() {
    assertThat(shop.get("/orders/17?denied")).isEqualTo("403 ");
    assertThat(shop.send("GET", "/orders/17").headers().allValues("X-Method"))
        .containsExactly("one");
  }

  @Test
  void springSecurityGuardsAPluginsRoute() {
    assertThat(shop.send("PUT", "/orders/shared").statusCode()).isEqualTo(403);
    assertThat(shop.send("PUT", "/orders/sh%61red").statusCode()).isEqualTo(403);
  }

  @Test
  void thePluginsAdviceComesBeforeTheApplications() {
    assertThat(shop.get("/orders/gone")).isEqualTo("409 application's advice");
    assertThat(shop.get("/orders/divide")).isEqualTo("418 plugin's advice");
  }

  @Test
  void anUnhandledExceptionIsOfferedOnceAndEndsOnTheErrorPage() {
    assertThat(shop.get("/orders/broken")).contains("500 {", "\"path\":\"/orders/broken\"");
    assertThat(shop.desk.notes).containsExactly("reported broken");
  }

  @Test
  void componentsTakePartInTransactionsAndOnlyTheirOwnEventsReachTheApplication() {
    List<String> endings = shop.context.getBean(RecordedTransactions.class).endings;
    endings.clear();

    shop.post("/orders", ORDER);
    shop.context.publishEvent(new Shop.Shout("from the application"));

    assertThat(endings).containsExactly("commit");
    assertThat(shop.desk.notes).containsExactly("sold");
  }

  @Test
  void theBestMatchWinsWhoeverHasIt() {
    assertThat(shop.deploy("more", Orders.at("/orders/more", "2"))).isEmpty();

    assertThat(shop.get("/orders/special")).isEqualTo("200 application");
    assertThat(shop.get("/orders")).isEqualTo("200 application");
    assertThat(shop.get("/orders/more/version")).isEqualTo("200 2");
    assertThat(shop.get("/orders/a/b/c")).startsWith("404");
  }

  @Test
  void aRequestThatMatchesOnlyThePathGetsItsOwnStatus() {
    assertThat(shop.send("DELETE", "/orders/17").statusCode()).isEqualTo(405);
    assertThat(shop.send("POST", "/orders", "Content-Type", "text/csv").statusCode())
        .isEqualTo(415);
    assertThat(shop.send("OPTIONS", "/orders/17").headers().firstValue("Allow").orElseThrow())
        .contains("GET");
  }

  @Test
  void theCorsRulesOfTheApplicationAndOfTheControllerApply() {
    String method = "Access-Control-Request-Method";
    String partner = "https://partner.example";

    assertThat(
            shop.send("GET", "/orders/version", "Origin", "https://shop.example").headers().map())
        .containsEntry("access-control-allow-origin", List.of("https://shop.example"));
    assertThat(shop.send("GET", "/orders/version", "Origin", partner).statusCode()).isEqualTo(403);
    assertThat(
            shop.send("OPTIONS", "/orders/shared", "Origin", partner, method, "PUT")
                .headers()
                .map())
        .containsEntry("access-control-allow-origin", List.of(partner));
  }

  @Test
  void aPluginsStaticFilesAreNotServed() {
    JarBuilder jar = Orders.version("2").resource("static/page.txt", "text");
    assertThat(shop.deploy("orders", jar)).isEmpty();

    assertThat(shop.get("/page.txt")).startsWith("404");
  }

  @Test
  void routesGoAndComeWithTheirPlugin() {
    shop.host.disable("orders");
    assertThat(shop.get("/orders/version")).startsWith("404");
    assertThat(shop.desk.notes).contains("closed 1");

    shop.host.enable("orders");
    assertThat(shop.get("/orders/version")).isEqualTo("200 1");
  }

  @Test
  void aListedPluginThatIsAComponentIsOneObjectWithItsBeansInjected() {
    JarBuilder jar =
        new JarBuilder()
            .source(
                "p.both.Both",
                """
                import org.springframework.web.bind.annotation.*;
                @RestController public class Both implements Plugin {
                  @org.springframework.beans.factory.annotation.Autowired
                  dev.mortise.spring.web.Shop.Desk desk;
                  java.util.function.Supplier<Value> word;
                  public void configure(Definitions plugin) {
                    word = plugin.name("both").option("word", Value.of("hello"), "");
                  }
                  public void initialize(Context context) { desk.notes().add("initialized"); }
                  @GetMapping("/both") String get() { return word.get().asString(); }
                }
                """)
            .service(Plugin.class.getName(), "p.both.Both")
            .attribute("Mortise-Components", "p.both");
    assertThat(shop.deploy("both", jar)).isEmpty();

    shop.host.setOptions(Map.of("both.word", Value.of("bye")));

    assertThat(shop.get("/both")).isEqualTo("200 bye");
    assertThat(shop.desk.notes).containsExactly("initialized", "initialized");
  }
}
