package dev.mortise.spring.components;

import jakarta.validation.ValidationException;
import jakarta.validation.Validator;
import jakarta.validation.ValidatorFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.validation.SmartValidator;
import org.springframework.validation.beanvalidation.LocalValidatorFactoryBean;
import org.springframework.validation.beanvalidation.MethodValidationPostProcessor;
import org.springframework.web.bind.support.ConfigurableWebBindingInitializer;

/**
 * Gives a child context a validator of its own, set up like the application's. A validator
 * remembers every class that it has seen, and has no way to forget one.
 */
final class ComponentValidation {
  static final String BEAN = "defaultValidator";

  /** Like Boot's, it leaves properties to the binder. A record of them could have no proxy. */
  private static final class MethodValidation extends MethodValidationPostProcessor {
    @Override
    protected boolean isEligible(Object bean, String name) {
      return !AnnotatedElementUtils.hasAnnotation(bean.getClass(), ConfigurationProperties.class)
          && super.isEligible(bean, name);
    }
  }

  private ComponentValidation() {}

  static void addTo(ComponentContext context) {
    ValidatorFactory model = modelIn(context.application());
    if (model == null) {
      return;
    }
    context.registerBean(
        BEAN,
        LocalValidatorFactoryBean.class,
        () -> like(model),
        definition -> {
          definition.setPrimary(true);
          definition.setLazyInit(true);
          definition.setRole(BeanDefinition.ROLE_INFRASTRUCTURE);
        });
    context.registerBean(
        MethodValidationPostProcessor.class,
        () -> {
          MethodValidationPostProcessor processor = new MethodValidation();
          processor.setProxyTargetClass(true);
          processor.setValidatorProvider(context.getBeanProvider(Validator.class));
          return processor;
        });
  }

  /** Prefers the validator that the application has chosen for Spring MVC. */
  private static @Nullable ValidatorFactory modelIn(ApplicationContext application) {
    if (application.containsBean("mvcValidator")
        && application.getBean("mvcValidator") instanceof SmartValidator web) {
      ValidatorFactory factory = factoryOf(web);
      if (factory != null) {
        return factory;
      }
    }
    ValidatorFactory factory = application.getBeanProvider(ValidatorFactory.class).getIfUnique();
    return factory instanceof SmartValidator smart ? factoryOf(smart) : factory;
  }

  /** Returns null if no provider of Bean Validation stands behind a validator. */
  private static @Nullable ValidatorFactory factoryOf(SmartValidator validator) {
    try {
      ValidatorFactory factory = validator.unwrap(ValidatorFactory.class);
      return factory == null || factory.getMessageInterpolator() == null ? null : factory;
    } catch (IllegalStateException | ValidationException noProvider) {
      return null;
    }
  }

  private static LocalValidatorFactoryBean like(ValidatorFactory model) {
    LocalValidatorFactoryBean validator = new LocalValidatorFactoryBean();
    validator.setMessageInterpolator(model.getMessageInterpolator());
    validator.setTraversableResolver(model.getTraversableResolver());
    validator.setConfigurationInitializer(setup -> setup.clockProvider(model.getClockProvider()));
    return validator;
  }

  /** Has a binder use the context's validator where it would use Bean Validation. */
  static void replaceIn(ConfigurableWebBindingInitializer binding, ComponentContext context) {
    if (binding.getValidator() instanceof SmartValidator shared && factoryOf(shared) != null) {
      binding.setValidator(context.getBean(BEAN, SmartValidator.class));
    }
  }
}
