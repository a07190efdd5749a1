package dev.mortise.host.definition;

import dev.mortise.host.status.Declaration;
import java.util.List;
import java.util.Optional;

/** A function of a plugin that publishes an interface. */
record DescribedMethod(String name, String detail, String help, PublishedSource source)
    implements Declaration {
  @Override
  public Kind kind() {
    return Kind.FUNCTION;
  }

  @Override
  public Optional<String> versions() {
    return Optional.empty();
  }

  @Override
  public Optional<String> javaMethod() {
    return source.of(name).method();
  }

  @Override
  public List<String> javaTypes() {
    return source.of(name).types();
  }
}
