package dev.mortise.spring.components;

import java.util.List;

/** Follows the child contexts without the rest of the package having to know Spring MVC. */
interface ComponentsListener {
  /** Hears that a context has been refreshed. What this throws fails the version. */
  void opened(ComponentContext context);

  /** Throws if a context cannot serve beside others. */
  void check(ComponentContext context, List<ComponentContext> others);

  /** Switches to the contexts that serve from now on. */
  void serve(List<ComponentContext> contexts);
}
