package dev.mortise.cli;

import static dev.mortise.cli.TestRepository.dependency;
import static dev.mortise.cli.TestRepository.needs;
import static dev.mortise.cli.TestRepository.pom;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InstallFromFileTest extends Installs {
  private static final byte[] TAX = provider("tax", "1.0").bytes();

  private String saved(byte[] zip) throws IOException {
    return Files.write(home.resolve("tax-1.0.zip"), zip).toString();
  }

  /** Returns the first entry's record in a ZIP's central directory. */
  private static ByteBuffer firstEntry(byte[] zip) {
    int start = new String(zip, ISO_8859_1).indexOf("PK\1\2");
    return ByteBuffer.wrap(zip, start, zip.length - start).slice().order(LITTLE_ENDIAN);
  }

  private static JarBuilder builtByMaven() {
    return provider("tax", "1-SNAPSHOT")
        .resource(
            "META-INF/maven/g/tax/pom.xml",
            pom("g:tax:1-SNAPSHOT", needs(dependency("g:rates:1", ""))))
        .resource(
            "META-INF/maven/g/tax/pom.properties", "groupId=g\nartifactId=tax\nversion=1-SNAPSHOT");
  }

  @Test
  void aJarBringsTheJarsOfItsClassPath() throws IOException {
    built("my libs/a.jar", new JarBuilder().attribute("Class-Path", "b.jar"));
    built("my libs/b.jar", new JarBuilder());
    built("../c.jar", new JarBuilder());
    JarBuilder tax =
        provider("tax", "1.0").attribute("Class-Path", ". my%20libs/a.jar ../c.jar gone.jar");

    assertThat(done("install", built("tax.jar", tax))).contains("names gone.jar");
    assertThat(installed())
        .containsExactly("tax/lib/c.jar", "tax/my libs/a.jar", "tax/my libs/b.jar", "tax/tax.jar");
  }

  @Test
  void aJarBringsTheLibrariesOfThePomInIt() throws IOException {
    central.library("g:rates:1", "");

    done("install", built("tax.jar", builtByMaven()));

    assertThat(installed()).containsExactly("tax/lib/rates-1.jar", "tax/tax.jar");
  }

  @Test
  void aJarThatHoldsItsLibrariesBringsNoMore() throws IOException {
    done(
        "install",
        built("tax.jar", builtByMaven().resource("lib/r.jar", new JarBuilder().bytes())));

    assertThat(installed()).containsExactly("tax/tax.jar");
  }

  @Test
  void librariesCanBeDeclined() throws IOException {
    done("install", "--no-libraries", built("tax.jar", builtByMaven()));

    assertThat(installed()).containsExactly("tax/tax.jar");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "tax-1.0/", "dist\\tax\\"})
  void aZipIsUnpackedWithoutItsTopFolders(String top) throws IOException {
    Map<String, byte[]> entries =
        Map.of(
            top + "tax.jar",
            TAX,
            top + "lib/r.jar",
            new JarBuilder().bytes(),
            top + "rates.csv",
            new byte[3],
            "__MACOSX/._tax.jar",
            new byte[1]);

    assertThat(output("install", saved(zip(entries))))
        .isEqualTo("installed tax 1.0 in plugins/tax-1.0");
    assertThat(installed())
        .containsExactly("tax-1.0/lib/r.jar", "tax-1.0/rates.csv", "tax-1.0/tax.jar");
  }

  @ParameterizedTest
  @ValueSource(strings = {"../../../../out.txt", "a\\..\\..\\..\\..\\..\\out.txt", "ABSOLUTE"})
  void aZipCannotWriteOutsideItsFolder(String name) throws IOException {
    String entry = name.replace("ABSOLUTE", directory.resolve("out.txt").toString());

    refused(
        1,
        List.of("install", saved(zip(Map.of("tax.jar", TAX, entry, new byte[1])))),
        entry + " leads outside");
  }

  @Test
  void aLinkInAZipLeadsNowhere() throws IOException {
    byte[] zip =
        zip(Map.of("a", directory.toString().getBytes(UTF_8), "a/out.txt", TAX, "tax.jar", TAX));
    // Made on Unix, with the mode of a link.
    firstEntry(zip).put(5, (byte) 3).putInt(38, 0xa1ff0000);

    refused(1, List.of("install", saved(zip)), "a/out.txt clashes");
  }

  @Test
  void aZipHasASizeLimit() throws IOException {
    Files.writeString(
        directory.resolve("mortise.json"), "{\"version\": 1, \"limits\": {\"jarBytes\": 100000}}");
    byte[] zip = zip(Map.of("a", new byte[60_000], "b", new byte[60_000], "tax.jar", TAX));

    refused(1, List.of("install", saved(zip)), "tax-1.0.zip", "100000 bytes (jarBytes)");
  }

  @Test
  void aZipHasALimitOfEntries() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.setLevel(0);
      for (int i = 0; i <= 100_000; i++) {
        zip.putNextEntry(new ZipEntry(i + "/"));
      }
    }

    refused(1, List.of("install", saved(bytes.toByteArray())), "limit of 100000 entries");
  }

  @Test
  void anEntryThatUnderstatesItsSizeIsRefused() throws IOException {
    byte[] zip = zip(Map.of("a", new byte[1_000_000], "tax.jar", TAX));
    firstEntry(zip).putInt(24, 10);

    refused(1, List.of("install", saved(zip)), "tax-1.0.zip", "a is larger than it says");
  }

  @Test
  void aDamagedEntryIsRefused() throws IOException {
    byte[] zip = zip(Map.of("a", new byte[10], "tax.jar", TAX));
    firstEntry(zip).putInt(16, 1);

    refused(1, List.of("install", saved(zip)), "tax-1.0.zip", "a does not match its checksum");
  }

  @Test
  void aZipWithNoJarInItsPlaceIsRefused() throws IOException {
    byte[] zip = zip(Map.of("notes.txt", new byte[1], "deep/tax.jar", TAX));

    refused(1, List.of("install", saved(zip)), "tax-1.0.zip holds no plugin");
  }

  @Test
  void aFileThatIsNotThereIsWrongUsage() throws IOException {
    refused(2, List.of("install", "--plugins", "new/folder", "tax.jar"), "tax.jar is neither");
  }
}
