package dev.mortise.samples.tax;

import com.google.common.collect.ImmutableMap;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.PluginException;
import java.math.BigDecimal;

/** Publishes a plain object: each method of {@link Rates} becomes a function. */
public final class TaxPlugin implements Plugin {
  /** What the plugin offers. Callers have an interface of their own. */
  public interface Rates {
    BigDecimal rate(String country);
  }

  private static final ImmutableMap<String, String> RATES =
      ImmutableMap.of("DE", "0.19", "FR", "0.20", "GB", "0.20", "JP", "0.10");

  @Override
  public void configure(Definitions plugin) {
    plugin.name("tax").version("1.0.0").help("Tax rates by country");
    Interruption unknownCountry = plugin.interruption("unknownCountry");
    plugin.publish(
        Rates.class,
        country -> {
          String rate = RATES.get(country);
          if (rate == null) {
            throw new PluginException(
                unknownCountry, "no rate for " + country + "; known are " + RATES.keySet());
          }
          return new BigDecimal(rate);
        });
  }
}
