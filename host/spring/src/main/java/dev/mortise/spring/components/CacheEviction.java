package dev.mortise.spring.components;

import java.beans.Introspector;
import java.util.List;
import java.util.function.Consumer;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.CachedIntrospectionResults;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.convert.ApplicationConversionService;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ApplicationEventMulticaster;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.convert.support.DefaultConversionService;
import org.springframework.util.ClassUtils;

/** Removes a closed plugin's classes from the caches that it shared with the application. */
final class CacheEviction {
  private static final Log LOG = LogFactory.getLog(CacheEviction.class);

  /**
   * Spring's classes with a static cache of classes or members. Most have no method to clear it. A
   * test compares this list with the JARs of Spring Framework.
   */
  static final List<String> STATIC_CACHES =
      List.of(
          "aop.framework.CoroutinesUtils",
          "aop.framework.ObjenesisCglibAopProxy",
          "beans.BeanUtils",
          "beans.CachedIntrospectionResults",
          "context.annotation.BeanAnnotationHelper",
          "context.annotation.ConfigurationClassEnhancer",
          "context.event.GenericApplicationListenerAdapter",
          "context.index.CandidateComponentsIndexLoader",
          "core.BridgeMethodResolver",
          "core.GenericTypeResolver",
          "core.ResolvableType",
          "core.SerializableTypeWrapper",
          "core.annotation.AnnotationTypeMappings",
          "core.annotation.AnnotationUtils",
          "core.annotation.AnnotationsScanner",
          "core.annotation.AttributeMethods",
          "core.annotation.OrderUtils",
          "core.annotation.RepeatableContainers",
          "core.convert.Property",
          "core.convert.support.ObjectToObjectConverter",
          "core.io.support.SpringFactoriesLoader",
          "expression.spel.standard.SpelCompiler",
          "http.converter.protobuf.ProtobufHttpMessageConverter",
          "security.core.annotation.SecurityAnnotationScanners",
          "util.ClassUtils",
          "util.ReflectionUtils",
          "web.servlet.mvc.method.annotation.MvcUriComponentsBuilder");

  /** Types of beans that are asked about a plugin's classes, and may remember the answer. */
  private static final List<String> CACHING_BEANS =
      List.of(
          "org.springframework.aop.Advisor",
          "org.springframework.core.convert.ConversionService",
          "org.springframework.context.event.ApplicationEventMulticaster",
          "org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter",
          "com.fasterxml.jackson.databind.ObjectMapper",
          "tools.jackson.databind.ObjectMapper");

  private final ConfigurableApplicationContext application;
  private final ClassLoader plugin;
  private final CacheSweep sweep;

  CacheEviction(ConfigurableApplicationContext application, ClassLoader plugin) {
    this.application = application;
    this.plugin = plugin;
    this.sweep = new CacheSweep(plugin, application.getBeanFactory().getBeanClassLoader());
  }

  /** Shared objects come first, since looking for them fills the static caches. */
  void run() {
    ConfigurableListableBeanFactory beans = application.getBeanFactory();
    for (String name : CACHING_BEANS) {
      ifPresent(
          name,
          type -> {
            for (String bean : beans.getBeanNamesForType(type, false, false)) {
              sweep.clean(beans.getSingleton(bean));
            }
          });
    }
    sweep.clean(beans.getConversionService());
    sweep.clean(application.getEnvironment().getConversionService());
    sweep.clean(DefaultConversionService.getSharedInstance());
    sweep.clean(ApplicationConversionService.getSharedInstance());
    // These forget which beans have a type, and which listeners take an event.
    beans.clearMetadataCache();
    beans
        .getBean(
            AbstractApplicationContext.APPLICATION_EVENT_MULTICASTER_BEAN_NAME,
            ApplicationEventMulticaster.class)
        .removeApplicationListenerBean(CacheEviction.class.getName());
    CachedIntrospectionResults.clearClassLoader(plugin);
    Introspector.flushCaches();
    for (String name : STATIC_CACHES) {
      ifPresent("org.springframework." + name, sweep::cleanStatic);
    }
  }

  private void ifPresent(String className, Consumer<Class<?>> action) {
    ClassLoader loader = application.getBeanFactory().getBeanClassLoader();
    try {
      if (ClassUtils.isPresent(className, loader)) {
        action.accept(ClassUtils.resolveClassName(className, loader));
      }
    } catch (IllegalStateException | LinkageError e) {
      LOG.debug(className + " needs a library that is absent, so it has cached nothing", e);
    }
  }
}
