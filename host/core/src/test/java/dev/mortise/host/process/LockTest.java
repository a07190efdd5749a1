package dev.mortise.host.process;

import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.eventually;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Context;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.SharedLock;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.Rig;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CyclicBarrier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LockTest {
  @RegisterExtension final Rig rig = new Rig();

  private final List<String> log = new CopyOnWriteArrayList<>();

  @BeforeEach
  void start() {
    rig.live(rig.builder().defaultScheduler("ssm.simulated"));
  }

  private static void all(Context main, List<PluginProcess> processes) {
    processes.forEach(
        process -> assertThat(main.await(process.join())).isEqualTo(ProcessState.ZOMBIE));
  }

  @Test
  void aLockPassesToTheNextRequesterAndEndsWithItsHolder() {
    rig.run(
        main -> {
          PluginProcess target =
              main.spawn(
                  "target",
                  p -> {
                    p.sleep(ofSeconds(1));
                    log.add("target at " + ofNanos(p.now()));
                  });
          List<PluginProcess> holders =
              Stream.of("first", "second")
                  .map(
                      name ->
                          main.spawn(
                              name,
                              p -> {
                                assertThat(p.await(target.lock())).isPresent();
                                p.await(target.lock()).orElseThrow().close();
                                log.add(name + " holds it " + target.state());
                                p.sleep(ofSeconds(5));
                              }))
                  .toList();
          all(main, holders);
          all(main, List.of(target));
          assertThat(main.await(target.lock())).isEmpty();
          assertThat(main.await(main.currentProcess().orElseThrow().lock())).isEmpty();
        });

    assertThat(log)
        .containsExactly("first holds it LOCKED", "second holds it LOCKED", "target at PT10S");
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void aRingOfLocksRaisesInOneProcessAndAllGoOn(int size) {
    rig.context = null;
    rig.live(rig.builder());
    rig.run(
        main -> {
          List<PluginProcess> ring = new CopyOnWriteArrayList<>();
          CyclicBarrier together = new CyclicBarrier(size);
          for (int i = 0; i < size; i++) {
            int next = (i + 1) % size;
            ring.add(
                main.newProcess("p" + i)
                    .scheduler(main.scheduler("run.parallel"))
                    .kernel(
                        main.newKernel(
                            p -> {
                              eventually(() -> ring.size() == size);
                              together.await();
                              try {
                                // A hard wait is no safe point, so each is still running when the
                                // last one asks.
                                p.await(ring.get(next).lock(), Wait.HARD).ifPresent(Guard::close);
                              } catch (PluginException e) {
                                log.add(e.reason());
                              }
                            }))
                    .start());
          }
          all(main, ring);
        });

    assertThat(log)
        .singleElement()
        .asString()
        .contains("deadlock", "'p0' would wait for", "'p1' would wait for");
  }

  @Test
  void twoHoldersThatWantEachOthersProcessAreADeadlock() {
    rig.run(
        main -> {
          List<PluginProcess> held =
              List.of(main.newProcess("a").create(), main.newProcess("b").create());
          all(
              main,
              IntStream.range(0, 2)
                  .mapToObj(
                      i ->
                          main.spawn(
                              "holder" + i,
                              p -> {
                                p.await(held.get(i).lock());
                                p.sleep(ofSeconds(1));
                                try {
                                  p.await(held.get(1 - i).lock());
                                  log.add("got both");
                                } catch (PluginException e) {
                                  log.add(e.reason());
                                }
                              }))
                  .toList());
        });

    assertThat(log)
        .hasSize(2)
        .endsWith("got both")
        .first()
        .asString()
        .contains("'holder1' would wait for 'holder0' would wait for 'holder1'");
  }

  @Test
  void readersShareAndDoNotOvertakeAWaitingWriter() {
    SharedLock lock = rig.context.newSharedLock();
    rig.run(
        main ->
            all(
                main,
                Stream.of("read1", "read2", "write", "read3")
                    .map(
                        name ->
                            main.spawn(
                                name,
                                p -> {
                                  try (Guard guard =
                                      p.await(name.equals("write") ? lock.write() : lock.read())) {
                                    log.add(name + " at " + ofNanos(p.now()).toSeconds());
                                    p.sleep(ofSeconds(1));
                                  }
                                }))
                    .toList()));

    assertThat(log).containsExactly("read1 at 0", "read2 at 0", "write at 1", "read3 at 2");
  }

  @Test
  void nestingNeverHangsAndTerminationCutsAWaitShort() {
    SharedLock lock = rig.context.newSharedLock();
    rig.run(
        main -> {
          try (Guard write = main.await(lock.write());
              Guard again = main.await(lock.write());
              Guard read = main.await(lock.read())) {
            log.add("nested");
          }
          main.await(lock.read());
          assertFailure(() -> main.await(lock.write()), "would wait for itself");
          PluginProcess writer = main.spawn("writer", p -> p.await(lock.write()));
          PluginProcess reader = main.spawn("reader", p -> p.await(lock.read()));
          main.sleep(ofSeconds(1));
          assertThat(writer.waitingFor().orElseThrow()).contains("held by process 'main'");
          writer.terminate();
          all(main, List.of(writer, reader));
        });

    assertThat(log).containsExactly("nested");
  }
}
