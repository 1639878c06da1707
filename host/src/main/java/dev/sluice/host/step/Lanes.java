package dev.sluice.host.step;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Applies a task to the items of a source, side by side on a run's {@link Jobs}, and hands out the
 * results in order. For one thread.
 *
 * <p>A lane is a thread that takes an item from the source and works on it. The lanes read the
 * source in turn, so a result is handed out even while the next item is being waited for. They stay
 * only a few items ahead of the caller, which gives backpressure. A failure takes its item's place
 * in the order, so the one that is thrown does not depend on which lane was quicker.
 */
public final class Lanes<T, R> implements AutoCloseable {
  private final Jobs jobs;
  private final Supplier<@Nullable T> source;
  private final Function<T, R> task;
  private final Deque<Slot<R>> slots = new ArrayDeque<>();
  private final List<Thread> threads = new ArrayList<>();
  private int waitingLanes;
  private boolean started;
  private boolean reading;
  private boolean ended;

  private static final class Slot<R> {
    boolean done;
    @Nullable R result;
    @Nullable Throwable failure;
  }

  /** The source gives null at its end. If it blocks, an interrupt must end the wait. */
  public Lanes(Jobs jobs, Supplier<@Nullable T> source, Function<T, R> task) {
    this.jobs = jobs;
    this.source = source;
    this.task = task;
  }

  /** Blocks for the next result. Returns null after the last. */
  public synchronized @Nullable R next() {
    if (!started) {
      started = true;
      startLane();
    }
    try {
      while (slots.isEmpty() ? !ended : !slots.element().done) {
        wait();
      }
    } catch (InterruptedException e) {
      throw Jobs.cancelled(e);
    }
    Slot<R> slot = slots.poll();
    notifyAll();
    if (slot == null) {
      return null;
    } else if (slot.failure instanceof Error error) {
      throw error;
    } else if (slot.failure instanceof RuntimeException exception) {
      throw exception;
    }
    return slot.result;
  }

  /** Stops the lanes. Blocks until none is running, even when interrupted. */
  @Override
  public synchronized void close() {
    boolean unfinished = !slots.isEmpty();
    ended = true;
    slots.clear();
    notifyAll();
    if (unfinished) {
      threads.forEach(Thread::interrupt);
    }
    boolean interrupted = false;
    while (!threads.isEmpty()) {
      try {
        wait();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void startLane() {
    Thread thread = new Thread(this::work, "sluice-lane");
    thread.setDaemon(true);
    thread.start();
    threads.add(thread);
  }

  private void work() {
    try {
      for (Slot<R> slot = claim(); slot != null; slot = claim()) {
        try {
          T item = source.get();
          endReading(item != null);
          settle(slot, item == null ? null : task.apply(item), null);
        } catch (RuntimeException | Error e) {
          settle(slot, null, e);
        }
      }
    } catch (InterruptedException | OutOfMemoryError e) {
      abandon(e instanceof Error ? e : new CancellationException());
    } finally {
      leave();
    }
  }

  /** Waits for its turn at the source, and for room. Returns null if nothing is left to do. */
  private synchronized @Nullable Slot<R> claim() throws InterruptedException {
    waitingLanes++;
    while (!ended && (reading || slots.size() >= 2 * threads.size() + 1)) {
      wait();
    }
    waitingLanes--;
    if (ended) {
      return null;
    }
    Slot<R> slot = new Slot<>();
    slots.add(slot);
    reading = true;
    return slot;
  }

  private synchronized void endReading(boolean gotItem) {
    reading = false;
    ended |= !gotItem;
    if (!ended && waitingLanes == 0 && jobs.tryTakeSpare()) {
      startLane();
    }
    notifyAll();
  }

  private synchronized void settle(Slot<R> slot, @Nullable R result, @Nullable Throwable failure) {
    slot.result = result;
    slot.failure = failure;
    slot.done = true;
    ended |= failure != null;
    notifyAll();
  }

  /** Fails the whole after the items that are under way, for a lane that cannot go on. */
  private synchronized void abandon(Throwable cause) {
    if (!ended) {
      Slot<R> last = new Slot<>();
      slots.add(last);
      settle(last, null, cause);
    }
  }

  /** The last lane hands its slot back to the caller. */
  private synchronized void leave() {
    threads.remove(Thread.currentThread());
    if (!threads.isEmpty()) {
      jobs.giveBackSpare();
    }
    notifyAll();
  }
}
