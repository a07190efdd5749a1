package dev.mortise.ssm;

import static java.time.Duration.ofDays;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.PluginException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EngineTest {
  @AutoClose private final Engine engine = new Engine(2_000_000);

  private final ScheduledLong x = engine.newLong("x", 0);
  private final List<String> log = new ArrayList<>();

  private void runOut() {
    while (engine.tick()) {}
  }

  private static void assertRaises(Interruption interruption, Runnable action) {
    assertThatThrownBy(action::run)
        .isInstanceOfSatisfying(
            PluginException.class, e -> assertThat(e.interruption()).isEqualTo(interruption));
  }

  private void watch(ScheduledLong variable) {
    engine.enter(
        ssm -> {
          while (true) {
            ssm.await(variable);
            log.add(variable.get() + "@" + ssm.now());
          }
        });
    engine.tick();
  }

  @ParameterizedTest
  @ValueSource(longs = {0, -1, Long.MIN_VALUE, ModelTime.NEVER - 5, ModelTime.NEVER})
  void aDelayToNowThePastOrNeverIsInvalidAtOnceAndChangesNothing(long delay) {
    engine.setNow(5);
    x.after(1, 7);

    assertRaises(Interruption.INVALID_TIME, () -> x.after(delay, 9));

    runOut();
    assertThat(List.of(x.get(), engine.now())).containsExactly(7L, 6L);
    assertRaises(Interruption.INVALID_TIME, () -> x.after(ofDays(1_000_000), 9));
  }

  @Test
  void timeMovesOnlyForwardAndNotPastAnUpdate() {
    x.after(10, 1);

    assertRaises(Interruption.INVALID_TIME, () -> engine.setNow(0));
    assertRaises(Interruption.NOT_READY, () -> engine.setNow(11));
    x.cancel();
    assertRaises(Interruption.INVALID_TIME, () -> engine.setNow(ModelTime.NEVER));
    assertThat(engine.tick()).isFalse();
    assertThat(List.of(x.lastUpdated(), x.pendingTime(), engine.nextEventTime()))
        .containsOnly(ModelTime.NEVER);
    assertThat(x.isUpdatedNow()).isFalse();
  }

  @Test
  void anInputThatWakesNobodyStillHasItsInstantAlsoWhenAnUpdateIsDueThen() {
    ScheduledLong unwatched = engine.newLong("", 0);
    watch(x);
    x.after(10, 1);

    engine.setNow(4);
    unwatched.set(1);
    engine.tick();
    assertThat(engine.now()).isEqualTo(4);
    engine.setNow(10);
    unwatched.set(2);
    engine.tick();

    assertThat(log).containsExactly("1@10");
  }

  @Test
  void aWriteToAVariableWithAPendingUpdateHidesNoOther() {
    ScheduledLong y = engine.newLong("y", 0);
    x.after(5, 1);
    y.after(6, 2);

    engine.setNow(5);
    x.set(9);
    runOut();

    assertThat(List.of(x.get(), y.get())).containsExactly(1L, 2L);
  }

  @Test
  void aDroppedVariableKeepsItsUpdateAndACancelledValueIsLetGo() {
    Object value = new Object();
    WeakReference<Object> pending = new WeakReference<>(value);
    Scheduled<Object> kept = engine.newVariable("", "");
    kept.after(1, value);
    kept.cancel();
    engine.newEvent("").after(3);
    value = null;

    await()
        .until(
            () -> {
              System.gc();
              return pending.refersTo(null);
            });
    assertThat(engine.nextEventTime()).isEqualTo(3);
    assertThat(kept.get()).isEqualTo("");
  }

  @Test
  void aVariableWhoseUpdateHasLandedOrWasCancelledIsLetGo() {
    PureEvent landed = engine.newEvent("");
    PureEvent cancelled = engine.newEvent("");
    landed.after(1);
    cancelled.after(1);
    cancelled.cancel();
    x.after(1, 7);
    List<WeakReference<?>> dropped =
        List.of(new WeakReference<>(landed), new WeakReference<>(cancelled));
    landed = null;
    cancelled = null;
    runOut();

    await()
        .until(
            () -> {
              System.gc();
              return dropped.stream().allMatch(variable -> variable.refersTo(null));
            });
    assertThat(x.get()).isEqualTo(7);
  }

  @Test
  void valuesHave64BitsAndAVariableTakesAnyNumberOfWaiters() {
    for (int i = 0; i < 300; i++) {
      watch(x);
    }
    x.post(Long.MIN_VALUE);
    engine.tick();

    assertThat(log).hasSize(300).containsOnly(Long.MIN_VALUE + "@1");
  }

  @Test
  void aResetEndsRoutinesAndRefusesOldVariables() {
    x.after(5, 1);
    engine.enter(
        ssm -> {
          try {
            ssm.await(ssm.newEvent(""));
          } finally {
            log.add("unwound");
          }
        });
    runOut();
    x.after(5, 2);

    engine.reset();

    assertThat(List.of(engine.now(), engine.nextEventTime())).containsExactly(0L, ModelTime.NEVER);
    assertThat(log).containsExactly("unwound");
    assertRaises(Interruption.FAILURE, () -> x.after(1, 1));
  }

  @Test
  void aSensitizedRoutineStepsAtEachWriteUntilItIsDesensitized() {
    Routine<?> routine =
        engine.enter(
            new Routine<Long>() {
              @Override
              protected void step(Timeline time) {
                log.add("saw " + x.get());
                if (x.get() == 0) {
                  sensitize(x);
                } else if (x.get() == 2) {
                  desensitize(x);
                }
              }
            });
    for (long value = 1; value <= 3; value++) {
      x.after(1, value);
      runOut();
    }
    routine.activate();
    routine.activate();
    runOut();

    assertThat(log).containsExactly("saw 0", "saw 1", "saw 2", "saw 3");
  }

  @Test
  void aClosureIsNeverChangedAndItsLastArgumentMakesAChild() {
    Closure<String> join =
        Closure.of(3, arguments -> Routine.blocking(ssm -> arguments.toString()));
    Closure<String> partial = join.apply("a").apply("b");
    engine.enter(
        ssm -> log.addAll(List.of(ssm.call(partial.applyLast(1)), ssm.call(partial.applyLast(2)))));
    runOut();

    assertThat(log).containsExactly("[a, b, 1]", "[a, b, 2]");
    assertThat(join.missing()).isEqualTo(3);
    assertRaises(Interruption.FAILURE, () -> join.applyLast(1));
    assertRaises(Interruption.FAILURE, () -> partial.apply(1));
  }

  private final class Nest extends Routine<Long> {
    private final int depth;
    private final boolean fails;
    private Nest child;

    Nest(int depth, boolean fails) {
      this.depth = depth;
      this.fails = fails;
    }

    @Override
    protected void step(Timeline time) {
      if (child != null) {
        leave(child.result() + 1);
      } else if (depth > 0) {
        child = new Nest(depth - 1, fails);
        fork(new Nest(0, false), child, new Nest(0, false));
      } else if (fails) {
        throw new PluginException(Interruption.DEVICE, "at the bottom");
      } else {
        leave(0L);
      }
    }
  }

  @Test
  void forksNestAHundredThousandDeepAndAFailureClimbsThemAll() {
    Routine<Long> nest = engine.enter(new Nest(100_000, false));
    runOut();
    assertThat(nest.result()).isEqualTo(100_000);

    engine.enter(new Nest(100_000, true));
    engine.setNow(1);
    assertRaises(Interruption.DEVICE, engine::tick);
    assertThat(engine.isActive()).isFalse();
  }

  @Test
  void aMillionPendingUpdatesAreMovedCancelledAndLandOnTime() {
    Random random = new Random(1);
    ScheduledLong[] variables =
        Stream.generate(() -> engine.newLong("", 0)).limit(1_000_000).toArray(ScheduledLong[]::new);
    long[] due = new long[variables.length];
    for (int step = 0; step < 1_500_000; step++) {
      int i = step < due.length ? step : random.nextInt(due.length);
      due[i] =
          step >= due.length && step % 3 == 0
              ? ModelTime.NEVER
              : 1 + random.nextInt(1 << (1 + random.nextInt(30)));
      if (due[i] == ModelTime.NEVER) {
        variables[i].cancel();
      } else {
        variables[i].after(due[i], 1);
      }
    }
    long previous = 0;
    while (engine.tick()) {
      assertThat(engine.now() > previous).isTrue();
      previous = engine.now();
    }

    assertThat(Stream.of(variables).mapToLong(ScheduledLong::lastUpdated).toArray()).isEqualTo(due);
  }

  @Test
  void anEndlessInstantFailsTheRoutine() {
    engine.enter(
        new Routine<Long>() {
          @Override
          protected void step(Timeline time) {
            activate();
          }
        });

    assertThatThrownBy(engine::tick).hasMessageContaining("does not end");
  }

  @Test
  void ranksKeepTheirOrderWhereverTheyAreInserted() {
    Ranks ranks = new Ranks();
    List<Ranks.Rank> order = new ArrayList<>(List.of(ranks.last()));
    Random random = new Random(2);
    for (int i = 0; i < 20_000; i++) {
      int after =
          List.of(0, order.size() - 1, order.size() / 2, random.nextInt(order.size()))
              .get(i / 5000);
      order.add(after + 1, ranks.after(order.get(after)));
    }

    assertThat(IntStream.range(1, order.size()))
        .allMatch(i -> ranks.precedes(order.get(i - 1), order.get(i)));
  }

  @Test
  void aRoutineHasChildrenUntilTheLastHasEnded() {
    Routine<?> parent = engine.enter(ssm -> ssm.par(child -> child.await(x)));
    runOut();
    assertThat(parent.hasChildren()).isTrue();

    x.after(1, 1);
    runOut();

    assertThat(parent.hasChildren()).isFalse();
  }
}
