package dev.mortise.flink;

import java.math.BigDecimal;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichMapFunction;

/** The manual's example. */
public final class TaxRates extends RichMapFunction<String, BigDecimal> {
  public interface Tax {
    BigDecimal rate(String country);
  }

  private final PluginBinding<Tax> tax;

  public TaxRates(String folder) {
    tax = PluginFolder.at(folder).watch(true).bind("tax", Tax.class);
  }

  @Override
  public void open(OpenContext context) throws InterruptedException {
    tax.open(getRuntimeContext());
  }

  @Override
  public BigDecimal map(String country) {
    return tax.get().rate(country);
  }

  @Override
  public void close() {
    tax.close();
  }
}
