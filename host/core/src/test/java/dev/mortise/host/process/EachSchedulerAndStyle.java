package dev.mortise.host.process;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs a test with the name of each bundled scheduler, and each {@link Style}. */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
@ParameterizedTest
@CsvSource({
  "run.roundrobin,BLOCKING",
  "run.roundrobin,STEPPED",
  "run.parallel,BLOCKING",
  "run.parallel,STEPPED",
  "ssm.simulated,BLOCKING",
  "ssm.simulated,STEPPED",
  "ssm.realtime,BLOCKING",
  "ssm.realtime,STEPPED"
})
public @interface EachSchedulerAndStyle {}
