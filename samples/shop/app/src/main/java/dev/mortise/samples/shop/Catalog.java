package dev.mortise.samples.shop;

/** What the shop offers to plugins. */
public interface Catalog {
  boolean sells(String item);

  long listPrice(String item);
}
