package dev.mortise.host.text;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads lines as they arrive, in any {@link TextEncoding}, ended by LF, CR LF or CR. */
public final class TextLines {
  /**
   * One line, without its mark and its end.
   *
   * @param problem why the text is only approximate; null if it is exact
   */
  public record Line(long number, String text, @Nullable String problem) {}

  private final InputStream in;
  private final Charset charset;
  private final byte[] lineFeed;
  private final byte[] carriageReturn;
  private boolean afterCarriageReturn;
  private long number;

  /** Waits for the first bytes. */
  public TextLines(InputStream source) throws IOException {
    in = new BufferedInputStream(source);
    charset = TextEncoding.of(peek(in));
    lineFeed = "\n".getBytes(charset);
    carriageReturn = "\r".getBytes(charset);
  }

  /** Does not wait beyond a short first line, whose writer may be waiting for the answer. */
  private static byte[] peek(InputStream in) throws IOException {
    in.mark(TextEncoding.HEAD_BYTES);
    ByteArrayOutputStream head = new ByteArrayOutputStream();
    for (int next; head.size() < TextEncoding.HEAD_BYTES && (next = in.read()) >= 0; ) {
      head.write(next);
      if ((next == '\n' || next == '\r') && in.available() == 0) {
        break;
      }
    }
    in.reset();
    return head.toByteArray();
  }

  /** Returns the next line, or null at the end. */
  public @Nullable Line next() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (byte[] unit = nextUnit(); unit.length > 0; unit = nextUnit()) {
      boolean endsPrevious = afterCarriageReturn;
      afterCarriageReturn = Arrays.equals(unit, carriageReturn);
      if (!afterCarriageReturn && !Arrays.equals(unit, lineFeed)) {
        bytes.writeBytes(unit);
      } else if (afterCarriageReturn || !endsPrevious) {
        return decode(bytes.toByteArray());
      }
    }
    return bytes.size() == 0 ? null : decode(bytes.toByteArray());
  }

  private byte[] nextUnit() throws IOException {
    return in.readNBytes(lineFeed.length);
  }

  private Line decode(byte[] bytes) {
    number++;
    try {
      String text = charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      return new Line(number, TextEncoding.withoutMark(text), null);
    } catch (CharacterCodingException e) {
      return new Line(
          number,
          TextEncoding.withoutMark(new String(bytes, charset)),
          TextEncoding.refusal(charset));
    }
  }
}
