package dev.mortise.host.call;

/**
 * A call whose arguments and result are primitives, each in the bits of a {@code long}. Arguments
 * that a function does not have are 0.
 */
public interface UnboxedCall {
  int MAX_ARGUMENTS = 4;

  long call(long first, long second, long third, long fourth) throws Throwable;
}
