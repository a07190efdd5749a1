package dev.mortise.spring;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.function.InterfaceUse;
import dev.mortise.host.settings.ConfigurationException;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.context.annotation.ClassPathScanningCandidateComponentProvider;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.ResolvableType;
import org.springframework.core.env.Environment;
import org.springframework.core.io.ResourceLoader;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.core.type.filter.AnnotationTypeFilter;
import org.springframework.util.ClassUtils;

/** Defines the beans of each {@link PluginClient} in the application's packages. */
final class PluginClientRegistrar implements ImportBeanDefinitionRegistrar {
  private final BeanFactory beans;
  private final Environment environment;
  private final ResourceLoader resources;

  PluginClientRegistrar(BeanFactory beans, Environment environment, ResourceLoader resources) {
    this.beans = beans;
    this.environment = environment;
    this.resources = resources;
  }

  @Override
  public void registerBeanDefinitions(
      AnnotationMetadata importer, BeanDefinitionRegistry registry) {
    if (!AutoConfigurationPackages.has(beans)) {
      return;
    }
    ClassPathScanningCandidateComponentProvider scanner =
        new ClassPathScanningCandidateComponentProvider(false, environment) {
          @Override
          protected boolean isCandidateComponent(AnnotatedBeanDefinition candidate) {
            return true;
          }
        };
    scanner.setResourceLoader(resources);
    scanner.addIncludeFilter(new AnnotationTypeFilter(PluginClient.class, false));
    AutoConfigurationPackages.get(beans).stream()
        .flatMap(name -> scanner.findCandidateComponents(name).stream())
        .map(found -> requireNonNull(found.getBeanClassName()))
        .distinct()
        .forEach(
            name ->
                define(ClassUtils.resolveClassName(name, resources.getClassLoader()), registry));
  }

  private static void define(Class<?> contract, BeanDefinitionRegistry registry) {
    if (!contract.isInterface()) {
      throw new ConfigurationException(
          contract.getName() + " has @PluginClient, but is not an interface");
    }
    registry.registerBeanDefinition(
        contract.getName(), madeBy("client", contract, ResolvableType.forClass(contract)));
    registry.registerBeanDefinition(
        contract.getName() + ".use",
        madeBy("use", contract, ResolvableType.forClassWithGenerics(InterfaceUse.class, contract)));
  }

  private static RootBeanDefinition madeBy(String method, Class<?> contract, ResolvableType type) {
    RootBeanDefinition definition = new RootBeanDefinition();
    definition.setFactoryBeanName(PluginClients.BEAN);
    definition.setFactoryMethodName(method);
    definition.getConstructorArgumentValues().addIndexedArgumentValue(0, contract);
    definition.setTargetType(type);
    // A client that was made later would not be proved at start.
    definition.setLazyInit(false);
    // A method close of the interface is a function like any other.
    definition.setDestroyMethodName("");
    return definition;
  }
}
