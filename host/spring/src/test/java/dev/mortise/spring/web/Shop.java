package dev.mortise.spring.web;

import dev.mortise.spring.RecordedTransactions;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.http.HttpInputMessage;
import org.springframework.http.HttpOutputMessage;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.http.converter.AbstractHttpMessageConverter;
import org.springframework.http.converter.HttpMessageConverter;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.EnableWebSecurity;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.bind.annotation.RestControllerAdvice;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.config.annotation.CorsRegistry;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** The web application of the tests. Its types are public, since plugins use them. */
@Configuration(proxyBeanMethods = false)
@EnableAutoConfiguration
@EnableWebSecurity
@EnableTransactionManagement(proxyTargetClass = true)
@Import({Shop.Desk.class, Shop.Pages.class, Shop.Advice.class})
public class Shop implements WebMvcConfigurer {
  /** Where plugins and the application note what happens, and where requests wait. */
  public static class Desk {
    public final List<String> notes = new CopyOnWriteArrayList<>();
    public final Semaphore arrived = new Semaphore(0);
    public volatile CompletableFuture<Void> release = new CompletableFuture<>();

    public List<String> notes() {
      return notes;
    }

    public CompletableFuture<Void> arrive() {
      arrived.release();
      return release;
    }

    @EventListener
    void hear(ContextRefreshedEvent event) {
      notes.add("the application has refreshed");
    }

    @EventListener
    void hear(Sold event) {
      notes.add("sold");
    }
  }

  public interface Sold {}

  public record Shout(String text) {}

  public static class OutOfStock extends RuntimeException {}

  @RestController
  static class Pages {
    @GetMapping({"/orders/special", "/taken/{name}", "/orders"})
    String page() {
      return "application";
    }
  }

  @RestControllerAdvice
  static class Advice {
    @ExceptionHandler({OutOfStock.class, ArithmeticException.class})
    ResponseEntity<String> refuse() {
      return ResponseEntity.status(409).body("application's advice");
    }
  }

  @Bean
  RecordedTransactions transactionManager() {
    return new RecordedTransactions();
  }

  @Bean
  Filter guard() {
    return (request, response, chain) -> {
      if (request.getParameter("denied") != null) {
        ((HttpServletResponse) response).setStatus(403);
      } else {
        chain.doFilter(request, response);
      }
    };
  }

  @Bean
  HandlerExceptionResolver reporter(Desk desk) {
    return (request, response, handler, thrown) -> {
      desk.notes().add("reported " + thrown.getMessage());
      return null;
    };
  }

  @Bean
  HttpMessageConverter<Shout> shouts() {
    return new AbstractHttpMessageConverter<>(MediaType.valueOf("text/shout")) {
      @Override
      protected boolean supports(Class<?> type) {
        return type == Shout.class;
      }

      @Override
      protected Shout readInternal(Class<? extends Shout> type, HttpInputMessage in) {
        throw new UnsupportedOperationException();
      }

      @Override
      protected void writeInternal(Shout shout, HttpOutputMessage out) throws IOException {
        out.getBody().write(shout.text().toUpperCase(Locale.ROOT).getBytes(StandardCharsets.UTF_8));
      }
    };
  }

  @Bean
  SecurityFilterChain security(HttpSecurity http) throws Exception {
    return http.cors(Customizer.withDefaults())
        .csrf(csrf -> csrf.disable())
        .authorizeHttpRequests(
            requests ->
                requests.requestMatchers("/orders/shared").denyAll().anyRequest().permitAll())
        .build();
  }

  @Override
  public void addInterceptors(InterceptorRegistry registry) {
    registry.addInterceptor(
        new HandlerInterceptor() {
          @Override
          public boolean preHandle(
              HttpServletRequest request, HttpServletResponse response, Object handler) {
            if (handler instanceof HandlerMethod method) {
              response.addHeader("X-Method", method.getMethod().getName());
            }
            return true;
          }
        });
  }

  @Override
  public void addCorsMappings(CorsRegistry registry) {
    registry.addMapping("/orders/version").allowedOrigins("https://shop.example");
  }
}
