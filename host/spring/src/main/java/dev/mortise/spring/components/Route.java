package dev.mortise.spring.components;

import static java.util.stream.Collectors.joining;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;
import org.springframework.http.MediaType;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.RequestMappingInfoHandlerMapping;

/**
 * One controller method's mapping.
 *
 * @param owner says whose it is, for messages
 * @param name its HTTP methods and patterns, as in {@code GET /orders/{id}}
 */
record Route(RequestMappingInfo info, String owner, String name) {
  private static final Pattern VARIABLE = Pattern.compile("\\{(\\*?)[^/:{}]+([:}])");

  static List<Route> allOf(RequestMappingInfoHandlerMapping mapping, String owner) {
    return mapping.getHandlerMethods().keySet().stream()
        .map(info -> new Route(info, owner, nameOf(info)))
        .sorted(Comparator.comparing(Route::name))
        .toList();
  }

  private static String nameOf(RequestMappingInfo info) {
    String methods =
        info.getMethodsCondition().getMethods().stream()
            .map(Enum::name)
            .sorted()
            .collect(joining("|"));
    return (methods + " " + String.join("|", info.getPatternValues())).strip();
  }

  /**
   * Returns whether two routes claim the same requests. If one has a narrower path or asks for a
   * parameter or a header, they do not: that one wins where it matches, as within one application.
   */
  boolean clashesWith(Route other) {
    RequestMappingInfo theirs = other.info;
    return !Collections.disjoint(shapes(info), shapes(theirs))
        && overlap(
            info.getMethodsCondition().getMethods(),
            theirs.getMethodsCondition().getMethods(),
            Object::equals)
        && overlap(
            info.getConsumesCondition().getConsumableMediaTypes(),
            theirs.getConsumesCondition().getConsumableMediaTypes(),
            MediaType::isCompatibleWith)
        && overlap(
            info.getProducesCondition().getProducibleMediaTypes(),
            theirs.getProducesCondition().getProducibleMediaTypes(),
            MediaType::isCompatibleWith)
        && otherConditions(info).equals(otherConditions(theirs));
  }

  /** Returns the patterns without the names of their variables. */
  private static List<String> shapes(RequestMappingInfo info) {
    return info.getPatternValues().stream()
        .map(pattern -> VARIABLE.matcher(pattern).replaceAll("{$1$2"))
        .map(shape -> shape.replace("{*}", "**").replace("{}", "*"))
        .toList();
  }

  /** An empty condition matches everything. */
  private static <T> boolean overlap(Set<T> some, Set<T> others, BiPredicate<T, T> match) {
    return some.isEmpty()
        || others.isEmpty()
        || some.stream().anyMatch(one -> others.stream().anyMatch(it -> match.test(one, it)));
  }

  private static RequestMappingInfo otherConditions(RequestMappingInfo info) {
    return info.mutate().paths("/").methods().consumes().produces().build();
  }
}
