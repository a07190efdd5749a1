package dev.mortise.host.wait;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.google.common.graph.Traverser;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.value.PluginException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Who has locked, or waits to lock, which process. The first claim on a process is granted as soon
 * as the process is at a safe point. One monitor guards all claims, so a cycle is seen when it
 * forms.
 */
public final class ProcessLocks {
  /** A process that can be locked. */
  public interface Lockable extends Waiter {
    ProcessState state();

    /**
     * Has the process look at the claims on it, and {@link #grant} the first if it stands still.
     *
     * @param requester the process that has just begun to wait for it, if that is the reason
     */
    void reviewLocks(@Nullable Waiter requester);
  }

  @GuardedBy("this")
  private final Map<Waiter, List<Claim>> claimsOn = new HashMap<>();

  @GuardedBy("this")
  private final Map<Waiter, Claim> wantedBy = new HashMap<>();

  public Blocker<Optional<Guard>> claim(Waiter requester, Lockable target) {
    return new Claim(requester, target);
  }

  public synchronized boolean isClaimed(Waiter target) {
    return claimsOn.containsKey(target);
  }

  public synchronized boolean holds(Waiter holder, Waiter target) {
    List<Claim> claims = claimsOn.get(target);
    return claims != null && claims.get(0).waiter() == holder && claims.get(0).granted;
  }

  /** Grants the first claim on a process that stands still. Called under its scheduler's lock. */
  public void grant(Waiter target) {
    Claim first;
    synchronized (this) {
      List<Claim> claims = claimsOn.get(target);
      if (claims == null || claims.get(0).granted) {
        return;
      }
      first = claims.get(0);
      first.granted = true;
      wantedBy.remove(first.waiter(), first);
    }
    first.signal();
  }

  public void ended(Waiter target) {
    List<Claim> claims;
    synchronized (this) {
      claims = requireNonNullElse(claimsOn.remove(target), List.of());
      for (Claim claim : claims) {
        wantedBy.remove(claim.waiter(), claim);
      }
    }
    claims.forEach(Claim::signal);
  }

  private synchronized boolean add(Claim claim) {
    Waiter requester = claim.waiter();
    if (claim.target == requester || claim.target.state().isEnded()) {
      return true;
    }
    claim.granted = holds(requester, claim.target);
    List<Claim> claims = claimsOn.computeIfAbsent(claim.target, unused -> new ArrayList<>());
    if (claim.granted) {
      claims.add(0, claim);
      return true;
    }
    claims.add(claim);
    wantedBy.put(requester, claim);
    List<Waiter> cycle = cycleThrough(requester);
    if (!cycle.isEmpty()) {
      remove(claim);
      throw new PluginException(
          "deadlock: "
              + requester
              + " cannot lock "
              + claim.target
              + ", because "
              + cycle.stream()
                  .map(process -> "'" + process.name() + "'")
                  .collect(joining(" would wait for ")));
    }
    return false;
  }

  private synchronized void remove(Claim claim) {
    wantedBy.remove(claim.waiter(), claim);
    List<Claim> claims = claimsOn.get(claim.target);
    if (claims != null && claims.remove(claim) && claims.isEmpty()) {
      claimsOn.remove(claim.target);
    }
  }

  /**
   * Returns the shortest chain of processes by which one would wait for itself, if there is one.
   */
  private List<Waiter> cycleThrough(Waiter start) {
    Map<Waiter, Waiter> reachedFrom = new HashMap<>();
    for (Waiter process : Traverser.forGraph(this::neededBy).breadthFirst(start)) {
      neededBy(process).forEach(needed -> reachedFrom.putIfAbsent(needed, process));
    }
    if (!reachedFrom.containsKey(start)) {
      return List.of();
    }
    Deque<Waiter> cycle = new ArrayDeque<>(List.of(start));
    do {
      cycle.push(requireNonNull(reachedFrom.get(cycle.element())));
    } while (cycle.element() != start);
    return List.copyOf(cycle);
  }

  /** A process goes on only after all who claim it, and all who are ahead of its own claim. */
  private synchronized List<Waiter> neededBy(Waiter process) {
    List<Claim> claims = new ArrayList<>(claimsOn.getOrDefault(process, List.of()));
    Claim wanted = wantedBy.get(process);
    if (wanted != null) {
      List<Claim> line = requireNonNull(claimsOn.get(wanted.target));
      claims.addAll(line.subList(0, line.indexOf(wanted)));
    }
    return claims.stream().map(Claim::waiter).toList();
  }

  private final class Claim extends Blocker<Optional<Guard>> {
    private final Lockable target;
    private volatile boolean granted;

    Claim(Waiter requester, Lockable target) {
      super(requester, Kind.OTHER_PROCESS, NO_TIMEOUT);
      this.target = target;
    }

    @Override
    public boolean enlist() {
      return add(this);
    }

    @Override
    protected void parked() {
      target.reviewLocks(waiter());
    }

    @Override
    public boolean needs(Waiter other, @Nullable Object source) {
      return holds(other, target);
    }

    @Override
    public Optional<Guard> finish() {
      return granted && !target.state().isEnded()
          ? Optional.of(waiter().guard(this::withdraw))
          : Optional.empty();
    }

    @Override
    public void withdraw() {
      remove(this);
      target.reviewLocks(null);
    }

    @Override
    public String describe() {
      return "the lock of " + target;
    }
  }
}
