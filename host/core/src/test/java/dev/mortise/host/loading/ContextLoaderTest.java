package dev.mortise.host.loading;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ContextLoaderTest {
  @RegisterExtension final Rig rig = new Rig();

  @Test
  void jaxbIsNotFoundOnTheCommonPoolButIsInEachWayThatTheManualGives() throws IOException {
    JarBuilder jar =
        JarBuilder.plugin(
            "xml",
            """
            plugin.function("get", "-> STR", (c, a) -> {
              ExecutorService own = Executors.newSingleThreadExecutor();
              try {
                return Value.of(List.of(
                    on(ForkJoinPool.commonPool(), Main::bind), c.await(c.offload(Main::bind)),
                    on(own, Main::bind), on(ForkJoinPool.commonPool(), Main::bindWithLoader)).toString());
              } finally { own.shutdown(); } });
            """,
            """
            public static class Order {}
            static String on(Executor executor, Callable<String> work) throws Exception {
              FutureTask<String> task = new FutureTask<>(work); executor.execute(task); return task.get(); }
            static String bind() {
              try { jakarta.xml.bind.JAXBContext.newInstance(Order.class); return "found"; }
              catch (jakarta.xml.bind.JAXBException e) { return "missing"; } }
            static String bindWithLoader() {
              ClassLoader outer = Thread.currentThread().getContextClassLoader();
              Thread.currentThread().setContextClassLoader(Main.class.getClassLoader());
              try { return bind(); } finally { Thread.currentThread().setContextClassLoader(outer); } }
            """);
    Path lib = Files.createDirectories(rig.folder.resolve("xml/lib"));
    for (String name :
        List.of(
            "jakarta.xml.bind-api.jar",
            "jakarta.activation-api.jar",
            "jaxb-runtime.jar",
            "jaxb-core.jar",
            "istack-commons-runtime.jar")) {
      jar.against(Files.copy(Path.of("target/central", name), lib.resolve(name)));
    }
    rig.drop("xml/xml.jar", jar);

    assertThat(rig.start().submit("xml.get").join().asString())
        .isEqualTo("[missing, found, found, found]");
  }
}
