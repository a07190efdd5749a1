import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Checks a page's excerpts, and writes its files into a folder. There, {@code script} gets the
 * page's commands and {@code expected} what they print. Port 8080 is replaced by a free one.
 */
public final class PageScript {
  private static final Pattern BLOCK =
      Pattern.compile("(?ms)(?:^<!-- (file|excerpt): (\\S+) -->\\n)?^```(\\w+)\\n(.*?)^```$");

  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[1]);
    String port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = "" + free.getLocalPort();
    }
    StringBuilder script = new StringBuilder("export SERVER_PORT=" + port + "\n");
    StringBuilder expected = new StringBuilder();
    for (Matcher block = BLOCK.matcher(Files.readString(Path.of(args[0]))); block.find(); ) {
      String text = block.group(4);
      switch (block.group(1) != null ? block.group(1) : block.group(3)) {
        case "file" -> {
          Path file = folder.resolve(block.group(2));
          Files.createDirectories(file.getParent());
          Files.writeString(file, text);
        }
        case "excerpt" -> {
          if (!Files.readString(Path.of(block.group(2))).contains(text)) {
            throw new AssertionError(block.group(2) + " does not contain:\n" + text);
          }
        }
        case "console" -> {
          for (String line : text.replace(":8080", ":" + port).lines().toList()) {
            if (line.startsWith("$ ")) {
              script.append(line.substring(2)).append('\n');
            } else {
              expected.append(line).append('\n');
            }
          }
        }
        case "mermaid" -> {}
        default -> throw new AssertionError("nothing tests this block:\n" + text);
      }
    }
    Files.writeString(folder.resolve("script"), script);
    Files.writeString(folder.resolve("expected"), expected);
  }
}
