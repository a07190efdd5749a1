package dev.mortise.host.upgrade;

import static dev.mortise.host.Rig.answering;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.host.Rig;
import dev.mortise.host.status.HostObserver;
import dev.mortise.host.status.UpgradeEvent;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class UpgradeEventTest {
  @RegisterExtension final Rig rig = new Rig();
  private final List<UpgradeEvent> heard = new ArrayList<>();

  @BeforeEach
  void start() {
    rig.drop("a.jar", answering("a", "one"));
    rig.start(
        rig.builder()
            .addObserver(
                new HostObserver() {
                  @Override
                  public void onUpgrade(UpgradeEvent upgrade) {
                    heard.add(upgrade);
                  }
                }));
  }

  @Test
  void thePauseCoversTheStartOfTheNewVersion() {
    rig.drop(
        "a.jar",
        answering(
            "a", "two", "", "public void start(Context c) throws Exception { Thread.sleep(30); }"));

    rig.host.rescan();

    assertThat(heard).hasSize(1);
    assertThat(heard.get(0).plugins()).containsExactly("a");
    assertThat(heard.get(0).isCommitted()).isTrue();
    assertThat(heard.get(0).pause()).isGreaterThanOrEqualTo(Duration.ofMillis(30));
  }

  @Test
  void anUpgradeThatIsUndoneIsHeard() {
    rig.drop(
        "a.jar", answering("a", "two", "", "public void start(Context c) { throw new Error(); }"));

    rig.host.rescan();

    assertThat(heard).map(UpgradeEvent::isCommitted).containsExactly(false);
  }

  @Test
  void startingAndDisablingAreNoUpgrades() {
    rig.host.disable("a");

    assertThat(heard).isEmpty();
  }
}
