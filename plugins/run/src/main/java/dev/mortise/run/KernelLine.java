package dev.mortise.run;

import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.Sequencer;
import dev.mortise.api.value.Parameter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The two sequencers. A stack runs the newest kernel. A queue runs the oldest, and one that
 * suspends itself goes to the back.
 */
final class KernelLine implements Sequencer {
  private final boolean isStack;
  private final Deque<Kernel> kernels = new ArrayDeque<>();
  private @Nullable Kernel chosen;

  private KernelLine(boolean isStack) {
    this.isStack = isStack;
  }

  static Sequencer stack() {
    return new KernelLine(true);
  }

  static Sequencer queue() {
    return new KernelLine(false);
  }

  @Override
  public boolean attach(Kernel kernel, List<Parameter> parameters) {
    return isStack ? kernels.offerFirst(kernel) : kernels.offerLast(kernel);
  }

  @Override
  public boolean detach(Kernel kernel, List<Parameter> parameters) {
    return kernels.remove(kernel);
  }

  @Override
  public Optional<Kernel> current() {
    if (!isStack && chosen != null && chosen == kernels.peek()) {
      kernels.add(kernels.remove());
    }
    chosen = kernels.peek();
    return Optional.ofNullable(chosen);
  }

  @Override
  public String print() {
    return (isStack ? "stack" : "queue") + " of " + kernels.size();
  }
}
