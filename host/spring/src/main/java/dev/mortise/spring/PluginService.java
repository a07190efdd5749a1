package dev.mortise.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Publishes the methods of a bean's interface to plugins, as functions. Calls go through the bean's
 * proxy, so transactions and other advice apply. Put it on the bean's class or on its {@code @Bean}
 * method. Several beans can publish under one name.
 *
 * @since 0.2.0
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
public @interface PluginService {
  /** Returns the plugin name under which the functions appear, as in {@code shop.stock}. */
  String value();

  /**
   * Returns the interface to publish. By default it is the bean's only one, not counting those of
   * the JDK, Jakarta, Spring and Mortise.
   */
  Class<?> contract() default void.class;
}
