package dev.mortise.samples.money;

import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.PluginType;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Comparator;

/**
 * Defines {@code money.amount}. Other plugins hold amounts and pass them on with no class of this
 * one.
 */
public final class MoneyPlugin implements Plugin {
  private static final int CENTS = 2;

  @Override
  public void configure(Definitions plugin) {
    plugin.name("money").version("1.0.0").help("Exact amounts of money");
    PluginType<BigDecimal> amount =
        plugin
            .type("amount", BigDecimal.class)
            .parser(MoneyPlugin::exact)
            .printer(BigDecimal::toPlainString)
            .comparator(Comparator.naturalOrder());
    plugin.function(
        "of",
        "STR -> money.amount",
        "Reads an amount such as 12.50",
        (context, args) -> amount.parse(args.get(0).asString()));
    plugin.function(
        "sum",
        "money.amount * -> money.amount",
        "Adds amounts",
        (context, args) ->
            amount.wrap(args.stream().map(amount::unwrap).reduce(exact("0"), BigDecimal::add)));
    plugin.function(
        "minus",
        "money.amount money.amount -> money.amount",
        "Subtracts the second amount from the first",
        (context, args) ->
            amount.wrap(amount.unwrap(args.get(0)).subtract(amount.unwrap(args.get(1)))));
    plugin.function(
        "times",
        "money.amount [ INT STR ]:factor -> money.amount",
        "Multiplies by a whole or decimal number, rounding half to even",
        (context, args) ->
            amount.wrap(
                amount
                    .unwrap(args.get(0))
                    .multiply(decimal(args.get(1).toString()))
                    .setScale(CENTS, RoundingMode.HALF_EVEN)));
  }

  private static BigDecimal exact(String text) {
    BigDecimal number = decimal(text);
    if (number.stripTrailingZeros().scale() > CENTS) {
      throw new PluginException(Interruption.NUMERIC, text + " has a fraction of a cent");
    }
    return number.setScale(CENTS, RoundingMode.UNNECESSARY);
  }

  /** Refuses exponents, which let a short text stand for a huge number. */
  private static BigDecimal decimal(String text) {
    if (!text.matches("-?\\d+(\\.\\d+)?")) {
      throw new PluginException(Interruption.NUMERIC, text + " is not a decimal number");
    }
    return new BigDecimal(text);
  }
}
