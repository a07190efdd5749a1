package dev.mortise.host.process;

/**
 * The schedulers and sequencers that a plugin can name. Each method raises FAILURE if there is
 * none.
 */
public interface Catalog {
  DefinedScheduler scheduler(String name);

  DefinedScheduler defaultScheduler();

  DefinedSequencer sequencer(String name);
}
