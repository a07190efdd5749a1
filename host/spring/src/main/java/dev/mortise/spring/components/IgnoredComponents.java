package dev.mortise.spring.components;

import dev.mortise.api.value.PluginException;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.util.stream.Stream;
import org.springframework.aop.framework.autoproxy.AutoProxyUtils;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.CommandLineRunner;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.AsyncAnnotationBeanPostProcessor;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.annotation.ScheduledAnnotationBeanPostProcessor;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Refuses components that would work in the application, and do nothing in a child context. */
final class IgnoredComponents {
  private static final String SECURITY_CHAIN =
      "org.springframework.security.web.SecurityFilterChain";
  private static final String AT_START = "use @PostConstruct, or the start method of a Plugin";

  private IgnoredComponents() {}

  /** Call it after the refresh, when the beans' classes are known. */
  static void refuseIn(ComponentContext context) {
    refuseType(context, ApplicationRunner.class, AT_START);
    refuseType(context, CommandLineRunner.class, AT_START);
    ClassLoader loader = context.application().getBeanFactory().getBeanClassLoader();
    if (ClassUtils.isPresent(SECURITY_CHAIN, loader)) {
      refuseType(
          context,
          ClassUtils.resolveClassName(SECURITY_CHAIN, loader),
          "move it to the application, whose chains guard a plugin's routes too");
    }
    // These are not inherited, because an upgrade does not wait for the threads that they start.
    refuseUnlessEnabled(
        context, Scheduled.class, ScheduledAnnotationBeanPostProcessor.class, "@EnableScheduling");
    refuseUnlessEnabled(
        context, Async.class, AsyncAnnotationBeanPostProcessor.class, "@EnableAsync");
  }

  private static void refuseType(ComponentContext context, Class<?> type, String remedy) {
    String[] beans = context.getBeanNamesForType(type);
    if (beans.length > 0) {
      throw new PluginException(
          "its bean '%s' implements %s, which has no effect in a plugin; %s"
              .formatted(beans[0], type.getSimpleName(), remedy));
    }
  }

  /** What the application has not enabled either is off, as it would be without plugins. */
  private static void refuseUnlessEnabled(
      ComponentContext context,
      Class<? extends Annotation> annotation,
      Class<?> processor,
      String enabler) {
    // By type, since the names of these beans differ between Spring 6 and 7.
    if (context.getBeanNamesForType(processor, false, false).length > 0
        || context.application().getBeanNamesForType(processor, false, false).length == 0) {
      return;
    }
    for (String bean : context.getBeanDefinitionNames()) {
      Class<?> type = AutoProxyUtils.determineTargetClass(context.getBeanFactory(), bean);
      if (type != null
          && type.getClassLoader() == context.version().classLoader()
          && uses(type, annotation)) {
        throw new PluginException(
            "its bean '%s' uses @%s, but the application's %s does not apply to plugins;"
                    .formatted(bean, annotation.getSimpleName(), enabler)
                + " add it to one of the plugin's components");
      }
    }
  }

  private static boolean uses(Class<?> type, Class<? extends Annotation> annotation) {
    return Stream.<AnnotatedElement>concat(
            Stream.of(type), Stream.of(ReflectionUtils.getAllDeclaredMethods(type)))
        .anyMatch(
            it -> MergedAnnotations.from(it, SearchStrategy.TYPE_HIERARCHY).isPresent(annotation));
  }
}
