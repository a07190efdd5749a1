package dev.mortise.conformance;

import com.fasterxml.jackson.databind.JsonNode;
import dev.mortise.ssm.Routine;
import dev.mortise.ssm.Timeline;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A case's routine in stepped style. */
final class SteppedProgram extends Routine<Boolean> {
  private static final class Place {
    final JsonNode block;
    long rounds;
    int next;

    Place(JsonNode block, long rounds) {
      this.block = block;
      this.rounds = rounds;
    }
  }

  private final Frame frame;
  private final Deque<Place> places = new ArrayDeque<>();

  SteppedProgram(Frame frame) {
    this.frame = frame;
    places.push(new Place(frame.body(), 1));
  }

  @Override
  protected void step(Timeline time) {
    for (JsonNode statement = next(); statement != null; statement = next()) {
      switch (statement.get(0).asText()) {
        case "wait" -> {
          Stream.of(frame.awaited(statement)).forEach(this::await);
          return;
        }
        case "par" -> {
          fork(frame.children(statement, SteppedProgram::new));
          return;
        }
        case "if", "repeat", "loop" -> {
          Map.Entry<JsonNode, Long> inner = frame.block(statement);
          places.push(new Place(inner.getKey(), inner.getValue()));
        }
        default -> frame.execute(statement);
      }
    }
    leave(true);
  }

  private @Nullable JsonNode next() {
    for (Place place = places.peek(); place != null; place = places.peek()) {
      if (place.rounds <= 0) {
        places.pop();
      } else if (place.next < place.block.size()) {
        return place.block.get(place.next++);
      } else {
        place.rounds--;
        place.next = 0;
      }
    }
    return null;
  }
}
