package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.mortise.api.process.Guard;
import dev.mortise.api.value.PluginException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Who has locked, or waits to lock, which process. The first claim on a process is granted as soon
 * as the process is at a safe point. One monitor guards all claims, so a cycle is seen when it
 * forms.
 */
final class ProcessLocks {
  private final Map<HostProcess, List<Claim>> claimsOn = new HashMap<>();
  private final Map<HostProcess, Claim> wantedBy = new HashMap<>();

  Blocker<Optional<Guard>> claim(HostProcess requester, HostProcess target) {
    return new Claim(requester, target);
  }

  synchronized boolean isClaimed(HostProcess target) {
    return claimsOn.containsKey(target);
  }

  synchronized boolean holds(HostProcess holder, HostProcess target) {
    List<Claim> claims = claimsOn.get(target);
    return claims != null && claims.get(0).holder() == holder && claims.get(0).granted;
  }

  /** Grants the first claim on a process that stands still. Called under its lane's lock. */
  void grant(HostProcess target) {
    Claim first;
    synchronized (this) {
      List<Claim> claims = claimsOn.get(target);
      if (claims == null || claims.get(0).granted) {
        return;
      }
      first = claims.get(0);
      first.granted = true;
      wantedBy.remove(first.holder(), first);
    }
    first.signal();
  }

  void ended(HostProcess target) {
    List<Claim> claims;
    synchronized (this) {
      claims = requireNonNullElse(claimsOn.remove(target), List.of());
      claims.forEach(claim -> wantedBy.remove(claim.holder(), claim));
    }
    claims.forEach(Claim::signal);
  }

  private synchronized boolean add(Claim claim) {
    HostProcess requester = claim.holder();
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
    List<HostProcess> cycle = cycleThrough(requester);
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
    wantedBy.remove(claim.holder(), claim);
    List<Claim> claims = claimsOn.get(claim.target);
    if (claims != null && claims.remove(claim) && claims.isEmpty()) {
      claimsOn.remove(claim.target);
    }
  }

  private List<HostProcess> cycleThrough(HostProcess start) {
    Map<HostProcess, HostProcess> reachedFrom = new HashMap<>();
    Deque<HostProcess> open = new ArrayDeque<>(List.of(start));
    while (!open.isEmpty() && !reachedFrom.containsKey(start)) {
      HostProcess process = open.remove();
      for (HostProcess needed : neededBy(process)) {
        if (reachedFrom.putIfAbsent(needed, process) == null) {
          open.add(needed);
        }
      }
    }
    if (!reachedFrom.containsKey(start)) {
      return List.of();
    }
    Deque<HostProcess> cycle = new ArrayDeque<>(List.of(start));
    do {
      cycle.push(requireNonNull(reachedFrom.get(cycle.element())));
    } while (cycle.element() != start);
    return List.copyOf(cycle);
  }

  /** A process goes on only after all who claim it, and all who are ahead of its own claim. */
  private List<HostProcess> neededBy(HostProcess process) {
    List<Claim> claims = new ArrayList<>(claimsOn.getOrDefault(process, List.of()));
    Claim wanted = wantedBy.get(process);
    if (wanted != null) {
      List<Claim> line = requireNonNull(claimsOn.get(wanted.target));
      claims.addAll(line.subList(0, line.indexOf(wanted)));
    }
    return claims.stream().map(Claim::holder).toList();
  }

  private final class Claim extends Blocker<Optional<Guard>> {
    final HostProcess target;
    volatile boolean granted;

    Claim(HostProcess requester, HostProcess target) {
      super(requester, NO_TIMEOUT);
      this.target = target;
    }

    HostProcess holder() {
      return process;
    }

    @Override
    protected boolean enlist() {
      return add(this);
    }

    @Override
    protected void parked() {
      SchedulerRuntime own = process.turn.lane();
      if (target.turn.lane() == own) {
        review();
      } else {
        own.deferAndExpect(this::review);
      }
    }

    private void review() {
      target.turn.post(target.turn::reviewLocks);
    }

    @Override
    protected Optional<Guard> finish() {
      return granted && !target.state().isEnded()
          ? Optional.of(process.guard(this::withdraw))
          : Optional.empty();
    }

    @Override
    protected void withdraw() {
      remove(this);
      review();
    }

    @Override
    protected String describe() {
      return "the lock of " + target;
    }
  }
}
