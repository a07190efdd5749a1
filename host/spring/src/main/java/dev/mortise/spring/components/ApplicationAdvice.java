package dev.mortise.spring.components;

import org.springframework.aop.Advisor;
import org.springframework.aop.config.AopConfigUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.RootBeanDefinition;

/**
 * Has the application's transactions, caching, method security and aspects apply to a plugin's
 * components. A child context inherits no post-processor, so it would ignore their annotations.
 */
final class ApplicationAdvice {
  private ApplicationAdvice() {}

  static void applyTo(ComponentContext context) {
    ConfigurableListableBeanFactory application = context.application().getBeanFactory();
    String creator = AopConfigUtils.AUTO_PROXY_CREATOR_BEAN_NAME;
    if (!application.containsBeanDefinition(creator)) {
      return;
    }
    context.registerBeanDefinition(
        creator,
        ((AbstractBeanDefinition) application.getBeanDefinition(creator)).cloneBeanDefinition());
    // Without AspectJ, the creator takes only the advisors that its own context defines.
    for (String name : application.getBeanNamesForType(Advisor.class, true, false)) {
      if (application.containsBeanDefinition(name)) {
        RootBeanDefinition borrowed = new RootBeanDefinition(Advisor.class);
        borrowed.setRole(application.getBeanDefinition(name).getRole());
        context.registerBeanDefinition(name, borrowed);
        context.getBeanFactory().registerSingleton(name, application.getBean(name));
      }
    }
  }
}
