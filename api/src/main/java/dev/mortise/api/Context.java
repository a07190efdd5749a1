package dev.mortise.api;

import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.function.Caller;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessPlan;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.process.SharedLock;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Structure;
import dev.mortise.api.value.Value;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * A plugin's access to the host: it calls functions, starts background tasks, waits, and finds
 * event queues. A plugin may keep its context, and use it from any thread until the plugin stops.
 * Only the host implements this.
 *
 * <pre>{@code
 * Path log = context.dataFolder().resolve("ticks.log");
 * context.spawn("ticker", process -> {
 *   while (true) {
 *     process.sleep(Duration.ofMinutes(1));
 *     Files.writeString(log, process.call("clock.text").asString());
 *   }
 * });
 * }</pre>
 *
 * <p>A <em>process</em> is a background task, and a <em>kernel</em> is its code. The package {@link
 * dev.mortise.api.process} defines these terms and the others used here.
 *
 * <p>The current process and scheduler are those of the calling thread. So a function can wait only
 * if its caller runs in a blocking kernel. A stepped kernel waits by returning a {@link Step}.
 */
public interface Context extends Caller {
  /** Returns the plugin's name. */
  String pluginName();

  /**
   * Returns a folder for the plugin's files, and creates it if need be. All versions of the plugin
   * get the same folder, and the host never deletes it.
   *
   * @throws PluginException FAILURE if the folder cannot be made
   * @since 0.2.0
   */
  Path dataFolder();

  /**
   * Returns the state that the previous version returned from {@link Plugin#handOver}; empty if
   * there was no such version, or it handed over nothing.
   */
  Optional<Value> inherited();

  /**
   * Starts a process that runs ordinary, blocking code on a thread of its own. It joins the current
   * scheduler, or else the default one, and ends when this plugin stops.
   *
   * @param name names the process in statuses and warnings
   * @throws PluginException FAILURE if the scheduler is not running, or refuses the process
   */
  default PluginProcess spawn(String name, BlockingKernel body) {
    return newProcess(name).kernel(newKernel(body)).start();
  }

  /**
   * Starts a process that runs as a chain of callbacks, and so needs no thread. It is otherwise
   * like {@link #spawn}.
   *
   * @throws PluginException FAILURE if the scheduler is not running, or refuses the process
   */
  default PluginProcess spawnStepped(String name, SteppedKernel body) {
    return newProcess(name).kernel(newSteppedKernel(body)).start();
  }

  /**
   * Returns a builder of a process, for choosing its scheduler, sequencer or kernels. The process
   * ends when this plugin stops.
   */
  ProcessPlan newProcess(String name);

  /**
   * Wraps blocking code for {@link ProcessPlan#kernel}. It will run on a thread of its own. From
   * Java 21 on that is a virtual thread, once 512 other kernels have platform threads.
   */
  Kernel newKernel(BlockingKernel body);

  /** Wraps stepped code for {@link ProcessPlan#kernel}. It needs no thread of its own. */
  Kernel newSteppedKernel(SteppedKernel body);

  /** Returns the process that this thread is running; empty on any other thread. */
  Optional<PluginProcess> currentProcess();

  /** Returns the scheduler of the current process, or the one whose callback is running. */
  Optional<Scheduler> currentScheduler();

  /**
   * Returns the scheduler of that name, such as {@code run.parallel}.
   *
   * @throws PluginException FAILURE if there is none
   */
  Scheduler scheduler(String name);

  /**
   * Returns the host's default scheduler.
   *
   * @throws PluginException FAILURE if the plugin that defines it is not running
   */
  Scheduler defaultScheduler();

  /**
   * Returns the time in nanoseconds on the clock of the current scheduler, or else of the default
   * one. It is no calendar time: a clock starts at zero, and may be simulated.
   *
   * @throws PluginException FAILURE if it needs the default scheduler, and that is not running
   */
  long now();

  /**
   * Pauses the current process on its scheduler's clock, and lets other processes run. A duration
   * of zero only gives up the turn.
   *
   * @throws PluginException FAILURE outside a blocking kernel, or if the duration is negative;
   *     INVALID_TIME if the time overflows
   */
  default void sleep(Duration duration) {
    await(delay(duration));
  }

  /**
   * Lets the host pause or terminate the current process here. Call it now and then in a long
   * computation. Does nothing outside a blocking kernel.
   *
   * @throws PluginException if an interruption has been sent to the process
   */
  void checkpoint();

