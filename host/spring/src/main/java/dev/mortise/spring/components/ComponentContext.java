package dev.mortise.spring.components;

import dev.mortise.api.Plugin;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.framework.PluginVersion;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationPropertiesBindingPostProcessor;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotatedBeanDefinitionReader;
import org.springframework.context.annotation.AnnotationConfigUtils;
import org.springframework.context.annotation.ClassPathBeanDefinitionScanner;
import org.springframework.context.event.ApplicationContextEvent;
import org.springframework.context.event.ApplicationEventMulticaster;
import org.springframework.context.event.EventListenerFactory;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.context.support.PropertySourcesPlaceholderConfigurer;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;
import org.springframework.core.type.filter.AssignableTypeFilter;
import org.springframework.stereotype.Component;
import org.springframework.util.AntPathMatcher;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;
import org.springframework.web.context.support.WebApplicationContextUtils;

/** The child context of one version of a plugin. */
final class ComponentContext extends GenericApplicationContext {
  private static final AntPathMatcher PATHS = new AntPathMatcher();

  private final ConfigurableApplicationContext application;
  private final PluginVersion version;

  ComponentContext(ConfigurableApplicationContext application, PluginVersion version) {
    this.application = application;
    this.version = version;
    setId("mortise:" + version.name());
    setDisplayName("the components of " + version);
    setClassLoader(version.classLoader());
    // Spring appends the parent's sources to these, so a variable would beat the command line.
    MutablePropertySources defaults = getEnvironment().getPropertySources();
    defaults.forEach(source -> defaults.remove(source.getName()));
    setParent(application);
    getEnvironment().setConversionService(application.getEnvironment().getConversionService());
    getBeanFactory().setConversionService(application.getBeanFactory().getConversionService());
  }

  PluginVersion version() {
    return version;
  }

  ConfigurableApplicationContext application() {
    return application;
  }

  /** Finds the components, and makes them. */
  void load() {
    getBeanFactory().registerSingleton("pluginContext", version.context());
    // Without this, a placeholder that has no value would be left as it is.
    registerBean(PropertySourcesPlaceholderConfigurer.class);
    ConfigurationPropertiesBindingPostProcessor.register(this);
    borrowListenerFactories();
    ApplicationAdvice.applyTo(this);
    ClassLoader loader = application.getBeanFactory().getBeanClassLoader();
    if (ClassUtils.isPresent("jakarta.validation.ValidatorFactory", loader)) {
      ComponentValidation.addTo(this);
    }
    if (ClassUtils.isPresent("jakarta.servlet.ServletRequest", loader)
        && application.getBeanFactory().getRegisteredScope("request") != null) {
      WebApplicationContextUtils.registerWebApplicationScopes(getBeanFactory());
    }
    version.plugin().ifPresent(this::addIfComponent);
    ClassPathBeanDefinitionScanner scanner = new ClassPathBeanDefinitionScanner(this);
    scanner.addExcludeFilter(new AssignableTypeFilter(Plugin.class));
    scanner.scan(packages());
    refresh();
    IgnoredComponents.refuseIn(this);
  }

  /**
   * Spring looks for these in one context only. Without that of transactions, it would take a
   * transactional listener for a plain one, and call it before the transaction has ended.
   */
  private void borrowListenerFactories() {
    for (String name : application.getBeanNamesForType(EventListenerFactory.class, false, false)) {
      if (!name.equals(AnnotationConfigUtils.EVENT_LISTENER_FACTORY_BEAN_NAME)) {
        getBeanFactory().registerSingleton(name, application.getBean(name));
      }
    }
  }

  /** The host has made and configured this object, so a second one would be of no use. */
  private <T extends Plugin> void addIfComponent(T plugin) {
    @SuppressWarnings("unchecked") // It is the object's own class.
    Class<T> type = (Class<T>) plugin.getClass();
    if (AnnotatedElementUtils.hasAnnotation(type, Component.class)) {
      new AnnotatedBeanDefinitionReader(this).registerBean(type, () -> plugin);
    }
  }

  private String[] packages() {
    String[] packages = StringUtils.tokenizeToStringArray(version.attributeValue(), ", \t");
    if (packages.length == 0) {
      throw new PluginException(
          ComponentFramework.ATTRIBUTE + " is empty; list the packages that hold the components");
    }
    List<String> files = version.resourceNames();
    for (String name : packages) {
      String folder = name.replace('.', '/') + "/";
      if (files.stream().noneMatch(file -> file.startsWith(folder) && file.endsWith(".class"))) {
        throw new PluginException(
            ComponentFramework.ATTRIBUTE
                + " lists '"
                + name
                + "', but the plugin has no class in such a package");
      }
    }
    return packages;
  }

  /**
   * Searches the plugin's JARs only. Spring's own search would also find the application's classes
   * in a shared package, and nothing in a JAR that has no entries for its folders.
   */
  @Override
  public Resource[] getResources(String location) throws IOException {
    if (!location.startsWith(CLASSPATH_ALL_URL_PREFIX)
        || !PATHS.isPattern(withoutPrefix(location))) {
      return super.getResources(location);
    }
    String pattern = withoutPrefix(location);
    return version.resourceNames().stream()
        .filter(name -> PATHS.match(pattern, name))
        .sorted()
        .map(name -> new ClassPathResource(name, version.classLoader()))
        .toArray(Resource[]::new);
  }

  private static String withoutPrefix(String location) {
    return StringUtils.trimLeadingCharacter(
        location.substring(CLASSPATH_ALL_URL_PREFIX.length()), '/');
  }

  /** The application's listeners would take this context's start and close for its own. */
  @Override
  protected void publishEvent(Object event, @Nullable ResolvableType type) {
    if (event instanceof ApplicationContextEvent own) {
      getBeanFactory()
          .getBean(APPLICATION_EVENT_MULTICASTER_BEAN_NAME, ApplicationEventMulticaster.class)
          .multicastEvent(own);
    } else {
      super.publishEvent(event, type);
    }
  }

  @Override
  public void close() {
    try {
      super.close();
    } finally {
      new CacheEviction(application, version.classLoader()).run();
    }
  }
}
