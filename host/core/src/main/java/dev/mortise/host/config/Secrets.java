package dev.mortise.host.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.net.URLEncoder;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The values that secret options have had in one host. Thread-safe. While there are none, each
 * {@code hide} returns its argument at once.
 */
public final class Secrets {
  private static final String MASK = "(secret)";

  /** A shorter line of a secret, such as a brace, gives little away and is in many texts. */
  private static final int MIN_LINE = 8;

  @GuardedBy("this")
  private final Set<String> spellings = new HashSet<>();

  private volatile @Nullable Pattern pattern;

  /**
   * Adds a value, also as it would be written in a URL and in JSON. Its lines are added too, since
   * output is hidden line by line.
   */
  public synchronized void add(String value) {
    if (value.isBlank()) {
      return;
    }
    String inUrl = URLEncoder.encode(value, UTF_8);
    String quoted = Value.of(value).toJson();
    String inJson = quoted.substring(1, quoted.length() - 1);
    if (spellings.addAll(List.of(value, value.strip(), inUrl, inUrl.replace("+", "%20"), inJson))) {
      spellings.addAll(
          value.lines().map(String::strip).filter(line -> line.length() >= MIN_LINE).toList());
      // Longest first, since one secret may hold another. The mask matches itself, so that a text
      // can be hidden twice even if a secret is a part of the mask.
      pattern =
          Pattern.compile(
              Stream.concat(spellings.stream(), Stream.of(MASK))
                  .sorted(Comparator.comparingInt(String::length).reversed())
                  .map(Pattern::quote)
                  .collect(joining("|")));
    }
  }

  public boolean isEmpty() {
    return pattern == null;
  }

  /** Returns a text with every secret in it replaced. */
  public String hide(String text) {
    Pattern known = pattern;
    return known == null ? text : known.matcher(text).replaceAll(MASK);
  }

  /** Hides the secrets in a text, a list or a map. Other types stay as they are. */
  public Value hide(Value value) {
    if (pattern == null || value.isNull() || !(value.type() instanceof BuiltinType type)) {
      return value;
    }
    return switch (type) {
      case STR -> Value.of(hide(value.asString()));
      case LIST -> Value.of(value.asList().stream().map(this::hide).toList());
      case MAP -> {
        Map<String, Value> entries = new LinkedHashMap<>();
        value.asMap().forEach((key, member) -> entries.put(hide(key), hide(member)));
        yield Value.of(entries);
      }
      default -> value;
    };
  }

  /** Returns an exception, or a copy of it if printing it would show a secret. */
  public @Nullable Throwable hideIn(@Nullable Throwable thrown) {
    return thrown == null || pattern == null ? thrown : MaskedException.copyOf(thrown, this);
  }

  /** As {@link #hideIn}. A copy has the same interruption and chain of calls. */
  public PluginException hideInFailure(PluginException failure) {
    return pattern == null ? failure : (PluginException) MaskedException.copyOf(failure, this);
  }
}
