package dev.mortise.host.loading;

import java.io.IOException;
import java.net.URL;
import java.util.jar.Manifest;
import org.jspecify.annotations.Nullable;

/** One place on a plugin's class path: a JAR or a folder. */
interface ClassRoot {
  URL location();

  Manifest manifest();

  Jar.@Nullable ClassFile readClass(String entry) throws IOException;

  @Nullable URL urlOf(String entry) throws IOException;
}
