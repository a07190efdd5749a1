package dev.mortise.host.typed;

import static dev.mortise.host.Rig.assertFailure;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mortise.api.value.PluginException;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Rig;
import java.io.FileNotFoundException;
import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class DeclaredExceptionsTest {
  @RegisterExtension final Rig rig = new Rig();

  static final class SoldOut extends Exception {
    SoldOut(String message) {
      super(message);
    }
  }

  interface Shop {
    int buy(int item) throws SoldOut, IOException;
  }

  private Shop shop;

  @BeforeEach
  void start() {
    rig.drop(
        "shop.jar",
        JarBuilder.plugin(
            "shop",
            """
            plugin.publish(Api.class, item -> { throw switch (item) {
              case 1 -> new SoldOut("no tea") {};
              case 2 -> new java.io.FileNotFoundException("stock.csv");
              default -> new PluginException("closed", new SoldOut("no tea"));
            }; });
            """,
            "static class SoldOut extends Exception { SoldOut(String m) { super(m); } }"
                + " interface Api { int buy(int item) throws Exception; }"));
    shop = rig.start().bind("shop", Shop.class);
  }

  @Test
  void theCallerGetsItsOwnTypeWithTheMessage() {
    assertThatThrownBy(() -> shop.buy(1)).isExactlyInstanceOf(SoldOut.class).hasMessage("no tea");
  }

  @Test
  void anExceptionOfASharedClassKeepsItsSubtype() {
    assertThatThrownBy(() -> shop.buy(2))
        .isExactlyInstanceOf(FileNotFoundException.class)
        .hasMessage("stock.csv");
  }

  @Test
  void anInterruptionStaysOneWhateverItsCause() {
    assertThatThrownBy(() -> shop.buy(3))
        .isInstanceOf(PluginException.class)
        .hasMessageContaining("closed");
  }

  @Test
  void anExceptionThatIsNotDeclaredIsAFailure() {
    interface Plain {
      int buy(int item);
    }

    assertFailure(() -> rig.host.bind("shop", Plain.class).buy(1), "no tea");
  }
}
