package dev.mortise.host.loading;

import java.io.IOException;
import java.io.InputStream;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.jar.Manifest;
import org.jspecify.annotations.Nullable;

/** A folder that a Class-Path names. It is read in place. */
final class ClassFolder implements ClassRoot {
  private final URL location;

  /** Only finds files, and so holds none open. */
  private final URLClassLoader finder;

  ClassFolder(Path folder) throws MalformedURLException {
    location = folder.toUri().toURL();
    finder = new URLClassLoader(new URL[] {location}, null);
  }

  @Override
  public URL location() {
    return location;
  }

  @Override
  public Manifest manifest() {
    return new Manifest();
  }

  @Override
  public Jar.@Nullable ClassFile readClass(String entry) throws IOException {
    URL url = urlOf(entry);
    if (url == null) {
      return null;
    }
    try (InputStream in = url.openStream()) {
      return new Jar.ClassFile(in.readAllBytes(), location, null);
    }
  }

  @Override
  public @Nullable URL urlOf(String entry) {
    return finder.findResource(entry);
  }
}
