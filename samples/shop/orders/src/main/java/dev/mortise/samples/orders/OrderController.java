package dev.mortise.samples.orders;

import dev.mortise.samples.shop.Catalog;
import dev.mortise.samples.shop.Pricing;
import java.util.concurrent.Callable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** Takes orders, with two of the shop's beans. The JAR has no {@code Plugin} class. */
@RestController
@RequestMapping("/orders")
record OrderController(Catalog catalog, Pricing pricing) {
  record Order(String item, int quantity) {}

  record Receipt(Order order, Pricing.Quote price, String till) {}

  @PostMapping
  Receipt place(@RequestBody Order order) {
    if (order.item() == null || !catalog.sells(order.item()) || order.quantity() < 1) {
      throw new ResponseStatusException(HttpStatus.BAD_REQUEST, "the shop cannot deliver that");
    }
    return new Receipt(
        order,
        pricing.quote(order.item(), order.quantity()),
        "till " + getClass().getPackage().getImplementationVersion());
  }

  /** Answers on another thread. An upgrade waits for that too. */
  @GetMapping("/preview/{item}")
  Callable<Receipt> preview(@PathVariable String item, @RequestParam int quantity) {
    return () -> place(new Order(item, quantity));
  }
}
