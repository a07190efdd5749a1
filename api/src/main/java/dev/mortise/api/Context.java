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
import dev.mortise.api.value.Structure;
import dev.mortise.api.value.Value;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * A plugin's way to the host. It may be kept and used from any thread until the plugin stops. The
 * current kernel, process and scheduler are those of the calling thread, so a called function has
 * its caller's. Only the host implements this.
 *
 * <p>A <em>safe point</em> is a wait, a {@link #checkpoint} or the end of a step. Only there does a
 * process give up its turn, end on request, or meet an interruption that was sent to it. Methods
 * that wait raise FAILURE outside a kernel, and in a stepped kernel, which returns a {@link Step}
 * instead.
 */
public interface Context extends Caller {
  /** Returns the plugin's name. */
  String pluginName();

  /**
   * Returns the plugin's own folder, making it if need be. All versions of the plugin get the same
   * one, and the host never deletes it.
   *
   * @throws dev.mortise.api.value.PluginException FAILURE if the folder cannot be made
   * @since 0.2.0
   */
  Path dataFolder();

  /** Returns what the version before this one gave from {@link Plugin#handOver}. */
  Optional<Value> inherited();

  /**
   * Starts a process of one blocking kernel on the current scheduler, or else on the default one.
   */
  default PluginProcess spawn(String name, BlockingKernel body) {
    return newProcess(name).kernel(newKernel(body)).start();
  }

  /**
   * Starts a process of one stepped kernel on the current scheduler, or else on the default one.
   */
  default PluginProcess spawnStepped(String name, SteppedKernel body) {
    return newProcess(name).kernel(newSteppedKernel(body)).start();
  }

  /** Begins to describe a process. It will belong to this plugin, and end with it. */
  ProcessPlan newProcess(String name);

  /**
   * Makes a kernel that runs on a thread of its own. From Java 21 on that is a virtual one, once
   * 512 others have platform threads.
   */
  Kernel newKernel(BlockingKernel body);

  /** Makes a kernel that needs no thread of its own. */
  Kernel newSteppedKernel(SteppedKernel body);

  /** Returns the process that this thread is running. */
  Optional<PluginProcess> currentProcess();

  /** Returns the scheduler of the current process, or the one whose callback is running. */
  Optional<Scheduler> currentScheduler();

  /** Returns the scheduler of that name; raises FAILURE if there is none. */
  Scheduler scheduler(String name);

  /** Returns the host's default scheduler; raises FAILURE if its plugin does not run. */
  Scheduler defaultScheduler();

  /**
   * Returns the time in nanoseconds on the clock of the current scheduler, or else of the default
   * one.
   */
  long now();

  /**
   * Waits softly on the scheduler's clock. Zero gives up the turn; a negative time is FAILURE;
   * overflow is INVALID_TIME.
   */
  default void sleep(Duration duration) {
    await(delay(duration));
  }

  /** Lets the scheduler preempt a long computation. Does nothing outside a blocking kernel. */
  void checkpoint();

  /**
   * Lets the sequencer choose among the process's kernels again, and returns when it has chosen
   * this one.
   */
  void suspendKernel();

  /** Waits softly. */
  default <T extends @Nullable Object> T await(Awaitable<T> awaitable) {
    return await(awaitable, Wait.SOFT);
  }

  /** Waits softly, or hard. A stepped kernel may wait hard. */
  <T extends @Nullable Object> T await(Awaitable<T> awaitable, Wait wait);

  /** Describes a {@link #sleep}. Its result is the time of waking. */
  Awaitable<Long> delay(Duration duration);

  /**
   * Describes blocking work, such as I/O, that runs on another thread while other processes take
   * their turns. What the work throws is raised in the waiter. If the process is terminated, the
   * work's thread is interrupted.
   */
  <T extends @Nullable Object> Awaitable<T> offload(Callable<T> work);

  /**
   * Describes a wait for {@link PluginProcess#sendNotification} or an interruption. Its result is
   * false if the timeout came first.
   */
  Awaitable<Boolean> notification(Duration timeout);

  /** As {@link #notification(Duration)}, with no timeout. */
  Awaitable<Boolean> notification();

  /**
   * Until the guard is closed, a notification or an interruption ends the current process's event
   * waits.
   */
  Guard acceptNotifications();

  /**
   * Until the guard is closed, interruptions sent to the current process pile up and do not act.
   */
  Guard holdInterruptions();

  /**
   * Until the guard is closed, an upgrade of this plugin waits, as it does for a running call. So
   * do {@code disable} and {@code close}. Use it around steps that belong together and are neither
   * one call nor the handling of one event. It works in a kernel and on the plugin's own threads.
   *
   * <pre>{@code
   * try (Guard whole = context.holdUpgrades()) {
   *   debit.call(context, amount);
   *   credit.call(context, amount);
   * }
   * }</pre>
   *
   * <p>A guard that is still open after {@code drainMillis} refuses the upgrade.
   *
   * @throws dev.mortise.api.value.PluginException FAILURE on a thread of the plugin's own, if this
   *     version has been replaced; during an upgrade such a thread first waits for the outcome
   * @since 0.2.0
   */
  Guard holdUpgrades();

  /**
   * Says how well this version can do its work, until it reports again. The host shows the report
   * in the plugin's status and does not act on it: calls still arrive. The next version begins with
   * no report, and a report from a version that is stopping is ignored.
   *
   * @since 0.2.0
   */
  void reportHealth(Health health);

  /** Makes a read/write lock for processes. */
  SharedLock newSharedLock();

  /** Makes an event queue. */
  EventQueue newEventQueue();

  /** Returns the host's queue of that name, making it at first use. */
  EventQueue eventQueue(String name);

  /** Makes an address. It leaves its queues when this plugin stops. */
  Address newAddress();

  /** Makes an address with an owner, through which a receiver can reach the sender. */
  Address newAddress(Structure owner);

  /**
   * Returns the address {@code plugin.entry}, making it at first use. It stays valid for as long as
   * the host runs, and keeps its waiting events when the named plugin is upgraded. While that
   * plugin is stopped, the address is out of its queues. It returns with its events when the plugin
   * does, unless the plugin has been removed meanwhile.
   */
  Address address(String name);
}
