package dev.mortise.spring.web;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** Gives a class of tests one application, and checks after each test that no plugin has leaked. */
abstract class ShopTests {
  static RunningShop shop;

  @BeforeAll
  static void start(@TempDir Path folder) {
    shop = new RunningShop(folder, "mortise.exclusive=single");
  }

  @AfterEach
  void noPluginStaysInMemory() throws IOException {
    shop.reset();
  }

  @AfterAll
  static void stop() {
    shop.close();
  }
}
