package dev.mortise.cli;

import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.value.Parameter;
import dev.mortise.host.status.CallEvent;
import dev.mortise.host.status.HostObserver;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the latest records of a run as text and numbers, so that memory is bounded and no plugin is
 * pinned.
 */
final class TraceRecorder implements HostObserver {
  static final int CAPACITY = 200_000;

  private static final int MAX_TEXT = 120;

  enum Kind {
    STATE,
    CALL,
    FAILED_CALL,
    EVENT,
    VARIABLE
  }

  /**
   * A row of the picture: a process, a variable, or the threads outside any process.
   *
   * @param clock the scheduler whose clock its times are on
   */
  record Track(long number, String clock, String name, boolean isVariable) {}

  /** A record. The thread and the depth on its stack matter only for a call. */
  record Entry(Track track, Kind kind, String text, long start, long end, long thread, int depth) {
    Entry(Track track, Kind kind, String text, long start, long end) {
      this(track, kind, text, start, end, 0, 0);
    }

    boolean isCall() {
      return kind == Kind.CALL || kind == Kind.FAILED_CALL;
    }
  }

  private final Deque<Entry> entries = new ArrayDeque<>();
  private final Map<Object, Track> tracks = new WeakHashMap<>();
  private long lastTrack;
  private long dropped;

  @Override
  public synchronized void onCall(CallEvent call) {
    if (call.kind() == CallEvent.Kind.FUNCTION) {
      add(
          new Entry(
              trackOf(call.process().orElse(null)),
              call.failure().isPresent() ? Kind.FAILED_CALL : Kind.CALL,
              cut(call.name()),
              call.start(),
              Math.max(call.start(), call.end()),
              Thread.currentThread().getId(),
              call.depth()));
    }
  }

  @Override
  public synchronized void onProcessState(PluginProcess process, ProcessState state, long time) {
    add(trackOf(process), Kind.STATE, state.name(), time, time);
  }

  @Override
  public synchronized void onEvent(
      Address destination, Event event, @Nullable PluginProcess sender, long time) {
    // Printing a plugin's type would run its code, and printing a list takes as long as the list
    // is.
    Parameter payload = event.payload();
    boolean isPlain = Set.of("INT", "REAL", "BLN", "STR").contains(payload.typeName());
    add(
        trackOf(sender),
        Kind.EVENT,
        "to " + destination + ": " + (isPlain ? cut(payload.toString()) : payload.typeName()),
        time,
        time);
  }

  @Override
  public synchronized void onVariable(
      String scheduler, String variable, long number, String value, long time) {
    add(new Track(number, scheduler, cut(variable), true), Kind.VARIABLE, value, time, time);
  }

  /** A process that moves to another scheduler, and so to another clock, gets another track. */
  private Track trackOf(@Nullable PluginProcess process) {
    Object key = process != null ? process : Thread.currentThread();
    Track track = tracks.get(key);
    String clock =
        process == null
            ? "wall clock"
            : process
                .scheduler()
                .map(Scheduler::name)
                .orElse(track == null ? "wall clock" : track.clock());
    if (track == null || !track.clock().equals(clock)) {
      track =
          new Track(
              ++lastTrack,
              clock,
              cut(process != null ? process.name() : "thread " + Thread.currentThread().getName()),
              false);
      tracks.put(key, track);
    }
    return track;
  }

  private void add(Track track, Kind kind, String text, long start, long end) {
    add(new Entry(track, kind, cut(text), start, end));
  }

  private void add(Entry entry) {
    if (entries.size() == CAPACITY) {
      entries.remove();
      dropped++;
    }
    entries.add(entry);
  }

  private static String cut(String text) {
    if (text.length() <= MAX_TEXT) {
      return text;
    }
    boolean splitsPair = Character.isHighSurrogate(text.charAt(MAX_TEXT - 1));
    return text.substring(0, splitsPair ? MAX_TEXT - 1 : MAX_TEXT) + "...";
  }

  synchronized long dropped() {
    return dropped;
  }

  /**
   * Returns the records by track. Each state and each value lasts until the next, or until its
   * clock's last record. No two tracks of a clock have the same name.
   */
  synchronized Map<Track, List<Entry>> byTrack() {
    Map<String, Long> ends = new HashMap<>();
    entries.forEach(entry -> ends.merge(entry.track().clock(), entry.end(), Math::max));
    Map<Track, List<Entry>> byTrack = new LinkedHashMap<>();
    Map<Track, Integer> open = new HashMap<>();
    for (Entry entry : entries) {
      List<Entry> track = byTrack.computeIfAbsent(entry.track(), unused -> new ArrayList<>());
      if (entry.kind() != Kind.STATE && entry.kind() != Kind.VARIABLE) {
        track.add(entry);
        continue;
      }
      Integer before = open.put(entry.track(), track.size());
      if (before != null) {
        track.set(before, lastingUntil(track.get(before), entry.start()));
      }
      boolean isFinal = entry.kind() == Kind.STATE && ProcessState.valueOf(entry.text()).isEnded();
      track.add(
          isFinal
              ? entry
              : lastingUntil(entry, ends.getOrDefault(entry.track().clock(), entry.end())));
    }
    return withDistinctNames(byTrack);
  }

  private static Map<Track, List<Entry>> withDistinctNames(Map<Track, List<Entry>> byTrack) {
    Set<List<String>> taken = new HashSet<>();
    byTrack.keySet().forEach(track -> taken.add(List.of(track.clock(), track.name())));
    Map<List<String>, Integer> counts = new HashMap<>();
    Map<Track, List<Entry>> renamed = new LinkedHashMap<>();
    byTrack.forEach(
        (track, records) -> {
          List<String> key = List.of(track.clock(), track.name());
          String name = track.name();
          if (counts.putIfAbsent(key, 1) != null) {
            do {
              name = track.name() + " (" + counts.merge(key, 1, Integer::sum) + ")";
            } while (!taken.add(List.of(track.clock(), name)));
          }
          renamed.put(new Track(track.number(), track.clock(), name, track.isVariable()), records);
        });
    return renamed;
  }

  private static Entry lastingUntil(Entry entry, long end) {
    return new Entry(
        entry.track(), entry.kind(), entry.text(), entry.start(), Math.max(entry.start(), end));
  }
}
