package dev.mortise.host.loading;

import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Collections;
import java.util.concurrent.Callable;

/**
 * Deregisters the drivers of its own class loader. {@code DriverManager} allows that only to code
 * that can see them, so a copy of this class runs in the plugin's loader, and may use only the JDK.
 */
final class DriverRelease implements Callable<Boolean> {
  @Override
  public Boolean call() throws SQLException {
    // Listing drivers initializes the plugin's classes of the same names, which then register.
    DriverManager.getDrivers();
    for (Driver driver : Collections.list(DriverManager.getDrivers())) {
      if (driver.getClass().getClassLoader() == getClass().getClassLoader()) {
        DriverManager.deregisterDriver(driver);
      }
    }
    return true;
  }
}
