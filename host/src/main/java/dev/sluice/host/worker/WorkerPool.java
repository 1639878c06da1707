package dev.sluice.host.worker;

import dev.sluice.host.process.ProcessFailure;
import dev.sluice.host.process.Program;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;

/** The workers of one plugin: at most {@code --jobs}, each started when none is idle. */
final class WorkerPool {
  private final Program program;
  private final Semaphore loans;
  private final Deque<Worker> idle = new ArrayDeque<>();
  private boolean closed;

  WorkerPool(Program program) {
    this.program = program;
    this.loans = new Semaphore(program.host().jobs().count());
  }

  /** Returns a worker, which may still be starting, and which the caller must {@link #giveBack}. */
  Worker borrow() throws ProcessFailure {
    try {
      loans.acquire();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException();
    }
    try {
      while (true) {
        Worker worker;
        synchronized (this) {
          worker = idle.poll();
        }
        if (worker == null) {
          return new Worker(program);
        } else if (!worker.diedIdle()) {
          return worker;
        }
        worker.awaitEnd();
      }
    } catch (ProcessFailure | RuntimeException | Error e) {
      loans.release();
      throw e;
    }
  }

  /** Keeps a worker that can take another call, and stops any other. */
  void giveBack(Worker worker) {
    try {
      synchronized (this) {
        if (!closed && worker.isIdle()) {
          idle.push(worker);
          return;
        }
      }
      worker.close();
    } finally {
      loans.release();
    }
  }

  /** Ends the idle workers, side by side. One that is on loan is stopped when it comes back. */
  void close() {
    List<Worker> ending;
    synchronized (this) {
      closed = true;
      ending = List.copyOf(idle);
      idle.clear();
    }
    ending.forEach(Worker::endInput);
    ending.forEach(Worker::awaitEnd);
  }
}
