package dev.mortise.host.value;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.TypeDefinition;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.call.PluginObjects;
import dev.mortise.host.call.PluginScope;
import java.util.Comparator;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A value type of one version of a plugin. */
public final class DefinedType<T> implements TypeDefinition<T>, PluginObjects.OwnedType {
  private final String name;
  private final Class<T> contentClass;
  private final PluginScope scope;
  private final long site;
  private final Runnable checkConfiguring;
  private @Nullable Function<String, T> parser;
  private Function<T, String> printer = String::valueOf;
  private @Nullable UnaryOperator<T> copier;
  private @Nullable Comparator<? super T> comparator;

  public DefinedType(
      String name, Class<T> contentClass, PluginScope scope, Runnable checkConfiguring) {
    this.name = name;
    this.contentClass = contentClass;
    this.scope = scope;
    this.site = scope.newSite("type " + name);
    this.checkConfiguring = checkConfiguring;
    scope.defineObjects();
  }

  @Override
  public PluginScope scope() {
    return scope;
  }

  @Override
  public TypeDefinition<T> parser(Function<String, T> parser) {
    checkConfiguring.run();
    this.parser = parser;
    return this;
  }

  @Override
  public TypeDefinition<T> printer(Function<T, String> printer) {
    checkConfiguring.run();
    this.printer = printer;
    return this;
  }

  @Override
  public TypeDefinition<T> copier(UnaryOperator<T> copier) {
    checkConfiguring.run();
    this.copier = copier;
    return this;
  }

  @Override
  public TypeDefinition<T> comparator(Comparator<? super T> comparator) {
    checkConfiguring.run();
    this.comparator = comparator;
    return this;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Value parse(String text) {
    Function<String, T> given = required(parser, "parser");
    scope.noteObjectGiven();
    try {
      return inPlugin(() -> wrap(given.apply(text)));
    } catch (PluginException e) {
      throw new PluginException(
          e.interruption(), "cannot read '" + text + "' as " + name + ": " + e.reason(), e);
    }
  }

  @Override
  public T unwrap(Parameter value) {
    if (!(value instanceof Value typed) || typed.type() != this) {
      if (value.typeName().equals(name)) {
        throw stale();
      }
      throw new PluginException("expected " + name + " but found " + value.typeName());
    }
    return value.as(contentClass);
  }

  @Override
  public void checkLive() {
    if (scope.hasEnded()) {
      throw stale();
    }
  }

  @Override
  public String print(T content) {
    return inPlugin(() -> requireNonNull(printer.apply(content), "the printer returned null"));
  }

  @Override
  public T copy(T content) {
    UnaryOperator<T> given = required(copier, "copier");
    return inPlugin(() -> given.apply(content));
  }

  @Override
  public int compare(T left, T right) {
    Comparator<? super T> given = required(comparator, "comparator");
    return inPlugin(() -> given.compare(left, right));
  }

  @Override
  public boolean isOrdered() {
    return comparator != null;
  }

  private <R> R inPlugin(Callable<R> callback) {
    return scope.call(
        site,
        null,
        true,
        callback,
        () -> {
          throw stale();
        });
  }

  private <C> C required(@Nullable C callback, String kind) {
    if (callback == null) {
      throw new PluginException("type " + name + " has no " + kind);
    }
    return callback;
  }

  private PluginException stale() {
    return scope.outlivedBy(name);
  }

  @Override
  public String toString() {
    return name;
  }
}
