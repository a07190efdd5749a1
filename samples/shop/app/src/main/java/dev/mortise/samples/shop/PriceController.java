package dev.mortise.samples.shop;

import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

@RestController
record PriceController(Catalog catalog, Pricing pricing) {
  @GetMapping("/prices/{item}")
  ResponseEntity<Pricing.Quote> price(@PathVariable String item) {
    return catalog.sells(item)
        ? ResponseEntity.ok(pricing.quote(item, 1))
        : ResponseEntity.notFound().build();
  }
}
