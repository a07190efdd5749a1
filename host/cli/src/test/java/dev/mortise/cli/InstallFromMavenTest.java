package dev.mortise.cli;

import static dev.mortise.cli.TestRepository.dependency;
import static dev.mortise.cli.TestRepository.needs;
import static dev.mortise.cli.TestRepository.pom;
import static dev.mortise.cli.TestRepository.stem;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.sonatype.plexus.components.cipher.DefaultPlexusCipher;

class InstallFromMavenTest extends Installs {
  private static final String TAX = "com.acme:tax:1.0";

  @Test
  void aPluginRunsWithItsLibraryAndOnlyProgressIsPrinted() throws IOException {
    JarBuilder rates =
        new JarBuilder().source("q.Rates", "public class Rates { public static int vat = 19; }");
    central.deploy("com.acme:rates:2", rates, "");
    central.deploy(
        TAX,
        JarBuilder.plugin(
                "tax", "plugin.function(\"vat\", \"-> INT\", (c, a) -> Value.of(q.Rates.vat));")
            .against(Path.of(built("rates.jar", rates))),
        needs(dependency("com.acme:rates:2", "")));
    String url = central.serve();
    settings(url, "");

    Child.Result result = mortise("install", TAX);

    assertThat(result.out()).as("%s", result).isEqualTo("installed tax in plugins/tax-1.0\n");
    assertThat(result.err().lines())
        .allMatch(line -> line.matches("mortise: (downloading|got) .*"))
        .anyMatch(line -> line.contains("rates-2.jar from " + url));
    assertThat(answer("tax.vat")).isEqualTo("19");
  }

  @Test
  void onlyRunTimeLibrariesAreInstalledInTheVersionsOfThePluginsBuild() throws IOException {
    central.library("g:deep:2", "");
    central.library("g:late:1", "");
    central.library(
        "g:direct:1",
        needs(
            dependency("g:deep:1", ""),
            dependency("g:lent:1", ""),
            dependency("g:unwanted:1", ""),
            dependency("g:extra:1", "<optional>true</optional>"),
            dependency("dev.mortise:mortise-api:0.2.0", "")));
    central.deploy(
        TAX,
        provider("tax", "1.0"),
        "<dependencyManagement>"
            + needs(dependency("g:deep:2", ""))
            + "</dependencyManagement>"
            + needs(
                dependency(
                    "g:direct:1",
                    "<exclusions><exclusion><groupId>g</groupId><artifactId>unwanted</artifactId>"
                        + "</exclusion></exclusions>"),
                dependency("g:late:1", "<scope>runtime</scope>"),
                dependency("g:lent:1", "<scope>provided</scope>"),
                dependency("g:tests:1", "<scope>test</scope>"),
                dependency("g:maybe:1", "<optional>true</optional>"),
                dependency("dev.mortise:mortise-api:0.2.0", "")));

    done("install", TAX);

    assertThat(installed())
        .containsExactly(
            "tax-1.0/lib/deep-2.jar",
            "tax-1.0/lib/direct-1.jar",
            "tax-1.0/lib/late-1.jar",
            "tax-1.0/tax-1.0.jar");
  }

  @Test
  void librariesOfOneNameAreKeptApartByGroupAndClassifier() throws IOException {
    central.library("one:core:1", "");
    central.library("two:core:1", "");
    central.put(stem("two:core:1") + "-linux.jar", new JarBuilder().bytes());
    central.deploy(
        TAX,
        new JarBuilder(),
        needs(
            dependency("one:core:1", ""),
            dependency("two:core:1", ""),
            dependency("two:core:1", "<classifier>linux</classifier>")));
    central.put(stem(TAX) + "-eu.jar", provider("tax", "1.0").bytes());

    done("install", "com.acme:tax:jar:eu:1.0");

    assertThat(installed())
        .containsExactly(
            "tax-1.0-eu/lib/core-1-linux.jar",
            "tax-1.0-eu/lib/core-1.jar",
            "tax-1.0-eu/lib/two.core-1.jar",
            "tax-1.0-eu/tax-1.0-eu.jar");
  }

  @Test
  void aLibraryWithNoPomAndOneThatIsAPluginAreWarnedOf() throws IOException {
    central.put(stem("g:bare:1") + ".jar", new JarBuilder().bytes());
    central.deploy("g:money:1", provider("money", "1"), "");
    central.deploy(
        TAX,
        provider("tax", "1.0"),
        needs(dependency("g:bare:1", ""), dependency("g:money:1", "")));

    assertThat(done("install", TAX))
        .contains("g:bare:jar:1 has no POM", "g:money:jar:1, which is a plugin");
    assertThat(installed()).containsExactly("tax-1.0/lib/bare-1.jar", "tax-1.0/tax-1.0.jar");
  }

