package dev.mortise.cli;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.Value;
import dev.mortise.cli.CallLayout.Placed;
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
import java.util.regex.Pattern;

/** Writes a trace in Chrome's trace format, or as a page that needs no other file. */
final class TraceFile {
  private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?");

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
              .put("entries", Value.of(pageEntries(track.getValue())));
      // With no '<', nothing in the data can end the element that holds it.
      out.write(separator + json.value().toJson().replace("<", "\\u003c"));
      separator = ",";
    }
    out.write("]}" + page.substring(gap + "@data@".length()));
  }

  /** Each entry ends with its row among the calls. A lane takes as many rows as it is deep. */
  private static List<Value> pageEntries(List<Entry> entries) {
    List<Value> values = new ArrayList<>();
    entries.stream()
        .filter(entry -> !entry.isCall())
        .forEach(entry -> values.add(pageEntry(entry, 0)));
    int rows = 0;
    for (List<Placed> lane : CallLayout.lanes(entries)) {
      int firstRow = rows;
      for (Placed placed : lane) {
        values.add(pageEntry(placed.call(), firstRow + placed.level()));
        rows = Math.max(rows, firstRow + placed.level() + 1);
      }
    }
    return values;
  }

  private static Value pageEntry(Entry entry, long row) {
    return Value.of(
        List.of(
            Value.of(entry.kind().name()),
            Value.of(entry.text()),
            Value.of(entry.start()),
            Value.of(entry.end()),
            Value.of(row)));
  }

  /**
   * A clock becomes a process of that format. Slices on one of its threads must nest, so a track's
   * states get one thread and each lane of its calls another. Of two slices with the same times,
   * the first in the file is the parent.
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
      thread++;
      if (!clocks.contains(track.clock())) {
        clocks.add(track.clock());
        events.add(naming("process_name", 0, track.clock()));
      }
      events.add(naming("thread_name", thread, track.name()));
      for (Entry entry : row.getValue()) {
        if (!entry.isCall()) {
          events.add(event(track, entry, thread));
        }
      }
      int lanes = 0;
      for (List<Placed> lane : CallLayout.lanes(row.getValue())) {
        thread++;
        lanes++;
        events.add(
            naming(
                "thread_name",
                thread,
                track.name() + (lanes == 1 ? " (calls)" : " (calls " + lanes + ")")));
        for (Placed placed : lane) {
          Json details = new Json().put("depth", placed.level());
          events.add(event(track, placed.call(), thread).put("args", details.value()));
        }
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

  private static Json event(Track track, Entry entry, long thread) {
    Json event =
        new Json()
            .put("name", entry.text())
            .put("cat", entry.kind().name().toLowerCase(Locale.ROOT))
            .put("ts", Value.of(entry.start() / 1000.0))
            .put("tid", thread);
    Value duration = Value.of((entry.end() - entry.start()) / 1000.0);
    return switch (entry.kind()) {
      case STATE, CALL, FAILED_CALL -> event.put("ph", "X").put("dur", duration);
      case EVENT -> event.put("ph", "i").put("s", "t");
      case VARIABLE ->
          number(entry.text())
              .map(
                  value ->
                      event
                          .put("ph", "C")
                          .put("name", track.name())
                          .put("args", new Json().put("value", value).value()))
              .orElseGet(() -> event.put("ph", "X").put("dur", duration));
    };
  }

  /** Reads a finite number as Java prints it, which for a small or large one has an exponent. */
  private static Optional<Value> number(String text) {
    if (!NUMBER.matcher(text).matches()) {
      return Optional.empty();
    }
    double number = Double.parseDouble(text);
    return Double.isFinite(number) ? Optional.of(Value.of(number)) : Optional.empty();
  }
}
