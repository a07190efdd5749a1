package dev.mortise.flink;

import java.io.IOException;
import java.net.URI;
import org.apache.flink.core.fs.FSDataInputStream;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.FileSystemFactory;
import org.apache.flink.core.fs.Path;
import org.apache.flink.core.fs.local.LocalFileSystem;

/** The local files under the scheme {@code remote}, with faults that a test sets. */
public final class RemoteFiles extends LocalFileSystem {
  static volatile boolean isDown;
  static volatile Hook beforeOpen = file -> {};

  /** Hears of each file that is about to be read. */
  interface Hook {
    void accept(Path file) throws IOException;
  }

  /** Flink finds it through a service file. */
  public static final class Factory implements FileSystemFactory {
    @Override
    public String getScheme() {
      return "remote";
    }

    @Override
    public FileSystem create(URI uri) {
      return new RemoteFiles();
    }
  }

  static String uriOf(java.nio.file.Path path) {
    return "remote://bucket" + path;
  }

  static void reset() {
    isDown = false;
    beforeOpen = file -> {};
  }

  @Override
  public URI getUri() {
    return URI.create("remote://bucket/");
  }

  @Override
  public FileStatus getFileStatus(Path file) throws IOException {
    if (isDown) {
      throw new IOException("the store does not answer");
    }
    return super.getFileStatus(file);
  }

  @Override
  public FSDataInputStream open(Path file) throws IOException {
    beforeOpen.accept(file);
    return super.open(file);
  }
}
