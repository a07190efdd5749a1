package dev.mortise.api.value;

/**
 * An object of the host that can be passed to a function, such as a queue, an address or a process.
 * A prototype writes it as {@code VARIABLE}. Only the host implements this.
 */
public non-sealed interface Variable extends Parameter {
  @Override
  default String typeName() {
    return "VARIABLE";
  }
}
