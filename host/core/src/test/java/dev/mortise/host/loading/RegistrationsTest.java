package dev.mortise.host.loading;

import static dev.mortise.host.Rig.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Rig;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.ProxySelector;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Security;
import java.util.logging.Logger;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Isolated
class RegistrationsTest {
  private static final Path BOUNCY_CASTLE = Path.of("target/central/bcprov-jdk18on.jar");
  private static final String ADD =
      "java.security.Security.addProvider(new"
          + " org.bouncycastle.jce.provider.BouncyCastleProvider());";
  private static final String REMOVE = "java.security.Security.removeProvider(\"BC\");";
  private static final String SET_PROXY =
      """
      java.net.ProxySelector.setDefault(new java.net.ProxySelector() {
        public List<java.net.Proxy> select(java.net.URI u) { return List.of(java.net.Proxy.NO_PROXY); }
        public void connectFailed(java.net.URI u, java.net.SocketAddress a, java.io.IOException e) {} });
      """;
  private static final String ADD_BEAN =
      "java.lang.management.ManagementFactory.getPlatformMBeanServer().registerMBean(new Count(),"
          + " new javax.management.ObjectName(\"left:type=Count\"));";

  @RegisterExtension final Rig rig = new Rig();

  private static JarBuilder plugin(int version, String start, String stop) {
    return JarBuilder.plugin(
            "left",
            """
            plugin.function("get", "-> STR", (c, a) -> Value.of(
                "" + java.security.MessageDigest.getInstance("TIGER", "BC").digest().length));
            """,
            """
            public interface CountMBean { int getCount(); }
            public static class Count implements CountMBean { public int getCount() { return 1; } }
            public static class Texts extends ListResourceBundle {
              protected Object[][] getContents() { return new Object[0][]; } }
            public void start(Context c) throws Exception { %s }
            public void stop(Context c) throws Exception { %s }
            """
                .formatted(start, stop))
        .against(BOUNCY_CASTLE)
        .resource("version", "" + version);
  }

  private void start(String start, String stop, boolean isExclusive) throws IOException {
    if (start.contains(ADD)) {
      Files.copy(BOUNCY_CASTLE, Files.createDirectory(rig.folder.resolve("left")).resolve("b.jar"));
    }
    rig.drop("left/left.jar", plugin(1, start, stop));
    rig.start(isExclusive ? rig.builder().exclusive("left") : rig.builder());
  }

  private void upgrade(String start, String stop) {
    rig.drop("left/left.jar", plugin(2, start, stop));
    rig.host.rescan();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", REMOVE})
  void aSecurityProviderThatGoesWithTheOldVersionIsNamed(String stop) throws IOException {
    start(ADD, stop, false);

    upgrade(ADD, stop);

    assertThat(Security.getProvider("BC")).isNull();
    assertThat(rig.warnings).singleElement().asString().contains("'BC'", "left", "exclusive");
  }

  @Test
  void anExclusivePluginGetsItsOwnSecurityProviderAfterAnUpgrade() throws IOException {
    start(ADD, "", true);
    Object first = Security.getProvider("BC");

    upgrade(ADD, "");

    assertThat((Object) Security.getProvider("BC")).isNotSameAs(first);
    assertThat(rig.get("left")).isEqualTo("24");
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void aFailedExclusiveUpgradePutsTheOldSecurityProviderBack() throws IOException {
    start(ADD, "", true);
    Object first = Security.getProvider("BC");

    upgrade(ADD + "throw new IllegalStateException();", "");

    assertThat((Object) Security.getProvider("BC")).isSameAs(first);
  }

  @Test
  void anExclusivePluginRegistersItsMBeanAgainAndUnloadingRemovesIt() throws Exception {
    ObjectName name = new ObjectName("left:type=Count");
    start(ADD_BEAN, "", true);
    ClassLoader first = ManagementFactory.getPlatformMBeanServer().getClassLoaderFor(name);

    upgrade(ADD_BEAN, "");
    assertThat(ManagementFactory.getPlatformMBeanServer().getClassLoaderFor(name))
        .isNotSameAs(first);
    rig.host.unload("left");

    assertThat(ManagementFactory.getPlatformMBeanServer().isRegistered(name)).isFalse();
  }

  @Test
  void anUpgradeThatFailsOnAnMBeansNameAdvisesExclusive() throws IOException {
    start(ADD_BEAN, "", false);

    upgrade(ADD_BEAN, "");

    assertThat(rig.status("left").reason().orElseThrow()).contains("left:type=Count", "exclusive");
  }

  @Test
  void theApplicationsDefaultComesBackAfterTwoVersionsReplacedIt() throws IOException {
    ProxySelector original = ProxySelector.getDefault();
    start(SET_PROXY, "", false);

    upgrade(SET_PROXY, "");
    assertThat(ProxySelector.getDefault()).isNotSameAs(original);
    eventually(() -> rig.host.findLeaks().isEmpty());
    rig.host.unload("left");

    assertThat(ProxySelector.getDefault()).isSameAs(original);
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void aFailedUpgradeLeavesTheOldVersionsDefault() throws IOException {
    start(SET_PROXY, "", false);
    ProxySelector first = ProxySelector.getDefault();

    upgrade(SET_PROXY + "throw new IllegalStateException();", "");
    rig.drop("left/left.jar", plugin(1, SET_PROXY, ""));
    rig.host.rescan();

    assertThat(ProxySelector.getDefault()).isSameAs(first);
  }

  @Test
  void aDefaultThatTheOldVersionsStopTakesFromTheNewOneIsNamed() throws IOException {
    String set = "java.net.Authenticator.setDefault(new java.net.Authenticator() {});";
    String clear = "java.net.Authenticator.setDefault(null);";
    start(set, clear, false);

    upgrade(set, clear);

    assertThat(rig.warnings).singleElement().asString().contains("Authenticator", "exclusive");
  }

  @Test
  void nothingThatAPluginLeftInARegistryKeepsItInMemory() throws IOException {
    Logger logger = Logger.getLogger("left");
    start(
        ADD_BEAN
            + """
            java.security.Security.addProvider(new java.security.Provider("left", "1", "") {});
            java.net.Authenticator.setDefault(new java.net.Authenticator() {});
            java.net.CookieHandler.setDefault(new java.net.CookieManager() {});
            javax.net.ssl.HttpsURLConnection.setDefaultHostnameVerifier((name, session) -> false);
            Thread.setDefaultUncaughtExceptionHandler((thread, thrown) -> {});
            java.util.logging.Logger.getLogger("left").addHandler(new java.util.logging.StreamHandler() {});
            java.util.logging.Logger.getLogger("left").setFilter(record -> true);
            java.beans.Introspector.getBeanInfo(Count.class).getPropertyDescriptors();
            ResourceBundle.getBundle(Texts.class.getName());
            """,
        "",
        false);
    assertThat(logger.getHandlers()).hasSize(1);

    rig.host.unload("left");

    eventually(() -> rig.host.findLeaks().isEmpty());
    assertThat(logger.getHandlers()).isEmpty();
    assertThat(rig.warnings).isEmpty();
  }
}
