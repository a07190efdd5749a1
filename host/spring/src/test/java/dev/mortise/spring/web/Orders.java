package dev.mortise.spring.web;

import dev.mortise.fixtures.JarBuilder;

/** A plugin with no Plugin class. A resource varies it, so that it is compiled once. */
final class Orders {
  private static final String SOURCE =
      """
      import com.fasterxml.jackson.annotation.*;
      import dev.mortise.spring.web.Shop;
      import jakarta.annotation.*;
      import jakarta.validation.*;
      import jakarta.validation.constraints.Min;
      import java.lang.annotation.*;
      import org.springframework.beans.factory.annotation.Value;
      import org.springframework.boot.autoconfigure.condition.*;
      import org.springframework.boot.context.properties.*;
      import org.springframework.context.*;
      import org.springframework.context.annotation.*;
      import org.springframework.http.*;
      import org.springframework.stereotype.*;
      import org.springframework.transaction.annotation.*;
      import org.springframework.web.bind.annotation.*;
      import org.springframework.web.context.request.async.*;
      import org.springframework.web.servlet.mvc.method.annotation.*;

      @org.springframework.context.annotation.Configuration
      @PropertySource("classpath:orders.properties")
      @EnableConfigurationProperties(Parts.Settings.class)
      public class Parts {
        public enum Size { SMALL, LARGE }

        @ConfigurationProperties("orders")
        public static class Settings {
          Size size;
          public void setSize(Size given) { size = given; }
        }

        @Retention(RetentionPolicy.RUNTIME) @Constraint(validatedBy = NoTea.class)
        public @interface Stocked {
          String message() default "not stocked";
          Class<?>[] groups() default {};
          Class<? extends Payload>[] payload() default {};
        }

        public static class NoTea implements ConstraintValidator<Stocked, String> {
          public boolean isValid(String item, ConstraintValidatorContext c) { return !"tea".equals(item); }
        }

        public record Order(@Stocked @JsonProperty("what") String item, @Min(1) int count, Size size) {}
        public record Sale(Order order) implements Shop.Sold {}
        public static class Form { public Size size; public void setSize(Size s) { size = s; } }
        public static class Gone extends Shop.OutOfStock {}
        public static class Broken extends RuntimeException { Broken() { super("broken"); } }

        @Bean @ConditionalOnProperty("orders.fails")
        String failing() { throw new IllegalStateException("no database"); }

        @Bean @ConditionalOnProperty("orders.filters")
        jakarta.servlet.Filter filter() { return (request, response, chain) -> {}; }

        @Service
        public static class Till {
          @Transactional public void ring() {}
        }

        @RestControllerAdvice
        public static class OwnAdvice {
          @ExceptionHandler(ArithmeticException.class)
          ResponseEntity<String> own() { return ResponseEntity.status(418).body("plugin's advice"); }
        }

        @RestController
        @RequestMapping("${orders.path}")
        public static class Routes {
          final Shop.Desk desk; final Till till; final ApplicationEventPublisher events;
          @Value("${orders.version}") String version;
          @org.springframework.beans.factory.annotation.Autowired
          jakarta.servlet.http.HttpServletRequest request;

          Routes(Shop.Desk desk, Till till, ApplicationEventPublisher events) {
            this.desk = desk; this.till = till; this.events = events;
          }

          @org.springframework.context.event.EventListener
          void hear(Shop.Shout shout) { desk.notes().add("heard"); }

          @PreDestroy void close() { desk.notes().add("closed " + version); }

          @GetMapping("/version") String version() { return version; }
          @GetMapping("/{id}") String one(@PathVariable("id") String id) { return "order " + id; }
          @GetMapping("/size/{size}") Order size(@PathVariable("size") Size size) { return new Order("jam", 1, size); }
          @GetMapping("/form") String form(@ModelAttribute("form") Form form) { return form.size + request.getMethod(); }
          @GetMapping("/page") int page(@RequestParam("n") @Min(1) int n) { return n; }
          @GetMapping("/shout") Shop.Shout shout() { return new Shop.Shout("hello"); }
          @GetMapping("/gone") void gone() { throw new Gone(); }
          @GetMapping("/divide") void divide() { throw new ArithmeticException(); }
          @GetMapping("/broken") void broken() { throw new Broken(); }
          @CrossOrigin("https://partner.example") @PutMapping("/shared") void shared() {}

          @PostMapping(consumes = "application/json") List<Order> place(@Valid @RequestBody Order order) {
            till.ring();
            events.publishEvent(new Sale(order));
            return List.of(order);
          }

          @GetMapping("/blocking") String blocking() { desk.arrive().join(); return version; }
          @GetMapping("/callable") Callable<String> callable() { return this::blocking; }
          @GetMapping("/quick") Callable<String> quick() { return () -> version; }
          @GetMapping("/deferred") CompletableFuture<String> deferred() {
            return desk.arrive().thenApply(done -> version);
          }
          @GetMapping("/streamed") StreamingResponseBody streamed() {
            return out -> out.write(blocking().getBytes());
          }
          @GetMapping("/never") DeferredResult<String> never() { return new DeferredResult<>(1L); }
        }
      }
      """;

  private Orders() {}

  static JarBuilder at(String path, String version, String... properties) {
    return new JarBuilder()
        .source("p.orders.Parts", SOURCE)
        .attribute("Mortise-Components", "p.orders")
        .resource(
            "orders.properties",
            "orders.size=large\norders.path=%s\norders.version=%s\n%s"
                .formatted(path, version, String.join("\n", properties)));
  }

  static JarBuilder version(String version, String... properties) {
    return at("/orders", version, properties);
  }
}