  /**
   * Lets the sequencer choose among the process's kernels again, and returns when it has chosen
   * this one.
   *
   * @throws PluginException FAILURE outside a blocking kernel
   */
  void suspendKernel();

  /**
   * Waits for something, lets other processes run meanwhile, and returns the result.
   *
   * @throws PluginException FAILURE outside a blocking kernel; also what the wait fails with, or an
   *     interruption that has been sent to the process
   */
  default <T extends @Nullable Object> T await(Awaitable<T> awaitable) {
    return await(awaitable, Wait.SOFT);
  }

  /**
   * Waits for something, and returns the result. With {@link Wait#HARD} the process keeps its turn,
   * which a stepped kernel may do too.
   *
   * @throws PluginException FAILURE outside a kernel, or for a soft wait in a stepped one; also
   *     what the wait fails with, or an interruption that has been sent to the process
   */
  <T extends @Nullable Object> T await(Awaitable<T> awaitable, Wait wait);

  /**
   * Returns a {@link #sleep} as something to await. Its result is the time of waking.
   *
   * @throws PluginException FAILURE if the duration is negative; INVALID_TIME if it overflows
   */
  Awaitable<Long> delay(Duration duration);

  /**
   * Returns blocking work, such as I/O, as something to await. The work then runs on another
   * thread, so that other processes can run meanwhile. If the work throws, so does the wait. If the
   * process is terminated, the work's thread is interrupted.
   */
  <T extends @Nullable Object> Awaitable<T> offload(Callable<T> work);

  /**
   * Returns a wait that {@link PluginProcess#sendNotification} or an interruption ends. Its result
   * is false if the timeout came first.
   *
   * @throws PluginException FAILURE if the timeout is negative; INVALID_TIME if it overflows
   */
  Awaitable<Boolean> notification(Duration timeout);

  /** Returns a wait like {@link #notification(Duration)}, with no timeout. */
  Awaitable<Boolean> notification();

  /**
   * Lets a notification or an interruption end the current process's waits for events, until the
   * guard is closed.
   *
   * @throws PluginException FAILURE outside a kernel
   */
  Guard acceptNotifications();

  /**
   * Delays the interruptions that are sent to the current process, until the guard is closed.
   *
   * @throws PluginException FAILURE outside a kernel
   */
  Guard holdInterruptions();

  /**
   * Makes an upgrade of this plugin wait until the guard is closed, as it waits for a running call.
   * Disabling the plugin and closing the host wait too. Use it around steps that belong together,
   * unless they are already within one call or the handling of one event. It works in a process and
   * on the plugin's own threads.
   *
   * <pre>{@code
   * try (Guard transfer = context.holdUpgrades()) {
   *   context.call("bank.debit", Value.of(10));
   *   context.call("bank.credit", Value.of(10));
   * }
   * }</pre>
   *
   * <p>If the guard is still open after the limit {@code drainMillis}, the upgrade is refused.
   *
   * @throws PluginException FAILURE on one of the plugin's own threads, if this version has been
   *     replaced. During an upgrade such a thread first waits for the outcome.
   * @since 0.2.0
   */
  Guard holdUpgrades();

  /**
   * Reports how well the plugin can do its work. The host shows the latest report in the plugin's
   * status, and does not act on it: calls still arrive. The next version begins with no report, and
   * a report from a version that is stopping is ignored.
   *
   * @since 0.2.0
   */
  void reportHealth(Health health);

  /**
   * Creates a read/write lock for processes. Use it instead of {@code synchronized} around code
   * that waits.
   */
  SharedLock newSharedLock();

  /** Creates a queue with no name. Share it by passing it to a function. */
  EventQueue newEventQueue();

  /**
   * Returns the queue of that name, and creates it at first use. All plugins and the application
   * get the same one.
   */
  EventQueue eventQueue(String name);

  /**
   * Creates an address for sending and receiving events. It leaves its queues when this version of
   * the plugin stops.
   */
  Address newAddress();

  /**
   * Creates an address that carries an object, which receivers of its events get from {@link
   * Address#owner}.
   */
  Address newAddress(Structure owner);

  /**
   * Returns the address {@code plugin.entry}, and creates it at first use. It stays valid for as
   * long as the host runs, and keeps its waiting events when the named plugin is upgraded.
   *
   * <p>While that plugin is stopped, the address is out of its queues. It returns with its events
   * when the plugin does, unless the plugin has been removed meanwhile.
   *
   * @throws PluginException FAILURE if the name is not of the form {@code plugin.entry}
   */
  Address address(String name);
}
