package dev.mortise.host.isolation.wire;

import java.io.IOException;

/** How a thread waits for the other side during one request. */
public interface Waiting {
  /** Waits for as long as it takes. */
  Waiting ENDLESS =
      new Waiting() {
        @Override
        public void await(Connection connection) throws IOException {
          connection.await(0);
        }
      };

  /** Waits until a transfer may get on. It may return sooner, and must if it is interrupted. */
  void await(Connection connection) throws IOException;

  /** Hears that the other side has made a request of its own meanwhile. */
  default void served(Request request) {}
}
