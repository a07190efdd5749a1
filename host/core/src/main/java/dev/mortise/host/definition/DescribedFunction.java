package dev.mortise.host.definition;

import dev.mortise.host.prototype.Prototype;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.status.FunctionShape;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A function as a status shows it.
 *
 * @param source null unless its plugin publishes an interface
 */
record DescribedFunction(
    String name, Prototype prototype, String help, @Nullable PublishedSource source)
    implements Declaration {
  @Override
  public Kind kind() {
    return Kind.FUNCTION;
  }

  @Override
  public String detail() {
    return prototype.toString();
  }

  @Override
  public Optional<String> versions() {
    return Optional.empty();
  }

  @Override
  public Optional<FunctionShape> shape() {
    return source == null
        ? Optional.of(new DescribedShape(prototype, null))
        : source.shapeOf(name, prototype);
  }

  @Override
  public Optional<String> javaMethod() {
    return source == null ? Optional.empty() : source.of(name).method();
  }

  @Override
  public List<String> javaTypes() {
    return source == null ? List.of() : source.of(name).types();
  }
}
