package dev.mortise.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Lets plugins call a bean. Each method of the bean's interface becomes a function, here {@code
 * shop.stock}:
 *
 * <pre>{@code
 * public interface Inventory {
 *   int stock(String item);
 * }
 *
 * @Service
 * @PluginService("shop")
 * public class Warehouse implements Inventory {
 *   @Override
 *   public int stock(String item) {
 *     return 12;
 *   }
 * }
 * }</pre>
 *
 * <p>Put it on the bean's class or on its {@code @Bean} method. Calls run on the plugin's thread
 * and go through the bean's proxy, so transactions and other advice apply. Several beans can
 * publish under one name.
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
