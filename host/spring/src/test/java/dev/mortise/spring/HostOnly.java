package dev.mortise.spring;

import dev.mortise.spring.components.PluginComponentsAutoConfiguration;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.context.annotation.Configuration;

/** The starter's own configuration, without the rest of Boot's. */
@Configuration(proxyBeanMethods = false)
@ImportAutoConfiguration({MortiseAutoConfiguration.class, PluginComponentsAutoConfiguration.class})
public class HostOnly {}
