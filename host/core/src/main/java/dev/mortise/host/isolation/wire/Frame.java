package dev.mortise.host.isolation.wire;

import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One message. On a connection it is a header of {@link #HEADER_BYTES}, with the protocol's version
 * and the length of the rest, and then the connection's number, the kind, the interrupt status, the
 * body and the releases.
 *
 * @param connection the number that the connecting side has given the connection
 * @param request null for a reply
 * @param isFailure whether the body is an exception: a reply's, or why a request must be refused
 * @param isInterrupted whether the sender's thread was interrupted. The status moves with the
 *     frame, since the two paired threads act as one.
 * @param body a request's arguments, or a reply's result
 */
@SuppressWarnings("EnumOrdinal") // Both sides run the same classes.
record Frame(
    int connection,
    @Nullable Request request,
    boolean isFailure,
    boolean isInterrupted,
    @Nullable Object body) {
  static final int HEADER_BYTES = 8;
  static final int MAX_BYTES = 256 << 20;

  /** The letters MOR, and version 1. */
  private static final int VERSION = 0x4D4F5201;

  private static final int RESULT = 0;
  private static final int FAILURE = 1;
  private static final int FIRST_REQUEST = 2;
  private static final List<Request> REQUESTS = List.of(Request.values());

  /** Returns the bytes with their header. Raises FAILURE if the body cannot cross. */
  ByteBuffer encode(References references) {
    FrameWriter out = new FrameWriter(references);
    out.writeInt(VERSION);
    out.writeInt(0);
    out.writeInt(connection);
    out.writeByte(
        request != null ? FIRST_REQUEST + request.ordinal() : isFailure ? FAILURE : RESULT);
    out.writeByte(isInterrupted ? 1 : 0);
    out.writeObject(body);
    List<References.Release> releases = references.takeReleases();
    out.writeInt(releases.size());
    for (References.Release release : releases) {
      out.writeLong(release.id());
      out.writeLong(release.received());
      out.writeLong(release.sentBack());
    }
    ByteBuffer bytes = out.finish();
    return bytes.putInt(Integer.BYTES, bytes.limit() - HEADER_BYTES);
  }

  /** Checks the header at the start of a buffer, and returns the size of the whole frame. */
  static int sizeOf(ByteBuffer bytes) {
    int length = bytes.getInt(Integer.BYTES);
    if (bytes.getInt(0) != VERSION) {
      throw new DamagedFrameException("a frame that is not of this protocol's version");
    }
    if (length < 0 || length > MAX_BYTES - HEADER_BYTES) {
      throw new DamagedFrameException("a frame of " + Integer.toUnsignedString(length) + " bytes");
    }
    return HEADER_BYTES + length;
  }

  /** Reads a whole frame, header included. Whatever is wrong with it is a damaged frame. */
  static Frame decode(ByteBuffer bytes, References references) {
    try {
      if (sizeOf(bytes) != bytes.limit()) {
        throw new DamagedFrameException("a frame that is not of the length which it states");
      }
      bytes.position(HEADER_BYTES);
      int connection = bytes.getInt();
      int kind = bytes.get();
      boolean isInterrupted = bytes.get() != 0;
      Request request =
          kind == RESULT || kind == FAILURE ? null : REQUESTS.get(kind - FIRST_REQUEST);
      FrameReader reader = new FrameReader(bytes, references);
      Object body;
      try {
        body = reader.readObject();
      } catch (StackOverflowError e) {
        // The frame has come whole, so only this request fails. The objects that the unread part
        // sends or releases stay kept until the child ends.
        return new Frame(connection, request, true, isInterrupted, e);
      }
      for (int left = bytes.getInt(); left > 0; left--) {
        references.release(
            new References.Release(bytes.getLong(), bytes.getLong(), bytes.getLong()));
      }
      if (bytes.hasRemaining()) {
        throw new DamagedFrameException("bytes after the end of a frame");
      }
      if (reader.refusal() != null) {
        return new Frame(connection, request, true, isInterrupted, reader.refusal());
      }
      return new Frame(
          connection,
          request,
          kind == FAILURE,
          isInterrupted,
          kind == FAILURE ? Fields.cast(Throwable.class, body) : body);
    } catch (DamagedFrameException e) {
      throw e;
    } catch (RuntimeException e) {
      throw new DamagedFrameException("a frame that cannot be read: " + e);
    }
  }
}
