package dev.mortise.host.typed;

import dev.mortise.api.Context;
import dev.mortise.api.FunctionBody;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.FormerlyNonNull;
import dev.mortise.host.call.StackReserve;
import dev.mortise.host.call.UnboxedCall;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Method;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The body of a function that is a method of a plain object. */
final class PublishedMethod implements FunctionBody, FormerlyNonNull {
  final Signature signature;
  private final Method method;
  private final Object implementation;

  /** Made on first use. Threads that race make equal ones, and a handle is safe to publish so. */
  private @Nullable MethodHandle unboxed;

  PublishedMethod(Signature signature, Object implementation) {
    this.signature = signature;
    this.method = Members.opened(signature.method);
    this.implementation = implementation;
  }

  @Override
  public @Nullable String formerPrototype() {
    return signature.formerPrototype();
  }

  /**
   * Returns a method of a primitive shape as an {@link UnboxedCall}; null if too little stack is
   * left to make that.
   */
  @Nullable MethodHandle unboxed() {
    MethodHandle known = unboxed;
    return known != null || !StackReserve.hasRoom() ? known : makeUnboxed();
  }

  private MethodHandle makeUnboxed() {
    try {
      MethodHandle made = Unboxed.of(method, implementation);
      unboxed = made;
      return made;
    } catch (ReflectiveOperationException e) {
      throw Members.failure(e);
    }
  }

  @Override
  public @Nullable Parameter call(Context context, List<Parameter> arguments) {
    MethodCodecs all = signature.codecs();
    @Nullable Codec[] codecs = all.parameters;
    @Nullable Object[] decoded = new Object[codecs.length];
    int read = 0;
    try {
      for (int i = 0; i < codecs.length; i++) {
        Codec codec = codecs[i];
        decoded[i] = codec == null ? context : codec.decode(arguments.get(read++));
      }
    } catch (PluginException e) {
      throw Codec.at("argument " + read, e);
    }
    Object returned = Members.invoke(method, implementation, decoded);
    return all.result == null ? null : all.result.encode(returned);
  }
}
