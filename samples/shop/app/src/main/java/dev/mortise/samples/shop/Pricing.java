package dev.mortise.samples.shop;

import dev.mortise.spring.PluginClient;

/** What the shop needs of the plugin {@code pricing}. */
@PluginClient("pricing")
public interface Pricing {
  record Quote(long cents, String rule) {}

  Quote quote(String item, int quantity);
}
