package dev.mortise.cli.install;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Keeps other processes' installs and removals out of one folder. The system releases it if the
 * process is killed.
 *
 * <p>The holder deletes the file, and then writes a byte to it. A process that had opened it
 * earlier and gets the lock next sees by that byte that it holds a deleted file.
 */
final class FolderLock implements Closeable {
  private final Path file;
  private final FileChannel channel;

  private FolderLock(Path file, FileChannel channel) {
    this.file = file;
    this.channel = channel;
  }

  /** Returns null if another process holds the lock. */
  static @Nullable FolderLock tryAcquire(Path folder) throws IOException {
    Path file = folder.resolve(".mortise-busy");
    FileChannel channel = FileChannel.open(file, CREATE, WRITE);
    boolean isHeld = false;
    try {
      isHeld = channel.tryLock() != null && channel.size() == 0;
      return isHeld ? new FolderLock(file, channel) : null;
    } finally {
      if (!isHeld) {
        channel.close();
      }
    }
  }

  @Override
  public void close() throws IOException {
    try (channel) {
      Files.deleteIfExists(file);
      channel.write(ByteBuffer.allocate(1));
    }
  }
}
