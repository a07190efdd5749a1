package dev.mortise.api.value;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An interruption being raised. Its message ends with the chain of plugin calls that led to it. */
public class PluginException extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int SHOWN_AT_EACH_END = 4;

  /** The interruption's name. */
  private final String interruption;

  /** The calls, outermost first. */
  private volatile String[] callChain = {};

  /** Makes a FAILURE. */
  public PluginException(String reason) {
    this(Interruption.FAILURE, reason, null);
  }

  /** Makes a FAILURE with a cause. */
  public PluginException(String reason, @Nullable Throwable cause) {
    this(Interruption.FAILURE, reason, cause);
  }

  /** Makes an exception for any interruption. */
  public PluginException(Interruption interruption, String reason) {
    this(interruption, reason, null);
  }

  /** Makes an exception for any interruption, with a cause. */
  public PluginException(Interruption interruption, String reason, @Nullable Throwable cause) {
    super(requireNonNull(reason, "reason"), cause);
    this.interruption = interruption.name();
  }

  /** Returns the kind of failure. */
  public final Interruption interruption() {
    return new Interruption(interruption);
  }

  /** Returns the message without the chain of calls. */
  public final String reason() {
    return String.valueOf(super.getMessage());
  }

  /** Returns the plugin calls that were running when this was raised, outermost first. */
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
