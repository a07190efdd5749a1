package dev.mortise.cli.install;

import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.eclipse.aether.transfer.AbstractTransferListener;
import org.eclipse.aether.transfer.TransferEvent;
import org.eclipse.aether.transfer.TransferResource;

/** Names each download, and says how far a slow one has got. Its monitor guards the field. */
final class MavenProgress extends AbstractTransferListener {
  private static final long PERIOD_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final Consumer<String> notes;
  private long lastLine = System.nanoTime();

  MavenProgress(Consumer<String> notes) {
    this.notes = notes;
  }

  @Override
  public synchronized void transferStarted(TransferEvent event) {
    TransferResource file = event.getResource();
    lastLine = System.nanoTime();
    notes.accept(
        "downloading "
            + file.getResourceName()
            + " from "
            + withoutLogins(file.getRepositoryUrl())
            + (file.getContentLength() < 0 ? "" : " (" + size(file.getContentLength()) + ")"));
  }

  @Override
  public synchronized void transferProgressed(TransferEvent event) {
    if (System.nanoTime() - lastLine > PERIOD_NANOS) {
      lastLine = System.nanoTime();
      notes.accept(
          "got "
              + size(event.getTransferredBytes())
              + " of "
              + event.getResource().getResourceName());
    }
  }

  /** A URL in the settings or in a POM may hold a password. */
  static String withoutLogins(String text) {
    return text.replaceAll("://[^/\\s]*@", "://");
  }

  private static String size(long bytes) {
    return (bytes + 999) / 1000 + " kB";
  }
}
