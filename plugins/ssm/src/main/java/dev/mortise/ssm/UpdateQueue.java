package dev.mortise.ssm;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Pending updates, earliest first. A four-way heap in arrays of numbers: sifting touches no
 * variable and stores no reference, and an entry is moved or removed from its known place.
 */
final class UpdateQueue {
  static final int NONE = -1;

  private long[] times = new long[16];

  /** By place: the slots in the heap, and after them the free ones. */
  private int[] slots = IntStream.range(0, 16).toArray();

  private int[] places = new int[16];
  private @Nullable ScheduledVariable[] variables = new ScheduledVariable[16];
  private int size;

  int size() {
    return size;
  }

  long earliest() {
    return size == 0 ? ModelTime.NEVER : times[0];
  }

  long timeOf(ScheduledVariable variable) {
    return times[places[variable.slot]];
  }

  void put(ScheduledVariable variable, long time) {
    if (variable.slot != NONE) {
      move(variable.slot, time, places[variable.slot]);
      return;
    }
    if (size == times.length) {
      grow();
    }
    int slot = slots[size];
    variable.slot = slot;
    variables[slot] = variable;
    siftUp(slot, time, size++);
  }

  ScheduledVariable takeEarliest() {
    ScheduledVariable variable = requireNonNull(variables[slots[0]]);
    remove(variable);
    return variable;
  }

  void remove(ScheduledVariable variable) {
    int slot = variable.slot;
    if (slot == NONE) {
      return;
    }
    variable.slot = NONE;
    variables[slot] = null;
    int last = --size;
    int place = places[slot];
    if (place != last) {
      move(slots[last], times[last], place);
      slots[last] = slot;
    }
  }

  private void move(int slot, long time, int place) {
    if (time < times[place]) {
      siftUp(slot, time, place);
    } else {
      siftDown(slot, time, place);
    }
  }

  private void siftUp(int slot, long time, int from) {
    int place = from;
    while (place > 0 && time < times[(place - 1) >>> 2]) {
      int parent = (place - 1) >>> 2;
      set(place, slots[parent], times[parent]);
      place = parent;
    }
    set(place, slot, time);
  }

  private void siftDown(int slot, long time, int from) {
    int place = from;
    for (int first = 4 * place + 1; first < size; first = 4 * place + 1) {
      int least = first;
      for (int child = first + 1; child < Math.min(first + 4, size); child++) {
        least = times[child] < times[least] ? child : least;
      }
      if (times[least] >= time) {
        break;
      }
      set(place, slots[least], times[least]);
      place = least;
    }
    set(place, slot, time);
  }

  private void set(int place, int slot, long time) {
    times[place] = time;
    slots[place] = slot;
    places[slot] = place;
  }

  private void grow() {
    times = Arrays.copyOf(times, 2 * size);
    slots = Arrays.copyOf(slots, 2 * size);
    places = Arrays.copyOf(places, 2 * size);
    variables = Arrays.copyOf(variables, 2 * size);
    for (int slot = size; slot < slots.length; slot++) {
      slots[slot] = slot;
    }
  }
}
