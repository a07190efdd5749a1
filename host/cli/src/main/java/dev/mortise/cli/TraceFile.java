package dev.mortise.cli;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Value;
import dev.mortise.cli.TraceRecorder.Entry;
import dev.mortise.cli.TraceRecorder.Track;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.status.HostObserver;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Writes a trace in Chrome's trace format, or as a page that needs no other file. */
final class TraceFile {
  private final Path file;
  private final boolean isPage;
  private final TraceRecorder recorder = new TraceRecorder();

  /** Refuses a bad name now, and not after a long run. */
  TraceFile(Path file) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    this.file = file;
    this.isPage = name.endsWith(".html");
    if (!isPage && !name.endsWith(".json")) {
      throw new ConfigurationException("--trace " + file + " must end in .json or .html");
    }
    Path folder = requireNonNull(file.toAbsolutePath().getParent());
    if (!Files.isDirectory(folder) || !Files.isWritable(folder) || Files.isDirectory(file)) {
      throw new ConfigurationException("--trace " + file + " cannot be written in " + folder);
    }
  }

  HostObserver recorder() {
    return recorder;
  }

  /** Writes the file, and returns a note if the oldest records had to go. */
  Optional<String> write() throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      if (isPage) {
        writePage(out);
      } else {
        writeChrome(out);
      }
    }
    return recorder.dropped() == 0
        ? Optional.empty()
        : Optional.of(
            "the trace has the last "
                + TraceRecorder.CAPACITY
                + " records; "
                + recorder.dropped()
                + " older ones were dropped");
  }

  private void writePage(Writer out) throws IOException {
    String page = Resources.text("trace.html");
    int gap = page.indexOf("@data@");
    out.write(page, 0, gap);
    out.write("{\"dropped\":" + recorder.dropped() + ",\"tracks\":[");
    String separator = "";
    for (Map.Entry<Track, List<Entry>> track : recorder.byTrack().entrySet()) {
      Json json =
          new Json()
              .put("name", track.getKey().name())
              .put("clock", track.getKey().clock())
              .put("variable", Value.of(track.getKey().isVariable()))
              .put(
                  "entries",
                  track.getValue(),
                  entry ->
                      Value.of(
                          List.of(
                              Value.of(entry.kind().name()),
                              Value.of(entry.text()),
                              Value.of(entry.start()),
                              Value.of(entry.end()))));
      // With no '<', nothing in the data can end the element that holds it.
      out.write(separator + json.value().toJson().replace("<", "\\u003c"));
      separator = ",";
    }
    out.write("]}" + page.substring(gap + "@data@".length()));
  }

  /**
   * A clock becomes a process of that format. States and calls overlap freely, so each gets a
   * thread.
   */
  private void writeChrome(Writer out) throws IOException {
    out.write(
        "{\"displayTimeUnit\":\"ns\",\"otherData\":{\"dropped\":"
            + recorder.dropped()
            + "},\"traceEvents\":[");
    List<String> clocks = new ArrayList<>();
    long thread = 0;
    String separator = "\n";
    for (Map.Entry<Track, List<Entry>> row : recorder.byTrack().entrySet()) {
      Track track = row.getKey();
      List<Json> events = new ArrayList<>();
      thread += 2;
      if (!clocks.contains(track.clock())) {
        clocks.add(track.clock());
        events.add(naming("process_name", 0, track.clock()));
      }
      events.add(naming("thread_name", thread, track.name()));
      events.add(naming("thread_name", thread + 1, track.name() + " (calls)"));
      for (Entry entry : row.getValue()) {
        events.add(event(entry, thread));
      }
      for (Json event : events) {
        out.write(
            separator + event.put("pid", clocks.indexOf(track.clock()) + 1L).value().toJson());
        separator = ",\n";
      }
    }
    out.write("\n]}\n");
  }

  private static Json naming(String what, long thread, String name) {
    return new Json()
        .put("ph", "M")
        .put("name", what)
        .put("tid", thread)
        .put("args", new Json().put("name", name).value());
  }

  private static Json event(Entry entry, long thread) {
    Json event =
        new Json()
            .put("name", entry.text())
            .put("cat", entry.kind().name().toLowerCase(Locale.ROOT))
            .put("ts", Value.of(entry.start() / 1000.0))
            .put("tid", thread);
    Value duration = Value.of((entry.end() - entry.start()) / 1000.0);
    return switch (entry.kind()) {
      case STATE -> event.put("ph", "X").put("dur", duration);
      case CALL, FAILED_CALL -> event.put("ph", "X").put("dur", duration).put("tid", thread + 1);
      case EVENT -> event.put("ph", "i").put("s", "t");
      case VARIABLE ->
          entry.text().matches("-?\\d+(\\.\\d+)?")
              ? event
                  .put("ph", "C")
                  .put("name", entry.track().name())
                  .put(
                      "args", new Json().put("value", BuiltinType.REAL.parse(entry.text())).value())
              : event.put("ph", "X").put("dur", duration);
    };
  }
}
