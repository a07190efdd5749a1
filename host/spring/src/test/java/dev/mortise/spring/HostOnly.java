package dev.mortise.spring;

import org.springframework.context.annotation.Configuration;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import dev.mortise.spring.components.PluginComponentsAutoConfiguration;

/** The starter's own configuration, without the rest of Boot's. */
@Configuration(proxyBeanMethods = false)
@ImportAutoConfiguration({MortiseAutoConfiguration.class, PluginComponentsAutoConfiguration.class})
public class HostOnly {}
