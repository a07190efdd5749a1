package dev.mortise.host.isolation.spi;

/** An extension point whose method cannot cross by value. */
public interface Visitor {
  void visit(Thread thread);
}
