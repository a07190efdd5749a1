package dev.mortise.host.process;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The threads on which a lane's stepped kernels run. They start when first needed. */
final class Workers {
  private final SchedulerRuntime lane;
  private final Processes processes;
  private final ThreadPoolExecutor executor;

  Workers(SchedulerRuntime lane, Processes processes, int count) {
    this.lane = lane;
    this.processes = processes;
    String name = lane.name + "-worker";
    executor =
        new ThreadPoolExecutor(
            count,
            count,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            work -> processes.threads.create(name, work),
            new ThreadPoolExecutor.DiscardPolicy());
  }

  void execute(Task task, ThreadState seat) {
    if (seat.isFree && seat.worksFor == lane && seat.next == null && !hasBacklog()) {
      seat.next = task;
    } else {
      executor.execute(() -> work(task));
    }
  }

  boolean hasBacklog() {
    return !executor.getQueue().isEmpty();
  }

  private void work(Task first) {
    ThreadState seat = processes.seat();
    seat.worksFor = lane;
    try {
      for (Task task = first; task != null; task = seat.next) {
        seat.next = null;
        seat.isFree = false;
        task.runOn(seat);
      }
    } finally {
      seat.isFree = false;
      seat.leaveKernel();
    }
  }

  void close() {
    executor.shutdownNow();
  }
}
