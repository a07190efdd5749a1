package dev.mortise.host.isolation.child;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.TypeDefinition;
import dev.mortise.api.value.EntryPoint;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.call.Failures;
import dev.mortise.host.isolation.wire.Fields;
import dev.mortise.host.isolation.wire.Opaque;
import dev.mortise.host.isolation.wire.Request;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One of the plugin's value types. The host has a type of the same name, whose callbacks come here.
 */
final class ChildType<T> implements TypeDefinition<T> {
  private final String name;
  private final Class<T> contentClass;
  private final Runnable checkConfiguring;
  private @Nullable Function<String, T> parser;
  private Function<T, String> printer = String::valueOf;
  private @Nullable UnaryOperator<T> copier;
  private @Nullable Comparator<? super T> comparator;

  ChildType(String name, Class<T> contentClass, Runnable checkConfiguring) {
    this.name = name;
    this.contentClass = contentClass;
    this.checkConfiguring = checkConfiguring;
  }

  /** Returns whether it has a parser, a copier and a comparator. */
  List<Boolean> callbacks() {
    return List.of(parser != null, copier != null, comparator != null);
  }

  @Nullable Object serve(Request request, Fields arguments) {
    if (request == Request.PARSE) {
      return Opaque.unlessPlain(required(parser, "parser").apply(arguments.text()));
    }
    T content = contentClass.cast(arguments.object());
    return switch (request) {
      case PRINT -> printer.apply(content);
      case COMPARE ->
          required(comparator, "comparator")
              .compare(content, contentClass.cast(arguments.object()));
      default -> Opaque.unlessPlain(required(copier, "copier").apply(content));
    };
  }

  @Override
  public TypeDefinition<T> parser(Function<String, T> given) {
    checkConfiguring.run();
    parser = given;
    return this;
  }

  @Override
  public TypeDefinition<T> printer(Function<T, String> given) {
    checkConfiguring.run();
    printer = given;
    return this;
  }

  @Override
  public TypeDefinition<T> copier(UnaryOperator<T> given) {
    checkConfiguring.run();
    copier = given;
    return this;
  }

  @Override
  public TypeDefinition<T> comparator(Comparator<? super T> given) {
    checkConfiguring.run();
    comparator = given;
    return this;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Value parse(String text) {
    Function<String, T> given = required(parser, "parser");
    try {
      return wrap(given.apply(text));
    } catch (RuntimeException thrown) {
      PluginException e = Failures.of(thrown);
      throw new PluginException(
          e.interruption(), "cannot read '" + text + "' as " + name + ": " + e.reason(), e);
    }
  }

  @Override
  public T unwrap(Parameter value) {
    if (value instanceof Value typed && typed.type() == this) {
      return value.as(contentClass);
    }
    throw new PluginException(
        value.typeName().equals(name)
            ? "this "
                + name
                + " is from a version of plugin "
                + EntryPoint.parse(name).plugin()
                + " that has stopped or been replaced"
            : "expected " + name + " but found " + value.typeName());
  }

  /** This JVM ends with the version. */
  @Override
  public void checkLive() {}

  @Override
  public String print(T content) {
    return raising(() -> requireNonNull(printer.apply(content), "the printer returned null"));
  }

  @Override
  public T copy(T content) {
    return raising(() -> required(copier, "copier").apply(content));
  }

  @Override
  public int compare(T left, T right) {
    return raising(() -> required(comparator, "comparator").compare(left, right));
  }

  @Override
  public boolean isOrdered() {
    return comparator != null;
  }

  private static <R> R raising(Supplier<R> callback) {
    try {
      return callback.get();
    } catch (RuntimeException e) {
      throw Failures.of(e);
    }
  }

  private <C> C required(@Nullable C callback, String kind) {
    if (callback == null) {
      throw new PluginException("type " + name + " has no " + kind);
    }
    return callback;
  }

  @Override
  public String toString() {
    return name;
  }
}
