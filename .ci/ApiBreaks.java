import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/**
 * Prints the breaks in a japicmp report, and fails if there is one. An interface may gain abstract
 * methods if its Javadoc in the baseline says that only the host implements it.
 *
 * <p>Arguments: the XML report, and the root of the baseline's sources.
 */
final class ApiBreaks {
  private static final Set<String> BREAKS_ONLY_IMPLEMENTERS =
      Set.of(
          "METHOD_ADDED_TO_INTERFACE",
          "METHOD_ABSTRACT_ADDED_IN_IMPLEMENTED_INTERFACE",
          "INTERFACE_ADDED");

  /** A Javadoc comment, and the name of the interface that it stands before. */
  private static final Pattern INTERFACE =
      Pattern.compile("(?s)/\\*\\*((?:(?!\\*/).)*+)\\*/[^{;/]*?\\binterface\\s+(\\w+)");

  public static void main(String[] arguments) throws Exception {
    NodeList changes =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(Path.of(arguments[0]).toFile())
            .getElementsByTagName("compatibilityChange");
    boolean broken = false;
    for (int i = 0; i < changes.getLength(); i++) {
      Element change = (Element) changes.item(i);
      if (change.getAttribute("binaryCompatible").equals("true")
          && change.getAttribute("sourceCompatible").equals("true")) {
        continue;
      }
      Element member = (Element) change.getParentNode().getParentNode();
      String type = typeOf(member);
      String kind = change.getAttribute("type");
      if (!BREAKS_ONLY_IMPLEMENTERS.contains(kind) || !isHostOnly(type, Path.of(arguments[1]))) {
        String name = member.getAttribute("name");
        System.err.println(type + (name.isEmpty() ? "" : "." + name) + ": " + kind);
        broken = true;
      }
    }
    System.exit(broken ? 1 : 0);
  }

  private static String typeOf(Element member) {
    return member.getTagName().equals("class")
        ? member.getAttribute("fullyQualifiedName")
        : typeOf((Element) member.getParentNode());
  }

  private static boolean isHostOnly(String type, Path sources) throws IOException {
    Path file = sources.resolve(type.replaceFirst("\\$.*", "").replace('.', '/') + ".java");
    if (!Files.exists(file)) {
      return false;
    }
    String simpleName = type.replaceFirst(".*[.$]", "");
    for (Matcher found = INTERFACE.matcher(Files.readString(file)); found.find(); ) {
      if (found.group(2).equals(simpleName)) {
        String javadoc = found.group(1).replaceAll("[\\s*]+", " ").toLowerCase(Locale.ROOT);
        return javadoc.contains("only the host implements this");
      }
    }
    return false;
  }
}
