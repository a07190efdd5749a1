package dev.mortise.conformance;

import com.fasterxml.jackson.databind.JsonNode;
import dev.mortise.ssm.Routine;
import dev.mortise.ssm.Ssm;
import java.util.Map;

/** A case's routine in blocking style. */
final class BlockingProgram {
  private BlockingProgram() {}

  static Routine<?> routineOf(Frame frame) {
    return Routine.blocking(
        ssm -> {
          run(frame.body(), frame, ssm);
          return true;
        });
  }

  private static void run(JsonNode block, Frame frame, Ssm ssm) {
    for (JsonNode statement : block) {
      switch (statement.get(0).asText()) {
        case "wait" -> ssm.await(frame.awaited(statement));
        case "par" -> ssm.par(frame.children(statement, BlockingProgram::routineOf));
        case "if", "repeat", "loop" -> {
          Map.Entry<JsonNode, Long> inner = frame.block(statement);
          for (long i = 0; i < inner.getValue(); i++) {
            run(inner.getKey(), frame, ssm);
          }
        }
        default -> frame.execute(statement);
      }
    }
  }
}
