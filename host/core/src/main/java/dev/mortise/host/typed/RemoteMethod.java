package dev.mortise.host.typed;

import dev.mortise.api.Context;
import dev.mortise.api.FunctionBody;
import dev.mortise.api.value.Parameter;
import dev.mortise.host.call.FormerlyNonNull;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The body of a function that is a published method in another JVM. */
public record RemoteMethod(
    MethodShape shape,
    JavaSource.Written source,
    @Nullable String formerPrototype,
    FunctionBody body)
    implements FunctionBody, FormerlyNonNull {
  @Override
  public @Nullable Parameter call(Context context, List<Parameter> arguments) throws Exception {
    return body.call(context, arguments);
  }
}
