package dev.mortise.host.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.Arrays;

/**
 * Tells the encoding of text that people write: UTF-8, UTF-16 or UTF-32, with or without a mark.
 */
public final class TextEncoding {
  /** How many bytes tell the encoding. */
  static final int HEAD_BYTES = 4;

  private TextEncoding() {}

  /** Such text begins with a mark or an ASCII character, whose zero bytes tell the encoding. */
  public static Charset of(byte[] bytes) {
    byte[] padded = Arrays.copyOf(bytes, HEAD_BYTES);
    Arrays.fill(padded, Math.min(bytes.length, HEAD_BYTES), HEAD_BYTES, (byte) ' ');
    int head = ByteBuffer.wrap(padded).getInt();
    if (head >>> 16 == 0) {
      return Charset.forName("UTF-32BE");
    } else if ((head & 0xFFFF) == 0) {
      return Charset.forName("UTF-32LE");
    } else if (head >>> 16 == 0xFEFF || head >>> 24 == 0) {
      return UTF_16BE;
    } else if (head >>> 16 == 0xFFFE || (head & 0xFF0000) == 0) {
      return UTF_16LE;
    }
    return UTF_8;
  }

  /** Removes a leading byte-order mark. */
  public static String withoutMark(String text) {
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }

  /** Returns the cause and the remedy for bytes that are not in their text's encoding. */
  public static String refusal(Charset charset) {
    return "not " + charset + " text; save the file as UTF-8";
  }
}
