package dev.mortise.bench;

import com.google.common.math.Quantiles;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** What one side of a comparison has measured: a figure for each round. */
final class Series {
  private final List<Double> figures = new ArrayList<>();

  Series add(double figure) {
    figures.add(figure);
    return this;
  }

  Series dividedBy(double divisor) {
    Series result = new Series();
    figures.forEach(figure -> result.add(figure / divisor));
    return result;
  }

  double median() {
    return Quantiles.median().compute(figures);
  }

  /** Returns the median of the rounds' ratios. The two figures of a round were taken together. */
  double ratioTo(Series other) {
    return Quantiles.median()
        .compute(
            IntStream.range(0, figures.size())
                .mapToDouble(round -> figures.get(round) / other.figures.get(round))
                .toArray());
  }
}
