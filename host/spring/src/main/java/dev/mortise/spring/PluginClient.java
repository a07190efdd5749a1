package dev.mortise.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes a bean of an interface in the application's packages. Its abstract methods call a plugin's
 * functions, as with {@link dev.mortise.host.Host#bind}. The interface is proved when the host
 * starts, and an upgrade that would break it is refused.
 *
 * <p>There is also a bean of {@code InterfaceUse<TheInterface>}, which says whether the plugin is
 * present.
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
   * Returns whether the application starts without the plugin. While it is absent, each call raises
   * FAILURE with the reason.
   */
  boolean optional() default false;
}