  @Test
  void aSnapshotIsAlwaysTheNewestBuild() throws IOException {
    for (int build = 1; build <= 2; build++) {
      String stem = "com/acme/tax/1-SNAPSHOT/tax-1-20260101.00000" + build + "-" + build;
      company.put(stem + ".jar", provider("tax", "1-SNAPSHOT", "build " + build).bytes());
      company.put(stem + ".pom", pom("com.acme:tax:1-SNAPSHOT", ""));
      company.put(
          "com/acme/tax/1-SNAPSHOT/maven-metadata.xml",
          """
          <metadata><versioning><lastUpdated>2026010100000#</lastUpdated><snapshot>
          <timestamp>20260101.00000#</timestamp><buildNumber>#</buildNumber>
          </snapshot></versioning></metadata>
          """
              .replace("#", "" + build));

      done("install", "--repository", company.folder.toString(), "com.acme:tax:1-SNAPSHOT");

      assertThat(answer("tax.get")).isEqualTo("build " + build);
    }
    assertThat(installed()).containsExactly("tax_1-SNAPSHOT/tax-1-SNAPSHOT.jar");
  }

  @Test
  void aRangeGivesItsHighestVersion() {
    central.deploy("com.acme:tax:1.5", provider("tax", "1.5"), "");
    central.put(
        "com/acme/tax/maven-metadata.xml",
        "<metadata><versioning><versions><version>1.0</version><version>1.5</version>"
            + "<version>2.0</version></versions></versioning></metadata>");

    done("install", "com.acme:tax:[1,2)");

    assertThat(answer("tax.get")).isEqualTo("1.5");
  }

  @Test
  void coordinatesCanNameAZip() throws IOException {
    central.put(stem(TAX) + ".zip", zip(Map.of("tax.jar", provider("tax", "1.0").bytes())));

    done("install", "com.acme:tax:zip:1.0");

    assertThat(installed()).containsExactly("tax-1.0/tax.jar");
  }

  @Test
  void givenRepositoriesComeBeforeTheDefaultOne() throws IOException {
    String needsRates = needs(dependency("g:rates:1", ""));
    central.deploy(TAX, provider("tax", "1.0", "default"), needsRates);
    central.library("g:rates:1", "");
    company.deploy(TAX, provider("tax", "1.0", "given"), needsRates);

    done("install", "--repository", company.serve(), TAX);

    assertThat(answer("tax.get")).isEqualTo("given");
    assertThat(installed()).contains("tax-1.0/lib/rates-1.jar");
  }

  @Test
  void onlyActiveProfilesAddTheirRepositories() throws IOException {
    TestRepository idle = new TestRepository(home.resolve("idle"));
    TestRepository byJdk = new TestRepository(home.resolve("byJdk"));
    idle.deploy(TAX, provider("tax", "1.0", "idle"), "");
    central.deploy(TAX, provider("tax", "1.0", "default"), "");
    company.deploy(TAX, provider("tax", "1.0", "active"), needs(dependency("g:rates:1", "")));
    byJdk.library("g:rates:1", "");
    settings(
        "<profiles>"
            + profile("active", "", company)
            + profile("byJdk", "<activation><jdk>[17,)</jdk></activation>", byJdk)
            + profile("idle", "", idle)
            + "</profiles><activeProfiles><activeProfile>active</activeProfile></activeProfiles>");

    done("install", TAX);

    assertThat(answer("tax.get")).isEqualTo("active");
    assertThat(installed()).contains("tax-1.0/lib/rates-1.jar");
  }

  private static String profile(String id, String more, TestRepository repository) {
    return "<profile><id>%s</id>%s<repositories><repository><id>%s</id><url>%s</url></repository></repositories></profile>"
        .formatted(id, more, id, repository.folder.toUri());
  }

  @Test
  void aServersEncryptedPasswordAndHeadersAreSent() throws Exception {
    DefaultPlexusCipher cipher = new DefaultPlexusCipher();
    Files.writeString(
        home.resolve(".m2/settings-security.xml"),
        "<settingsSecurity><master>"
            + cipher.encryptAndDecorate("master", "settings.security")
            + "</master></settingsSecurity>");
    settings(
        "<servers><server><id>acme</id><username>ada</username><password>"
            + cipher.encryptAndDecorate("s3cret", "master")
            + "</password><configuration><httpHeaders><property><name>Token</name>"
            + "<value>t0ken</value></property></httpHeaders></configuration></server></servers>");
    company.deploy(TAX, provider("tax", "1.0"), "");
    String url =
        company.serve(
            exchange ->
                !"t0ken".equals(exchange.getRequestHeaders().getFirst("Token"))
                    || demandsLogin(exchange, "ada:s3cret"));

    assertThat(done("install", "--repository", "acme::" + url, TAX))
        .doesNotContain("s3cret", "t0ken");
    assertThat(answer("tax.get")).isEqualTo("1.0");
  }

