package dev.mortise.host.isolation.wire;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Marks a plugin's own object, which crosses as a reference whatever its class. */
public final class Opaque {
  private static final Set<Class<?>> IMMUTABLE =
      Set.of(
          Boolean.class,
          Integer.class,
          Long.class,
          Double.class,
          String.class,
          BigDecimal.class,
          BigInteger.class,
          UUID.class,
          Duration.class);

  final Object object;

  private Opaque(Object object) {
    this.object = object;
  }

  /** Marks an object, unless it is a plain value of the JDK, whose copy is as good. */
  public static @Nullable Object unlessPlain(@Nullable Object object) {
    return object == null || IMMUTABLE.contains(object.getClass()) ? object : of(object);
  }

  /** Marks an object. Raises FAILURE for one whose JVM has ended. */
  public static Opaque of(Object object) {
    if (object instanceof Stub stub) {
      stub.checkLive();
    }
    return new Opaque(object);
  }
}
