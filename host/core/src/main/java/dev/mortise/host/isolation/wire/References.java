package dev.mortise.host.isolation.wire;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/**
 * The objects that one side keeps for the other, and its stubs of the other's. This object's
 * monitor guards it all, and no foreign code runs under it but {@link Vocabulary#faceOf}, which
 * calls out to nothing.
 *
 * <p>When a stub has been collected, the next frame releases its object. Frames on different
 * connections overtake each other, so a release says how often the object had been received and how
 * often sent back. The owner forgets it only when both counts agree with its own.
 */
final class References {
  record Release(long id, long received, long sentBack) {}

  /** Keeps a frame that follows a large collection small. */
  private static final int RELEASES_IN_A_FRAME = 100_000;

  private static final class Kept {
    final long id;
    final Object object;
    long unreleased;
    long expectedBack;

    Kept(long id, Object object) {
      this.id = id;
      this.object = object;
    }
  }

  private static final class Known extends WeakReference<Stub> {
    final long id;
    long received;
    long sentBack;

    Known(Stub stub, ReferenceQueue<Stub> queue) {
      super(stub, queue);
      this.id = stub.id;
    }
  }

  private final Vocabulary vocabulary;
  private final Stub.Remote remote;
  private final ReferenceQueue<Stub> collected = new ReferenceQueue<>();

  @GuardedBy("this")
  private final IdentityHashMap<Object, Kept> keptByObject = new IdentityHashMap<>();

  @GuardedBy("this")
  private final Map<Long, Kept> keptById = new HashMap<>();

  @GuardedBy("this")
  private final Map<Long, Known> known = new HashMap<>();

  @GuardedBy("this")
  private final Deque<Release> releases = new ArrayDeque<>();

  @GuardedBy("this")
  private long lastId;

  private volatile boolean hasReleases;

  References(Vocabulary vocabulary, Stub.Remote remote) {
    this.vocabulary = vocabulary;
    this.remote = remote;
  }

  Vocabulary vocabulary() {
    return vocabulary;
  }

  boolean isOfOtherSide(Stub stub) {
    return stub.remote() == remote;
  }

  /** Keeps an object that is about to be sent, and returns its number. */
  synchronized long send(Object object) {
    Kept kept = keptByObject.get(object);
    if (kept == null) {
      kept = new Kept(++lastId, object);
      keptByObject.put(object, kept);
      keptById.put(kept.id, kept);
    }
    kept.unreleased++;
    return kept.id;
  }

  synchronized Object receive(long id, ObjectKind kind, String label) {
    Known entry = known.get(id);
    Stub stub = entry == null ? null : entry.get();
    if (entry == null || stub == null) {
      if (entry != null) {
        forget(entry);
      }
      stub = new Stub(id, remote, kind, label);
      stub.face = vocabulary.faceOf(stub);
      entry = new Known(stub, collected);
      known.put(id, entry);
    }
    entry.received++;
    return stub.face;
  }

  synchronized long sendBack(Stub stub) {
    Known entry = known.get(stub.id);
    if (entry != null) {
      entry.sentBack++;
    }
    return stub.id;
  }

  synchronized Object receiveBack(long id) {
    Kept kept = kept(id);
    kept.expectedBack--;
    dropIfUnused(kept);
    return kept.object;
  }

  synchronized void release(Release release) {
    Kept kept = kept(release.id());
    kept.unreleased -= release.received();
    kept.expectedBack += release.sentBack();
    dropIfUnused(kept);
  }

  @GuardedBy("this")
  private Kept kept(long id) {
    Kept kept = keptById.get(id);
    if (kept == null) {
      throw new DamagedFrameException("the number of no object, " + id);
    }
    return kept;
  }

  @GuardedBy("this")
  private void dropIfUnused(Kept kept) {
    if (kept.unreleased == 0 && kept.expectedBack == 0) {
      keptById.remove(kept.id);
      keptByObject.remove(kept.object);
    }
  }

  /** Takes the releases for the next frame. */
  List<Release> takeReleases() {
    for (Object entry = collected.poll(); entry != null; entry = collected.poll()) {
      forget((Known) entry);
    }
    if (!hasReleases) {
      return List.of();
    }
    synchronized (this) {
      List<Release> taken = new ArrayList<>();
      while (taken.size() < RELEASES_IN_A_FRAME && !releases.isEmpty()) {
        taken.add(releases.remove());
      }
      hasReleases = !releases.isEmpty();
      return taken;
    }
  }

  /** Finds the collected stubs at once. The JVM queues them only some time after a collection. */
  synchronized void findCollected() {
    for (Known entry : List.copyOf(known.values())) {
      if (entry.refersTo(null)) {
        forget(entry);
      }
    }
  }

  private synchronized void forget(Known entry) {
    if (known.remove(entry.id, entry)) {
      releases.add(new Release(entry.id, entry.received, entry.sentBack));
      hasReleases = true;
    }
  }

  synchronized int keptCount() {
    return keptById.size();
  }

  synchronized void clear() {
    keptByObject.clear();
    keptById.clear();
    known.clear();
  }
}
