package dev.mortise.spring;

import dev.mortise.api.Plugin;
import dev.mortise.host.Host;
import dev.mortise.host.PendingHost;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.event.ApplicationContextEvent;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.ContextRefreshedEvent;

/** Starts the host when all beans are there, and closes it before any is destroyed. */
final class HostLifecycle implements SmartLifecycle, ApplicationListener<ApplicationContextEvent> {
  /**
   * After connection factories, whose phase is 0. Before executors, message listeners and the web
   * server, whose phases begin at half the maximum. Stopping goes the other way.
   */
  private static final int PHASE = Integer.MAX_VALUE / 4;

  private final PendingHost pending;
  private final PluginClients clients;
  private final ConfigurableApplicationContext context;
  private volatile boolean isRunning;

  /** Whether the context has been refreshed, and is not closing. */
  private volatile boolean isInService;

  HostLifecycle(
      PendingHost pending, PluginClients clients, ConfigurableApplicationContext context) {
    this.pending = pending;
    this.clients = clients;
    this.context = context;
  }

  @Override
  public void start() {
    context.getBeanProvider(Plugin.class).orderedStream().forEach(pending::plugin);
    PluginServices services = new PluginServices(context.getBeanFactory());
    services.asPlugins().forEach(pending::plugin);
    Host host = pending.start();
    try {
      services.checkPublished(host);
      clients.proveRequired();
    } catch (RuntimeException e) {
      host.close();
      throw e;
    }
    isRunning = true;
  }

  /**
   * A closed host cannot start again, so it runs on in a context that is only stopped or paused.
   */
  @Override
  public void stop() {
    if (!isInService) {
      isRunning = false;
      pending.host().close();
    }
  }

  @Override
  public boolean isRunning() {
    return isRunning;
  }

  @Override
  public int getPhase() {
    return PHASE;
  }

  @Override
  public void onApplicationEvent(ApplicationContextEvent event) {
    if (event.getApplicationContext() != context) {
      return;
    }
    if (event instanceof ContextRefreshedEvent) {
      isInService = true;
    } else if (event instanceof ContextClosedEvent) {
      isInService = false;
    }
  }

  @Override
  public boolean supportsAsyncExecution() {
    return false;
  }
}
