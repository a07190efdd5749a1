package dev.mortise.host.isolation.child;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.StructureDefinition;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Structure;
import dev.mortise.host.isolation.wire.Fields;
import dev.mortise.host.isolation.wire.Opaque;
import dev.mortise.host.isolation.wire.Request;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One of the plugin's structure types. Its structures are the host's, and their insides stay here.
 */
final class ChildStructureType<T> implements StructureDefinition<T> {
  private final String name;
  private final Class<T> contentClass;
  private final HostSide host;
  private @Nullable UnaryOperator<T> copier;
  private @Nullable Consumer<? super T> deleter;

  ChildStructureType(String name, Class<T> contentClass, HostSide host) {
    this.name = name;
    this.contentClass = contentClass;
    this.host = host;
  }

  /** Returns whether it has a copier and a deleter. */
  List<Boolean> callbacks() {
    return List.of(copier != null, deleter != null);
  }

  @Nullable Object serve(Request request, Fields arguments) {
    T content = contentClass.cast(arguments.object());
    if (request == Request.DELETE) {
      requireNonNull(deleter).accept(content);
      return null;
    }
    return forHost(requireNonNull(copier).apply(content));
  }

  /** A number that a deleter frees means nothing to a later JVM, so it must end with this one. */
  private @Nullable Object forHost(T content) {
    if (!contentClass.isInstance(content)) {
      throw new PluginException(
          "$" + name + " holds a " + contentClass.getName() + "; for a null, use nullStructure");
    }
    return deleter != null ? Opaque.of(content) : Opaque.unlessPlain(content);
  }

  @Override
  public StructureDefinition<T> copier(UnaryOperator<T> given) {
    host.definitions().checkConfiguring();
    copier = given;
    return this;
  }

  @Override
  public StructureDefinition<T> deleter(Consumer<? super T> given) {
    host.definitions().checkConfiguring();
    deleter = given;
    return this;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Structure wrap(T content) {
    return Fields.cast(Structure.class, host.invoke(declared(), "wrap", forHost(content)));
  }

  @Override
  public T unwrap(Parameter structure) {
    return Fields.cast(contentClass, host.invoke(declared(), "unwrap", structure));
  }

  @Override
  public Structure nullStructure() {
    return Fields.cast(Structure.class, host.invoke(declared(), "nullStructure"));
  }

  private ChildStructureType<T> declared() {
    if (host.definitions().isConfiguring()) {
      throw new PluginException(
          "an isolated plugin can make a $" + name + " only from initialize on");
    }
    return this;
  }
}
