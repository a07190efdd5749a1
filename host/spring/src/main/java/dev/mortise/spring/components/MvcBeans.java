package dev.mortise.spring.components;

import dev.mortise.api.value.PluginException;
import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.List;
import org.springframework.beans.BeanUtils;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.web.bind.annotation.ControllerAdvice;
import org.springframework.web.bind.support.ConfigurableWebBindingInitializer;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.handler.HandlerExceptionResolverComposite;
import org.springframework.web.servlet.mvc.method.annotation.ExceptionHandlerExceptionResolver;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

/**
 * Gives a child context its own copies of Spring MVC's beans. The application's factory methods
 * make them, so they have its interceptors, CORS rules, converters and resolvers.
 */
final class MvcBeans {
  static final String MAPPING = "requestMappingHandlerMapping";
  private static final String ADAPTER = "requestMappingHandlerAdapter";
  private static final String RESOLVER = "handlerExceptionResolver";

  private MvcBeans() {}

  /** Returns the mapping, which has found the context's controllers. */
  static RequestMappingHandlerMapping addTo(ComponentContext context) {
    context
        .getBeanFactory()
        .addBeanPostProcessor(
            new BeanPostProcessor() {
              @Override
              public Object postProcessBeforeInitialization(Object bean, String name) {
                if (bean instanceof RequestMappingHandlerAdapter adapter) {
                  useOwnValidator(adapter, context);
                }
                return bean;
              }
            });
    for (String name : List.of(MAPPING, ADAPTER, RESOLVER)) {
      copyDefinition(name, context);
    }
    if (hasOwn(ControllerAdvice.class, context)
        && context.getBean(RESOLVER) instanceof HandlerExceptionResolverComposite resolvers) {
      addOwnAdvice(resolvers, context);
    }
    return context.getBean(MAPPING, RequestMappingHandlerMapping.class);
  }

  static boolean hasOwn(Class<? extends Annotation> type, ComponentContext context) {
    return context.getBeanNamesForAnnotation(type).length > 0;
  }

  private static void copyDefinition(String name, ComponentContext context) {
    BeanDefinition original = context.application().getBeanFactory().getBeanDefinition(name);
    if (original.getFactoryBeanName() == null) {
      throw new PluginException(
          "controllers in plugins need the application's bean "
              + name
              + " to come from a @Bean method, as it does with Boot and with @EnableWebMvc");
    }
    RootBeanDefinition copy = new RootBeanDefinition();
    copy.setFactoryBeanName(original.getFactoryBeanName());
    copy.setFactoryMethodName(original.getFactoryMethodName());
    copy.setAutowireMode(AbstractBeanDefinition.AUTOWIRE_CONSTRUCTOR);
    copy.setRole(BeanDefinition.ROLE_INFRASTRUCTURE);
    context.registerBeanDefinition(name, copy);
  }

  private static void useOwnValidator(
      RequestMappingHandlerAdapter adapter, ComponentContext context) {
    if (adapter.getWebBindingInitializer() instanceof ConfigurableWebBindingInitializer shared
        && shared.getClass() == ConfigurableWebBindingInitializer.class
        && context.containsBeanDefinition(ComponentValidation.BEAN)) {
      ConfigurableWebBindingInitializer own = new ConfigurableWebBindingInitializer();
      BeanUtils.copyProperties(shared, own);
      ComponentValidation.replaceIn(own, context);
      adapter.setWebBindingInitializer(own);
    }
  }

  /** The factory method has looked for advice in the application only. */
  private static void addOwnAdvice(
      HandlerExceptionResolverComposite composite, ComponentContext context) {
    List<HandlerExceptionResolver> resolvers = new ArrayList<>();
    for (HandlerExceptionResolver resolver : composite.getExceptionResolvers()) {
      if (resolver instanceof ExceptionHandlerExceptionResolver model) {
        ExceptionHandlerExceptionResolver own = new ExceptionHandlerExceptionResolver();
        BeanUtils.copyProperties(model, own, "argumentResolvers", "returnValueHandlers");
        own.setApplicationContext(context);
        own.afterPropertiesSet();
        resolvers.add(own);
      }
      resolvers.add(resolver);
    }
    composite.setExceptionResolvers(resolvers);
  }
}
