package dev.mortise.api.value;

/**
 * A host object that travels as a parameter, such as a queue, an address or a process. Only the
 * host implements this.
 */
public non-sealed interface Variable extends Parameter {
  @Override
  default String typeName() {
    return "VARIABLE";
  }
}
