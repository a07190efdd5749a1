package dev.mortise.host.call;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SpinTest {
  private final Spin spin = new Spin();

  @BeforeEach
  void needsASpareCore() {
    assumeTrue(Runtime.getRuntime().availableProcessors() > 1);
  }

  @Test
  void vainSpinsGrowRareButDoNotCease() {
    List<Integer> pauses = new ArrayList<>();
    for (int i = 0; i < 9; i++) {
      pauses.add(waitsBeforeTheNextSpin());
      spinInVain();
    }
    assertThat(pauses).containsExactly(8, 17, 35, 71, 143, 287, 575, 1024, 1024);
  }

  @Test
  void theWaitAfterAQuickAnswerSpinsToo() {
    waitsBeforeTheNextSpin();
    spinInVain();
    waitsBeforeTheNextSpin();
    spin.succeeded();
    assertThat(waitsBeforeTheNextSpin()).isZero();
  }

  private int waitsBeforeTheNextSpin() {
    int waits = 0;
    while (!spin.begin()) {
      waits++;
    }
    return waits;
  }

  private void spinInVain() {
    while (spin.again()) {}
  }
}
