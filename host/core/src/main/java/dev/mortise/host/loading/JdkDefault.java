package dev.mortise.host.loading;

import java.net.Authenticator;
import java.net.CookieHandler;
import java.net.ProxySelector;
import java.net.ResponseCache;
import javax.net.ssl.HostnameVerifier;
import javax.net.ssl.HttpsURLConnection;
import org.jspecify.annotations.Nullable;

/** The JVM-wide defaults that a plugin can replace with an object of its own. */
enum JdkDefault {
  PROXY_SELECTOR("ProxySelector"),
  AUTHENTICATOR("Authenticator"),
  COOKIE_HANDLER("CookieHandler"),
  RESPONSE_CACHE("ResponseCache"),
  HOSTNAME_VERIFIER("HostnameVerifier"),
  EXCEPTION_HANDLER("UncaughtExceptionHandler");

  final String description;

  JdkDefault(String type) {
    description = "the default " + type;
  }

  @Nullable Object get() {
    return switch (this) {
      case PROXY_SELECTOR -> ProxySelector.getDefault();
      case AUTHENTICATOR -> Authenticator.getDefault();
      case COOKIE_HANDLER -> CookieHandler.getDefault();
      case RESPONSE_CACHE -> ResponseCache.getDefault();
      case HOSTNAME_VERIFIER -> HttpsURLConnection.getDefaultHostnameVerifier();
      case EXCEPTION_HANDLER -> Thread.getDefaultUncaughtExceptionHandler();
    };
  }

  void set(@Nullable Object value) {
    switch (this) {
      case PROXY_SELECTOR -> ProxySelector.setDefault((ProxySelector) value);
      case AUTHENTICATOR -> Authenticator.setDefault((Authenticator) value);
      case COOKIE_HANDLER -> CookieHandler.setDefault((CookieHandler) value);
      case RESPONSE_CACHE -> ResponseCache.setDefault((ResponseCache) value);
      case HOSTNAME_VERIFIER ->
          HttpsURLConnection.setDefaultHostnameVerifier((HostnameVerifier) value);
      case EXCEPTION_HANDLER ->
          Thread.setDefaultUncaughtExceptionHandler((Thread.UncaughtExceptionHandler) value);
    }
  }
}
