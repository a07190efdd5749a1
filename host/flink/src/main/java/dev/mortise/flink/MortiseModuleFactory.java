package dev.mortise.flink;

import static org.apache.flink.configuration.ConfigOptions.key;

import java.time.Duration;
import java.util.Set;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.factories.FactoryUtil;
import org.apache.flink.table.factories.ModuleFactory;
import org.apache.flink.table.module.Module;
import org.apache.flink.table.types.logical.DecimalType;

/**
 * Serves {@code LOAD MODULE mortise}. Flink finds it through its service file.
 *
 * @since 0.2.0
 */
@SuppressWarnings("JavaLangClash") // Flink names it Module.
public final class MortiseModuleFactory implements ModuleFactory {
  private static final String OPTION_PREFIX = "option.";

  private static final ConfigOption<String> FOLDER =
      key("folder").stringType().noDefaultValue().withDescription("The plugins' path or URI.");
  private static final ConfigOption<Boolean> WATCH =
      key("watch")
          .booleanType()
          .defaultValue(false)
          .withDescription("Whether running queries follow the folder's changes.");
  private static final ConfigOption<Duration> INTERVAL =
      key("watch.interval")
          .durationType()
          .defaultValue(HostSettings.DEFAULT_INTERVAL)
          .withDescription("The time between two looks at the folder.");
  private static final ConfigOption<String> LOCK =
      key("lock").stringType().noDefaultValue().withDescription("The lock file's path or URI.");
  private static final ConfigOption<String> DATA =
      key("data")
          .stringType()
          .noDefaultValue()
          .withDescription("The local folder that holds the plugins' data folders on each worker.");
  private static final ConfigOption<Integer> SCALE =
      key("decimal.scale")
          .intType()
          .defaultValue(Results.USUAL_SCALE)
          .withDescription("How many of the 38 digits of a decimal result follow the point.");

  /** Called by Flink. */
  public MortiseModuleFactory() {}

  @Override
  public String factoryIdentifier() {
    return "mortise";
  }

  @Override
  public Set<ConfigOption<?>> requiredOptions() {
    return Set.of(FOLDER);
  }

  @Override
  public Set<ConfigOption<?>> optionalOptions() {
    return Set.of(WATCH, INTERVAL, LOCK, DATA, SCALE);
  }

  @Override
  public Module createModule(Context context) {
    FactoryUtil.ModuleFactoryHelper helper = FactoryUtil.createModuleFactoryHelper(this, context);
    helper.validateExcept(OPTION_PREFIX);
    ReadableConfig given = helper.getOptions();
    int scale = given.get(SCALE);
    if (scale < 0 || scale > DecimalType.MAX_PRECISION) {
      throw new ValidationException("'decimal.scale' must be from 0 to 38, not " + scale);
    }
    PluginFolder folder =
        PluginFolder.at(given.get(FOLDER))
            .watch(given.get(WATCH))
            .watchInterval(given.get(INTERVAL));
    given.getOptional(LOCK).ifPresent(folder::lockFile);
    given.getOptional(DATA).ifPresent(folder::dataRoot);
    context
        .getOptions()
        .forEach(
            (name, text) -> {
              if (name.startsWith(OPTION_PREFIX)) {
                folder.option(name.substring(OPTION_PREFIX.length()), text);
              }
            });
    return new PluginModule(folder.settings(), scale);
  }
}
