package dev.mortise.host.typed;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.EntryPoint;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.CallStacks;
import dev.mortise.host.call.DefinedFunction;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.StackReserve;
import dev.mortise.host.call.UnboxedCall;
import dev.mortise.host.call.Use;
import dev.mortise.host.config.Secrets;
import dev.mortise.host.prototype.Prototype;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** One method of a caller's interface, as a use of a function. */
final class BoundMethod {
  /** After so many calls, a shortcut is worth the time that it takes to make. */
  static final int HOT_CALLS = 2048;

  final Signature signature;
  final Use use;
  private final PluginScope user;

  /** Threads that race lose a count, which does no harm. */
  private int calls;

  BoundMethod(String plugin, Signature signature, PluginScope user) {
    this.signature = signature;
    this.user = user;
    this.use =
        new Use(
            new EntryPoint(plugin, signature.name()),
            Prototype.parse(signature.prototype()),
            user,
            signature::misfit);
  }

  /**
   * Converts the arguments to values, and the result back.
   *
   * @param method the interface's method, whose checked exceptions this throws
   */
  @Nullable Object invoke(Method method, @Nullable Object @Nullable [] given) throws Throwable {
    try {
      return callByValue(given);
    } catch (PluginException e) {
      throw translate(e, method);
    }
  }

  private @Nullable Object callByValue(@Nullable Object @Nullable [] given) {
    MethodCodecs codecs = signature.codecs();
    Parameter result = use.call(user.context(), codecs.encodeArguments(given, use.name()));
    return codecs.decodeResult(result, use.name());
  }

  private Throwable translate(PluginException failure, Method method) {
    // The failure may be of reading the result, and quote it.
    Secrets secrets = user.stacks().secrets();
    return DeclaredExceptions.translate(
        secrets.hideInFailure(failure), use.name(), method, secrets);
  }

  /**
   * Counts a call, and returns whether to make a {@link #shortcut} now. Making handles initializes
   * classes of the JDK, and an overflow there would spoil them for the whole JVM.
   */
  boolean hasBecomeHot() {
    return signature.primitiveShape != null
        && ++calls % HOT_CALLS == 0
        && user.stacks().observer() == null
        && StackReserve.hasRoom()
        && unboxedBody(use.target()) != null;
  }

  /**
   * Returns a handle that does what {@link #invoke} does. It holds no version of the provider, and
   * so lasts through upgrades.
   */
  MethodHandle shortcut(Method method) throws ReflectiveOperationException {
    return Unboxed.as(requireNonNull(signature.primitiveShape), new Shortcut(method));
  }

  @SuppressWarnings("ReferenceEquality") // Method types are interned.
  private @Nullable MethodHandle unboxedBody(@Nullable DefinedFunction target) {
    return target != null
            && target.body() instanceof PublishedMethod published
            && published.signature.primitiveShape == signature.primitiveShape
        ? published.unboxed()
        : null;
  }

  /** Passes primitives as they are, while the provider is a method of the same types. */
  private final class Shortcut implements UnboxedCall {
    private final Method method;
    private final CallStacks stacks = user.stacks();
    private final UnboxedCall byValue = this::callBoxed;

    Shortcut(Method method) {
      this.method = method;
    }

    @Override
    public long call(long first, long second, long third, long fourth) throws Throwable {
      DefinedFunction target = use.target();
      MethodHandle body = unboxedBody(target);
      try {
        return target == null || body == null
            ? callBoxed(first, second, third, fourth)
            : target.callUnboxed(stacks.current(), body, first, second, third, fourth, byValue);
      } catch (PluginException e) {
        throw translate(e, method);
      }
    }

    private long callBoxed(long first, long second, long third, long fourth) {
      long[] bits = {first, second, third, fourth};
      Class<?>[] types = method.getParameterTypes();
      Object[] boxed = new Object[types.length];
      for (int i = 0; i < types.length; i++) {
        boxed[i] = Unboxed.box(types[i], bits[i]);
      }
      return Unboxed.bitsOf(callByValue(boxed));
    }
  }
}
