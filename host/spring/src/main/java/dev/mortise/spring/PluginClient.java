package dev.mortise.spring;

import dev.mortise.api.value.PluginException;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Turns an interface into a bean that calls a plugin. The interface must be in the application's
 * packages.
 *
 * <pre>{@code
 * @PluginClient("pricing")
 * public interface Pricing {
 *   BigDecimal price(String item, int quantity);
 * }
 * }</pre>
 *
 * <p>Each abstract method calls the plugin's function of the same name, as with {@link
 * dev.mortise.host.Host#bind}. The host checks the interface when the application starts, and
 * refuses an upgrade that would not fit it. To ask whether the plugin is present, inject {@code
 * InterfaceUse<Pricing>}.
 *
 * @since 0.2.0
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface PluginClient {
  /** Returns the plugin's name. */
  String value();

  /**
   * Returns whether the application may start without the plugin. While the plugin is absent, each
   * call throws {@link PluginException} with the reason.
   */
  boolean optional() default false;
}
