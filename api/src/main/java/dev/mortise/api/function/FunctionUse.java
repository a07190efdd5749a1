package dev.mortise.api.function;

/**
 * A handle that {@code configure} can still refine; afterwards that raises FAILURE. Only the host
 * implements this.
 */
public interface FunctionUse extends FunctionHandle {
  /** Lets the plugin run without the function. */
  FunctionUse optional();

  /**
   * Requires the provider's version to be in a Maven range such as {@code [1.2,2)}; a bare version
   * means that one or later.
   */
  FunctionUse versions(String range);
}