  private static boolean demandsLogin(HttpExchange exchange, String login) throws IOException {
    String expected = "Basic " + Base64.getEncoder().encodeToString(login.getBytes(UTF_8));
    if (expected.equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
      return false;
    }
    exchange.getResponseHeaders().add("WWW-Authenticate", "Basic realm=\"test\"");
    exchange.sendResponseHeaders(401, -1);
    return true;
  }

  @Test
  void aRefusedLoginIsReportedWithoutThePassword() throws IOException {
    settings(
        central.serve(exchange -> demandsLogin(exchange, "ada:right")),
        "<servers><server><id>mirror</id><username>ada</username><password>s3cret</password>"
            + "</server></servers>");

    assertThat(refused(1, List.of("install", TAX), TAX, "401").err()).doesNotContain("s3cret");
  }

  @Test
  void requestsGoThroughTheProxy() throws IOException {
    company.deploy(TAX, provider("tax", "1.0"), "");
    company.serve();
    String url = central.serve();
    settings(
        url,
        "<proxies><proxy><host>localhost</host><port>"
            + company.port()
            + "</port></proxy></proxies>");

    done("install", TAX);

    assertThat(company.requests).contains(url + "/" + stem(TAX) + ".jar");
    assertThat(central.requests).isEmpty();
  }

  @Test
  void offlineOnlyTheLocalRepositoryOfTheGivenSettingsIsUsed() throws IOException {
    company.deploy(TAX, provider("tax", "1.0"), "");
    Path given =
        Files.move(
            settings(
                central.serve(),
                "<offline>true</offline><localRepository>${user.home}/company</localRepository>"),
            home.resolve("given.xml"));
    settings("");

    done("install", "--settings", given.toString(), TAX);
    refused(1, List.of("install", "--settings", given.toString(), "g:other:1"), "offline");

    assertThat(answer("tax.get")).isEqualTo("1.0");
    assertThat(central.requests).isEmpty();
  }

  @Test
  void aWrongChecksumOfALibraryIsAnError() throws IOException {
    central.library("g:rates:1", "");
    Files.writeString(central.folder.resolve(stem("g:rates:1") + ".jar.sha1"), "0".repeat(40));
    central.deploy(TAX, provider("tax", "1.0"), needs(dependency("g:rates:1", "")));
    settings(central.serve(), "");

    refused(1, List.of("install", TAX), "g:rates:jar:1", "Checksum validation failed");
  }

  @Test
  void aMissingChecksumIsAnError() throws IOException {
    central.deploy(TAX, provider("tax", "1.0"), "");
    Files.delete(central.folder.resolve(stem(TAX) + ".jar.sha1"));

    refused(1, List.of("install", TAX), "no checksums available");
  }

  @Test
  void aMirrorOfEverythingInMavensOwnSettingsReplacesAGivenRepository() throws IOException {
    central.deploy(TAX, provider("tax", "1.0"), "");
    Files.writeString(
        Files.createDirectory(home.resolve("conf")).resolve("settings.xml"),
        "<settings><mirrors><mirror><id>all</id><mirrorOf>*</mirrorOf><url>"
            + central.folder.toUri()
            + "</url></mirror></mirrors></settings>");

    assertThat(done("install", "--repository", company.serve(), TAX))
        .contains("puts the mirror all in place of");
    assertThat(company.requests).isEmpty();
  }

  @Test
  void theOfflineOptionKeepsOffTheNetwork() throws IOException {
    settings(central.serve(), "");

    refused(1, List.of("install", "--offline", TAX), "offline");
    assertThat(central.requests).isEmpty();
  }

  @Test
  void anUnknownArtifactIsAFailureThatNamesTheRepository() throws IOException {
    Child.Result result =
        refused(1, List.of("install", "--json", TAX), TAX, central.folder.toString());

    assertThat(json(result.out()).at("/error/message").asText()).contains("cannot be fetched");
  }

  @Test
  void brokenSettingsAreNamedWithTheirLineAndNotQuoted() throws IOException {
    settings("\n<servers><server><password>s3cret</passwort></server></servers>");

    assertThat(refused(2, List.of("install", TAX), "settings.xml:2").err())
        .doesNotContain("s3cret");
  }

  @Test
  void aLoginInARepositorysUrlIsRefusedAndNotRepeated() throws IOException {
    String url = company.serve().replace("://", "://ada:s3cret@");

    assertThat(refused(2, List.of("install", "--repository", url, TAX), "<server>").err())
        .doesNotContain("s3cret");
  }
}
