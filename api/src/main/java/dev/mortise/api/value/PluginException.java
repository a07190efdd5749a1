package dev.mortise.api.value;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The failure of a call or of an operation of the host. It carries an error code, its {@link
 * Interruption}. Where this API says that a method throws FAILURE or INVALID_TIME, it means this
 * exception with that code. The message ends with the chain of plugin calls that led to it.
 */
public class PluginException extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int SHOWN_AT_EACH_END = 4;

  /** The interruption's name. */
  private final String interruption;

  /** The calls, outermost first. */
  private volatile String[] callChain = {};

  /** Creates an exception with the code FAILURE. */
  public PluginException(String reason) {
    this(Interruption.FAILURE, reason, null);
  }

  /** Creates an exception with the code FAILURE and a cause. */
  public PluginException(String reason, @Nullable Throwable cause) {
    this(Interruption.FAILURE, reason, cause);
  }

  /** Creates an exception with any code. */
  public PluginException(Interruption interruption, String reason) {
    this(interruption, reason, null);
  }

  /** Creates an exception with any code and a cause. */
  public PluginException(Interruption interruption, String reason, @Nullable Throwable cause) {
    super(requireNonNull(reason, "reason"), cause);
    this.interruption = interruption.name();
  }

  /** Returns the error code. */
  public final Interruption interruption() {
    return new Interruption(interruption);
  }

  /** Returns the message without the chain of calls. */
  public final String reason() {
    return String.valueOf(super.getMessage());
  }

  /** Returns the plugin calls that were running when this was thrown, outermost first. */
  public final List<String> callChain() {
    return List.of(callChain);
  }

  /**
   * Sets the chain of calls unless it is set. The host does this as the exception leaves a plugin.
   */
  public final void initCallChain(List<String> calls) {
    if (callChain.length == 0) {
      callChain = calls.toArray(new String[0]);
    }
  }

  @Override
  public String getMessage() {
    List<String> calls = callChain();
    int hidden = calls.size() - 2 * SHOWN_AT_EACH_END;
    if (hidden > 1) {
      List<String> shown = new ArrayList<>(calls.subList(0, SHOWN_AT_EACH_END));
      shown.add("(" + hidden + " more)");
      shown.addAll(calls.subList(SHOWN_AT_EACH_END + hidden, calls.size()));
      calls = shown;
    }
    return calls.isEmpty() ? reason() : reason() + " [in " + String.join(" > ", calls) + "]";
  }
}
