package dev.mortise.host.value;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.StructureDefinition;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Structure;
import dev.mortise.api.value.StructureType;
import dev.mortise.host.call.PluginObjects;
import dev.mortise.host.call.PluginScope;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A structure type of one version of a plugin. It knows which of its structures await deletion. */
public final class DefinedStructure<T> implements StructureDefinition<T>, PluginObjects.OwnedType {
  private final String name;
  private final Class<T> contentClass;
  private final PluginScope scope;
  private final long site;
  private final Reaper reaper;
  private final Runnable checkConfiguring;
  private final Set<Deletion> undeleted = new LinkedHashSet<>();
  private boolean closed;
  private @Nullable UnaryOperator<T> copier;
  private @Nullable Consumer<? super T> deleter;

  public DefinedStructure(
      String name,
      Class<T> contentClass,
      PluginScope scope,
      Reaper reaper,
      Runnable checkConfiguring) {
    this.name = name;
    this.contentClass = contentClass;
    this.scope = scope;
    this.site = scope.newSite("structure $" + name);
    this.reaper = reaper;
    this.checkConfiguring = checkConfiguring;
    scope.defineObjects();
    scope.atEnd(this::deleteAll);
  }

  @Override
  public PluginScope scope() {
    return scope;
  }

  @Override
  public StructureDefinition<T> copier(UnaryOperator<T> copier) {
    checkConfiguring.run();
    this.copier = copier;
    return this;
  }

  @Override
  public StructureDefinition<T> deleter(Consumer<? super T> deleter) {
    checkConfiguring.run();
    this.deleter = deleter;
    return this;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Structure wrap(T content) {
    if (!contentClass.isInstance(content)) {
      throw new PluginException(
          "$" + name + " holds a " + contentClass.getName() + "; for a null, use nullStructure");
    }
    checkLive();
    Instance structure = new Instance(content);
    if (deleter != null) {
      synchronized (undeleted) {
        if (closed) {
          throw stale();
        }
        structure.deletion = new Deletion(structure, content);
        undeleted.add(structure.deletion);
      }
    }
    return structure;
  }

  @Override
  public T unwrap(Parameter structure) {
    if (!(structure instanceof Structure typed) || typed.type() != this) {
      if (structure.typeName().equals("$" + name)) {
        throw stale();
      }
      throw new PluginException("expected $" + name + " but found " + structure.typeName());
    }
    return structure.as(contentClass);
  }

  @Override
  public Structure nullStructure() {
    return new Instance(null);
  }

  private void checkLive() {
    if (scope.hasEnded()) {
      throw stale();
    }
  }

  private PluginException stale() {
    return scope.outlivedBy("$" + name);
  }

  private void deleteAll() {
    List<Deletion> left;
    synchronized (undeleted) {
      closed = true;
      left = new ArrayList<>(undeleted);
    }
    for (Deletion deletion : left) {
      try {
        scope.callBack(deletion::deleteOnce);
      } catch (PluginException e) {
        reaper.warnings().threw("deleting a $" + name, e);
      }
    }
  }

  /** Outlives its structure, and holds the content for the deleter. */
  private final class Deletion extends Reaper.Remains {
    private final T content;

    Deletion(Structure structure, T content) {
      super(structure, reaper);
      this.content = content;
    }

    /** If the plugin has ended, that has deleted the content. */
    @Override
    void delete() {
      scope.call(site, null, true, this::deleteOnce, () -> false);
    }

    boolean deleteOnce() {
      synchronized (undeleted) {
        if (!undeleted.remove(this)) {
          return false;
        }
      }
      clear();
      requireNonNull(deleter).accept(content);
      return true;
    }
  }

  private final class Instance implements Structure {
    private final boolean isNull;
    private volatile @Nullable T content;
    private volatile @Nullable Deletion deletion;

    Instance(@Nullable T content) {
      this.content = content;
      this.isNull = content == null;
    }

    @Override
    public StructureType<?> type() {
      return DefinedStructure.this;
    }

    @Override
    public String typeName() {
      return "$" + name;
    }

    @Override
    public boolean isNull() {
      return isNull;
    }

    @Override
    public <C> C as(Class<C> type) {
      checkLive();
      T inside = content;
      if (inside == null) {
        throw new PluginException("this $" + name + (isNull ? " is null" : " has been released"));
      }
      if (!type.isInstance(inside)) {
        throw new PluginException(
            "$"
                + name
                + " holds a "
                + inside.getClass().getName()
                + ", not the caller's "
                + type.getName());
      }
      return type.cast(inside);
    }

    @Override
    public Structure copy() {
      UnaryOperator<T> given = copier;
      if (given == null) {
        throw new PluginException("structure $" + name + " has no copier");
      }
      try {
        return isNull
            ? this
            : scope.call(
                site,
                null,
                true,
                () -> wrap(given.apply(as(contentClass))),
                () -> {
                  throw stale();
                });
      } finally {
        Reference.reachabilityFence(this);
      }
    }

    @Override
    public void release() {
      content = null;
      Deletion pending = deletion;
      deletion = null;
      if (pending != null) {
        try {
          pending.delete();
        } finally {
          Reference.reachabilityFence(this);
        }
      }
    }

    @Override
    public String toString() {
      return (isNull ? "null $" : "$") + name;
    }
  }
}
