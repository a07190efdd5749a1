package dev.mortise.host.isolation.wire;

/** The other side has sent what this protocol does not allow. */
public final class DamagedFrameException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public DamagedFrameException(String what) {
    super(what);
  }
}
