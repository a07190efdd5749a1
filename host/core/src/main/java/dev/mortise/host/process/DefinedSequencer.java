package dev.mortise.host.process;

import dev.mortise.api.process.Sequencer;
import dev.mortise.host.call.PluginScope;
import java.util.function.Supplier;

/** A sequencer that one version of a plugin defines. */
public record DefinedSequencer(String name, Supplier<Sequencer> factory, PluginScope scope) {}
