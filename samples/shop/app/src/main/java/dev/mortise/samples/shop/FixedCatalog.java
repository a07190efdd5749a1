package dev.mortise.samples.shop;

import dev.mortise.spring.PluginService;
import java.util.Map;
import org.springframework.stereotype.Service;

@Service
@PluginService("shop")
class FixedCatalog implements Catalog {
  private final Map<String, Long> cents = Map.of("tea", 450L, "jam", 320L);

  @Override
  public boolean sells(String item) {
    return cents.containsKey(item);
  }

  @Override
  public long listPrice(String item) {
    Long price = cents.get(item);
    if (price == null) {
      throw new IllegalArgumentException("the shop does not sell " + item);
    }
    return price;
  }
}
