package dev.mortise.host.plugin;

/** Why an archive gets no class loader. The message is for people, and only the kind decides. */
public record LoadProblem(Kind kind, String message) {
  public enum Kind {
    /** The archive cannot be read, the lock file refuses it, or its imports form a cycle. */
    REFUSED,
    /** It lacks only an exporter of a package, so its plugin waits rather than fails. */
    UNMET_IMPORT
  }

  public static LoadProblem refused(String message) {
    return new LoadProblem(Kind.REFUSED, message);
  }

  public static LoadProblem unmetImport(String imported, String why) {
    return new LoadProblem(Kind.UNMET_IMPORT, "it imports the package " + imported + ", " + why);
  }
}
