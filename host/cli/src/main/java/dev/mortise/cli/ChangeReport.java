package dev.mortise.cli;

import dev.mortise.api.value.Value;
import dev.mortise.cli.install.FolderChange;
import dev.mortise.cli.install.FolderChange.Item;
import java.nio.file.Path;
import java.util.StringJoiner;

/** What {@code install} or {@code remove} did, as text and as JSON. */
final class ChangeReport {
  private ChangeReport() {}

  static void print(FolderChange change, Output output) {
    output.report(
        () ->
            new Json()
                .put("installed", change.installed(), ChangeReport::json)
                .put("unchanged", change.unchanged(), ChangeReport::json)
                .put("removed", change.removed(), ChangeReport::json)
                .put("lock", change.lockFile())
                .value(),
        () -> {
          StringJoiner lines = new StringJoiner("\n");
          change.installed().forEach(item -> lines.add("installed " + text(item, " in ")));
          change.unchanged().forEach(item -> lines.add(text(item, " is already in ")));
          change.removed().forEach(item -> lines.add("removed " + text(item, " from ")));
          change.lockFile().ifPresent(file -> lines.add("updated " + shortened(file)));
          return lines.toString();
        });
  }

  private static Value json(Item item) {
    return new Json()
        .put("name", item.name())
        .put("version", item.version())
        .put("file", item.file().toString())
        .value();
  }

  private static String text(Item item, String link) {
    return item.name()
        + item.version().map(version -> " " + version).orElse("")
        + link
        + shortened(item.file());
  }

  private static Path shortened(Path file) {
    Path here = Path.of("").toAbsolutePath();
    return file.startsWith(here) ? here.relativize(file) : file;
  }
}
