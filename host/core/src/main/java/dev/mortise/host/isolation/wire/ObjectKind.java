package dev.mortise.host.isolation.wire;

import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessPlan;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.process.SharedLock;
import dev.mortise.api.value.PluginType;
import dev.mortise.api.value.Structure;
import dev.mortise.api.value.StructureType;
import java.util.List;

/** What the other side may do with an object that stays where it was made. */
public enum ObjectKind {
  ADDRESS(Address.class),
  QUEUE(EventQueue.class),
  AWAITABLE(Awaitable.class),
  GUARD(Guard.class),
  PROCESS(PluginProcess.class),
  PLAN(ProcessPlan.class),
  KERNEL(Kernel.class),
  SCHEDULER(Scheduler.class),
  LOCK(SharedLock.class),
  STRUCTURE(Structure.class),
  STRUCTURE_TYPE(StructureType.class),
  VALUE_TYPE(PluginType.class),
  /** It can only be compared, printed and passed back. */
  OPAQUE(Object.class);

  static final List<ObjectKind> ALL = List.of(values());

  private final Class<?> type;

  ObjectKind(Class<?> type) {
    this.type = type;
  }

  public Class<?> type() {
    return type;
  }

  public static ObjectKind of(Object object) {
    for (ObjectKind kind : ALL) {
      if (kind.type.isInstance(object)) {
        return kind;
      }
    }
    return OPAQUE;
  }
}
