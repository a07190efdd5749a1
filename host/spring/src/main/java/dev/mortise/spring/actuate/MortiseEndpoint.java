package dev.mortise.spring.actuate;

import dev.mortise.api.Health;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.Host;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.InvalidEndpointRequestException;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;

/**
 * Lists the plugins. Its operations that change something are off until its access is {@code
 * unrestricted}, by a property of its own or by Boot's default for all endpoints.
 */
@Endpoint(id = "mortise", defaultAccess = Access.READ_ONLY)
class MortiseEndpoint {
  /**
   * One version of a plugin.
   *
   * @param name its name
   * @param version its version, if it has one
   * @param state its state
   * @param file its JAR or folder, if it has one
   * @param reason why it is in that state, if there is something to say
   * @param health what it has last reported, if anything
   */
  record PluginDescriptor(
      String name,
      @Nullable String version,
      PluginState state,
      @Nullable String file,
      @Nullable String reason,
      @Nullable String health) {}

  /**
   * Some plugins.
   *
   * @param plugins all of them, those of one name, or those that an operation has changed
   */
  record PluginsDescriptor(List<PluginDescriptor> plugins) implements OperationResponseBody {}

  /**
   * The outcome of a search for leaks.
   *
   * @param leaks the unloaded plugins that are still in memory
   */
  record LeaksDescriptor(List<String> leaks) implements OperationResponseBody {}

  private static final Log LOG = LogFactory.getLog(MortiseEndpoint.class);

  private final Host host;

  MortiseEndpoint(Host host) {
    this.host = host;
  }

  /** Returns every plugin. */
  @ReadOperation
  public PluginsDescriptor plugins() {
    return describe(host.plugins());
  }

  /** Returns the versions of one plugin; null if there are none. */
  @ReadOperation
  public @Nullable PluginsDescriptor plugin(@Selector String name) {
    List<PluginStatus> found =
        host.plugins().stream().filter(status -> status.name().equals(name)).toList();
    return found.isEmpty() ? null : describe(found);
  }

  /** Does {@code rescan} or {@code leaks}. The latter forces garbage collections. */
  @WriteOperation
  public OperationResponseBody operateOnHost(@Selector String action) {
    return switch (action) {
      case "rescan" -> change(host::rescan);
      case "leaks" -> new LeaksDescriptor(host.findLeaks());
      default -> throw invalid("the operations on the host are rescan and leaks");
    };
  }

  /** Does {@code enable} or {@code disable}. */
  @WriteOperation
  public PluginsDescriptor operateOnPlugin(@Selector String name, @Selector String action) {
    return switch (action) {
      case "enable" -> change(() -> host.enable(name));
      case "disable" -> change(() -> host.disable(name));
      default -> throw invalid("the operations on a plugin are enable and disable");
    };
  }

  private static PluginsDescriptor change(Supplier<List<PluginStatus>> change) {
    try {
      return describe(change.get());
    } catch (PluginException e) {
      // By default Boot keeps the reason out of the response.
      LOG.warn(e.reason());
      throw invalid(e.reason());
    }
  }

  private static InvalidEndpointRequestException invalid(String reason) {
    return new InvalidEndpointRequestException(reason, reason);
  }

  private static PluginsDescriptor describe(List<PluginStatus> statuses) {
    return new PluginsDescriptor(
        statuses.stream()
            .map(
                status ->
                    new PluginDescriptor(
                        status.name(),
                        status.version().orElse(null),
                        status.state(),
                        status.file().map(Path::toString).orElse(null),
                        status.reason().orElse(null),
                        status.health().map(Health::toString).orElse(null)))
            .toList());
  }
}
