package dev.sluice.host.step;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Shares a run's {@code --jobs} among all that can go in parallel. Uses nest: a task that fans out
 * lends its own slot to its subtasks and takes only slots that are free, so it cannot deadlock.
 */
public final class Jobs {
  private final int count;
  private final Semaphore spare;

  public Jobs(int count) {
    this.count = count;
    this.spare = new Semaphore(count - 1);
  }

  public int count() {
    return count;
  }

  /** Throws if the current thread was asked to stop. For long loops that never block. */
  public static void checkCancelled() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException();
    }
  }

  /** Returns what to throw for a wait that was interrupted, and keeps the thread's interrupt. */
  public static CancellationException cancelled(InterruptedException cause) {
    Thread.currentThread().interrupt();
    return (CancellationException) new CancellationException().initCause(cause);
  }

  /** Like {@link #forEach}, and returns the results in the order of {@code items}. */
  public <T, R> List<R> map(List<T> items, Function<T, R> task) {
    AtomicReferenceArray<R> results = new AtomicReferenceArray<>(items.size());
    forEach(items.size(), index -> results.set(index, task.apply(items.get(index))));
    List<R> ordered = new ArrayList<>(items.size());
    for (int i = 0; i < items.size(); i++) {
      ordered.add(results.get(i));
    }
    return ordered;
  }

  /**
   * Runs tasks 0 to {@code tasks - 1}, started in that order. The first to throw interrupts the
   * rest, and is rethrown. Blocks until no task is running, even when interrupted.
   */
  public void forEach(int tasks, IntConsumer task) {
    if (tasks > 1 && count > 1) {
      new Tasks(tasks, task).run();
      return;
    }
    for (int index = 0; index < tasks; index++) {
      checkCancelled();
      task.accept(index);
    }
  }

  boolean tryTakeSpare() {
    return spare.tryAcquire();
  }

  void giveBackSpare() {
    spare.release();
  }

  private final class Tasks {
    private final int tasks;
    private final IntConsumer task;
    private final List<Thread> threads = new ArrayList<>();
    private int next;
    private @Nullable Throwable failure;

    Tasks(int tasks, IntConsumer task) {
      this.tasks = tasks;
      this.task = task;
    }

    synchronized void run() {
      startThread();
      boolean interrupted = false;
      while (!threads.isEmpty()) {
        try {
          wait();
        } catch (InterruptedException e) {
          interrupted = true;
          fail(new CancellationException());
        }
      }
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
      if (failure instanceof Error error) {
        throw error;
      } else if (failure instanceof RuntimeException exception) {
        throw exception;
      }
    }

    private void startThread() {
      Thread thread = new Thread(this::work, "sluice-job");
      thread.setDaemon(true);
      thread.start();
      threads.add(thread);
    }

    private void work() {
      try {
        for (int index = claim(); index >= 0; index = claim()) {
          task.accept(index);
        }
      } catch (RuntimeException | Error e) {
        fail(e);
      } finally {
        leave();
      }
    }

    private synchronized int claim() {
      if (failure != null || next == tasks) {
        return -1;
      }
      if (next + 1 < tasks && spare.tryAcquire()) {
        startThread();
      }
      return next++;
    }

    private synchronized void fail(Throwable cause) {
      if (failure == null) {
        failure = cause;
        threads.forEach(Thread::interrupt);
      }
    }

    /** The last thread hands its slot back to the caller. */
    private synchronized void leave() {
      threads.remove(Thread.currentThread());
      if (threads.isEmpty()) {
        notifyAll();
      } else {
        spare.release();
      }
    }
  }
}
