package dev.mortise.host.wiring;

import dev.mortise.host.call.DefinedFunction;
import dev.mortise.host.call.Use;
import dev.mortise.host.text.Suggestions;
import dev.mortise.host.text.Versions;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How a use is served.
 *
 * @param provider the plugin of the name that the use gives, if there is one
 * @param function null if the use is not served
 * @param problem why it is not
 */
public record Link(
    @Nullable Candidate provider, @Nullable DefinedFunction function, String problem) {
  /** Proves a use against the plugin that it names. */
  public static Link prove(Use use, Candidate provider, Suggestions suggestions) {
    String objection =
        use.range().isEmpty()
            ? null
            : Versions.objection(use.range(), provider.declared().declaredVersion());
    if (objection != null) {
      return new Link(
          provider,
          null,
          "needs "
              + provider.name()
              + " "
              + use.range()
              + " for "
              + use.name()
              + ", but "
              + provider.label()
              + " "
              + objection);
    }
    Map<String, DefinedFunction> functions = provider.declared().functions();
    DefinedFunction function = functions.get(use.name());
    if (function == null) {
      return new Link(
          provider,
          null,
          "needs "
              + use.name()
              + ", but "
              + provider.label()
              + " does not define it"
              + suggestions.next(use.name(), functions.keySet()));
    }
    function = function.serving(use.prototype());
    Optional<String> misfit = use.misfit(function);
    if (misfit.isEmpty()) {
      return new Link(provider, function, "");
    }
    return new Link(
        provider,
        null,
        "needs "
            + use.name()
            + " as ("
            + use.prototype()
            + "), but "
            + provider.label()
            + " defines ("
            + function.prototype()
            + "): "
            + misfit.get());
  }

  public void applyTo(Use use) {
    if (function == null) {
      use.unbind(problem);
    } else {
      use.bind(function);
    }
  }
}
