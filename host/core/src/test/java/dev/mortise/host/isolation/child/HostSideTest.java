package dev.mortise.host.isolation.child;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HostSideTest {
  /** Install ends a child as soon as it has the declarations, perhaps before its answer is read. */
  @Test
  void aChildThatIsLetGoWhileItDeclaresEndsQuietly(@TempDir Path folder) throws Exception {
    List<Throwable> uncaught = new CopyOnWriteArrayList<>();
    ThreadGroup child =
        new ThreadGroup("child") {
          @Override
          public void uncaughtException(Thread thread, Throwable thrown) {
            uncaught.add(thrown);
          }
        };
    HostSide side = new HostSide(folder.resolve("child"), folder.resolve("host"));
    side.close();

    Thread main = new Thread(child, side::start);
    main.start();
    main.join();
    await().until(() -> child.activeCount() == 0);

    assertThat(uncaught).isEmpty();
  }
}
