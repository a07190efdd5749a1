import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.ModifiersTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import javax.lang.model.element.Modifier;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/**
 * Prints the public names that the baseline lacks and whose Javadoc has no {@code @since}, and fails
 * if there is one. The members of a new type need none of their own.
 *
 * <p>Arguments: the root of the baseline's sources, that of the current ones, and the packages.
 */
final class ApiSince {
  private record Name(String owner, boolean hasSince) {}

  public static void main(String[] arguments) throws IOException {
    boolean missing = false;
    for (int i = 2; i < arguments.length; i++) {
      Map<String, Name> released = namesIn(arguments[0], arguments[i]);
      for (Map.Entry<String, Name> entry : namesIn(arguments[1], arguments[i]).entrySet()) {
        Name name = entry.getValue();
        boolean inNewType = !name.owner().equals(arguments[i]) && !released.containsKey(name.owner());
        if (!released.containsKey(entry.getKey()) && !inNewType && !name.hasSince()) {
          System.err.println(entry.getKey() + " is new, and has no @since");
          missing = true;
        }
      }
    }
    System.exit(missing ? 1 : 0);
  }

  private static Map<String, Name> namesIn(String root, String packageName) throws IOException {
    Map<String, Name> names = new TreeMap<>();
    File[] sources = Path.of(root, packageName.split("\\.")).toFile().listFiles(File::isFile);
    if (sources == null) {
      return names;
    }
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    try (StandardJavaFileManager files =
        compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8)) {
      JavacTask task =
          (JavacTask)
              compiler.getTask(null, files, null, null, null, files.getJavaFileObjects(sources));
      for (CompilationUnitTree unit : task.parse()) {
        for (Tree type : unit.getTypeDecls()) {
          collect(new TreePath(new TreePath(unit), type), packageName, Trees.instance(task), names);
        }
      }
    }
    return names;
  }

  private static void collect(TreePath path, String owner, Trees trees, Map<String, Name> names) {
    ModifiersTree modifiers;
    String name = owner + ".";
    if (path.getLeaf() instanceof ClassTree type) {
      modifiers = type.getModifiers();
      name += type.getSimpleName();
    } else if (path.getLeaf() instanceof MethodTree method) {
      modifiers = method.getModifiers();
      name += method.getName() + "" + method.getParameters().stream().map(VariableTree::getType).toList();
    } else if (path.getLeaf() instanceof VariableTree field) {
      modifiers = field.getModifiers();
      name += field.getName();
    } else {
      return;
    }
    Set<Modifier> flags = modifiers.getFlags();
    Tree.Kind parent = path.getParentPath().getLeaf().getKind();
    boolean visible =
        parent == Tree.Kind.INTERFACE || parent == Tree.Kind.ANNOTATION_TYPE
            ? !flags.contains(Modifier.PRIVATE)
            : flags.contains(Modifier.PUBLIC) || flags.contains(Modifier.PROTECTED);
    if (!visible || modifiers.toString().contains("@Override")) {
      return;
    }
    names.put(name, new Name(owner, String.valueOf(trees.getDocComment(path)).contains("@since")));
    if (path.getLeaf() instanceof ClassTree type) {
      for (Tree member : type.getMembers()) {
        collect(new TreePath(path, member), name, trees, names);
      }
    }
  }
}
