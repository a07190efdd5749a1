package dev.mortise.host.isolation.wire;

import java.io.IOException;

/** A request did not reach the other side whole, so none of it has run. */
public final class UndeliveredException extends IOException {
  private static final long serialVersionUID = 1;

  UndeliveredException(IOException cause) {
    super(cause);
  }
}
