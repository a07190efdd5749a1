package dev.mortise.host.process;

/** Part of a turn that runs on one of a lane's workers. */
interface Task {
  void runOn(ThreadState seat);
}
