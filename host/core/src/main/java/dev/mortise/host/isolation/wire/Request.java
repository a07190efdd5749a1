package dev.mortise.host.isolation.wire;

/** What one side can ask of the other. Each comment gives the arguments, and then the result. */
public enum Request {
  // Of either side.
  /** The number of a connection. Interrupts the thread that serves it. */
  INTERRUPT,
  /** Collects garbage, so that the reply releases what is no longer used. */
  COLLECT,
  /** Does nothing, but like any frame it releases what is no longer used. */
  RELEASE,
  /** Two objects: whether they are equal. */
  EQUALS,
  /** An object: its hash code. */
  HASH_CODE,
  /** An object: its text. */
  TO_STRING,
  /** An interface's name: a key for each of its providers. */
  EXTENSIONS,
  /** An interface's name, a provider's key, a method's name and parameters: the result. */
  CALL_EXTENSION,

  // Of the child.
  /** An option's entry: its default. */
  DEFAULT,
  INITIALIZE,
  START,
  /** The plugin's state. */
  HAND_OVER,
  STOP,
  /** A function's entry and parameters: the result. */
  CALL,
  /** A type's entry and text: the content. */
  PARSE,
  /** A type's entry and a content: the text. */
  PRINT,
  /** A type's entry and two contents: their order. */
  COMPARE,
  /** A type's entry and a content: its copy. */
  COPY_VALUE,
  /** A structure type's entry and a content: its copy. */
  COPY_STRUCTURE,
  /** A structure type's entry and a content. */
  DELETE,
  /** A blocking kernel's body. */
  RUN_KERNEL,
  /** A stepped kernel's body, and a wait's result or failure: the next {@link StepKind}. */
  STEP,
  /** Offloaded work: its outcome. */
  RUN_WORK,

  // Of the host.
  /** What the child needs in order to load its plugin. */
  SET_UP,
  /** The declarations, and what {@code configure} threw. */
  DECLARE,
  /** A class or resource name: the bytes of each of the application's resources of that name. */
  RESOURCES,
  /** A warning and its cause. */
  WARN,
  /** An option's entry: its value, or the text of a value of the plugin's own type. */
  OPTION,
  /** A use's key and parameters: the result. */
  USE,
  /** A use's key: whether it is served. */
  IS_PRESENT,
  /** An object of the API, a method's name and its arguments: the result. */
  INVOKE,
  /** An awaitable and how to wait: the result. */
  AWAIT,
  /** A queue, an address, a timeout or null, and how to wait: the event, if one came. */
  PULL,
  /** Whether to suspend the kernel, and not only offer the turn. */
  CHECKPOINT,
  /** The folder's path. */
  DATA_FOLDER,
  /** A body: the kernel. */
  NEW_KERNEL,
  /** A body: the kernel. */
  NEW_STEPPED_KERNEL,
  /** Work: the awaitable. */
  OFFLOAD,
  /** A structure: its content. */
  CONTENT;

  /** How a step has ended. A wait also sends its awaitable. */
  public enum StepKind {
    DONE,
    NEXT,
    SUSPEND,
    AWAIT
  }
}
