package dev.mortise.ssm;

import java.util.Arrays;

/**
 * Pending updates, earliest first. In a synchronous model many share an instant, so the heap holds
 * groups of them, and a small table finds a time's group. A miss there only makes a second group
 * for that time. The heap is four-way. It and the groups are arrays of numbers, because storing a
 * reference in a long-lived array costs the collector more than all the rest.
 */
final class UpdateQueue {
  static final int NONE = -1;

  private static final int TABLE_BITS = 12;
  private static final int MAX_IDLE_GROUP = 256;

  private static final class Group {
    final int number;
    long time = ModelTime.NEVER;
    int[] members = new int[4];
    int size;

    Group(int number) {
      this.number = number;
    }
  }

  private final Slots slots = new Slots();
  private final int[] table = new int[1 << TABLE_BITS];
  private Group[] groups = {new Group(0)};
  private int[] places = new int[1];

  /** By place in the heap. Past its end, {@link #numbers} has the groups that are free. */
  private long[] times = new long[1];

  private int[] numbers = new int[1];
  private int heapSize;
  private int size;

  int size() {
    return size;
  }

  long earliest() {
    return heapSize == 0 ? ModelTime.NEVER : times[0];
  }

  long timeOf(ScheduledVariable variable) {
    return groups[variable.group].time;
  }

  void put(ScheduledVariable variable, long time) {
    if (variable.group != NONE) {
      leaveGroup(variable);
    } else if (variable.slot == NONE) {
      slots.assign(variable);
    }
    int hash = (int) ((time * 0x9E3779B97F4A7C15L) >>> (Long.SIZE - TABLE_BITS));
    Group group = groups[table[hash]];
    if (group.time != time) {
      group = open(time);
      table[hash] = group.number;
    }
    if (group.size == group.members.length) {
      group.members = Arrays.copyOf(group.members, 2 * group.size);
    }
    variable.group = group.number;
    variable.index = group.size;
    group.members[group.size++] = variable.slot;
    size++;
  }

  ScheduledVariable takeEarliest() {
    Group group = groups[numbers[0]];
    ScheduledVariable variable = slots.spend(group.members[group.size - 1]);
    variable.group = NONE;
    shrink(group);
    return variable;
  }

  void remove(ScheduledVariable variable) {
    if (variable.group != NONE) {
      leaveGroup(variable);
      slots.release(variable);
    }
  }

  /** Lets go of the variables that have been taken and not put again. */
  void forgetTaken() {
    slots.releaseSpent();
  }

  private void leaveGroup(ScheduledVariable variable) {
    Group group = groups[variable.group];
    int last = group.members[group.size - 1];
    group.members[variable.index] = last;
    slots.get(last).index = variable.index;
    variable.group = NONE;
    shrink(group);
  }

  private Group open(long time) {
    if (heapSize == times.length) {
      grow();
    }
    Group group = groups[numbers[heapSize]];
    group.time = time;

    siftUp(group.number, time, heapSize++);
    return group;
  }

  private void shrink(Group group) {
    size--;
    if (--group.size > 0) {
      return;
    }
    if (group.members.length > MAX_IDLE_GROUP) {
      group.members = new int[MAX_IDLE_GROUP];
    }
    group.time = ModelTime.NEVER;
    int last = --heapSize;
    int place = places[group.number];
    if (place != last) {
      // The last entry mostly belongs near the bottom, so the hole sinks there first with no
      // comparing against it.
      siftUp(numbers[last], times[last], sink(place));
      numbers[last] = group.number;
    }
  }

  private int sink(int from) {
    int place = from;
    for (int first = 4 * place + 1; first < heapSize; first = 4 * place + 1) {
      int last = heapSize - 1;
      int least =
          earlier(
              earlier(first, Math.min(first + 1, last)),
              earlier(Math.min(first + 2, last), Math.min(first + 3, last)));
      set(place, numbers[least], times[least]);
      place = least;
    }
    return place;
  }

  /** By arithmetic, since a branch here could not be predicted. */
  private int earlier(int a, int b) {
    return a + ((b - a) & (int) ((times[b] - times[a]) >> 63));
  }

  private void siftUp(int number, long time, int from) {
    int place = from;
    while (place > 0 && time < times[(place - 1) >>> 2]) {
      int parent = (place - 1) >>> 2;
      set(place, numbers[parent], times[parent]);
      place = parent;
    }
    set(place, number, time);
  }

  private void set(int place, int number, long time) {
    times[place] = time;
    numbers[place] = number;
    places[number] = place;
  }

  private void grow() {
    times = Arrays.copyOf(times, 2 * heapSize);
    numbers = Arrays.copyOf(numbers, 2 * heapSize);
    places = Arrays.copyOf(places, 2 * heapSize);
    groups = Arrays.copyOf(groups, 2 * heapSize);
    for (int number = heapSize; number < numbers.length; number++) {
      numbers[number] = number;
      groups[number] = new Group(number);
    }
  }
}
