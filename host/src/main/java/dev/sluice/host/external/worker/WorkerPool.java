package dev.sluice.host.external.worker;

import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.program.Program;
import dev.sluice.host.step.Jobs;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The workers of one plugin: at most {@code --jobs}, started on demand. Thread-safe, and callers
 * are served in the order that they came.
 *
 * <p>Starting an interpreter costs as much as hundreds of quick calls. So a caller that finds every
 * worker busy first waits for one, until such waits add up to the cost of a start.
 */
final class WorkerPool {
  private static final long MAX_START_COST_NANOS = Duration.ofMillis(200).toNanos();

  private final Program program;

  /** A permit for each place that is not on loan. A place gets its worker when first needed. */
  private final Semaphore freePlaces = new Semaphore(1, true);

  private final Deque<Worker> idle = new ArrayDeque<>();
  private final Set<Worker> onLoan = new HashSet<>();
  private int places = 1;
  private long startCostNanos = MAX_START_COST_NANOS;
  private long waitedNanos;
  private long lost;
  private long restarts;
  private boolean closed;

  WorkerPool(Program program) {
    this.program = program;
  }

  /**
   * Returns a worker, which may still be starting, and which the caller must {@link #giveBack}.
   * Until then its lines go to the log of {@code borrower}. Blocks.
   */
  Worker borrow(Program borrower) throws ProcessFailure {
    reservePlace();
    try {
      Worker worker = takeIdle();
      while (worker != null && worker.diedIdle()) {
        bury(worker, borrower);
        worker = takeIdle();
      }
      return lend(worker != null ? worker : start(), borrower);
    } catch (ProcessFailure | RuntimeException | Error e) {
      freePlaces.release();
      throw e;
    }
  }

  /** Keeps a worker that can take another call, and stops any other. */
  void giveBack(Worker worker) {
    try {
      if (!keep(worker)) {
        worker.close();
      }
    } finally {
      freePlaces.release();
    }
  }

  /** Returns how many workers were started in place of one that died or was stopped. */
  synchronized long restarts() {
    return restarts;
  }

  /**
   * Stops busy workers, ends the idle ones side by side, and returns what went wrong with those.
   */
  List<ProcessFailure> close() {
    List<Worker> ending;
    List<Worker> busy;
    synchronized (this) {
      closed = true;
      ending = List.copyOf(idle);
      busy = List.copyOf(onLoan);
      idle.clear();
    }
    ending.forEach(Worker::endInput);
    busy.forEach(Worker::stopProcess);
    return ending.stream().flatMap(worker -> worker.awaitEnd().stream()).toList();
  }

  private void reservePlace() {
    try {
      boolean reserved = freePlaces.tryAcquire(0, TimeUnit.NANOSECONDS);
      while (!reserved) {
        long sinceNanos = System.nanoTime();
        reserved = freePlaces.tryAcquire(patienceNanos(), TimeUnit.NANOSECONDS);
        reserved |= recordWait(System.nanoTime() - sinceNanos, reserved);
      }
    } catch (InterruptedException e) {
      throw Jobs.cancelled(e);
    }
  }

  private synchronized long patienceNanos() {
    return places < program.jobs().count() ? startCostNanos - waitedNanos : Long.MAX_VALUE;
  }

  /** Returns whether a caller that was not served gets a new place. */
  private synchronized boolean recordWait(long nanos, boolean served) {
    waitedNanos += nanos;
    if (served || places == program.jobs().count()) {
      return false;
    }
    waitedNanos = 0;
    places++;
    return true;
  }

  private synchronized @Nullable Worker takeIdle() {
    if (closed) {
      throw new CancellationException();
    }
    return idle.poll();
  }

  /** A death between calls is no call's failure, unless it shows that an answer was wrong. */
  private void bury(Worker worker, Program borrower) throws ProcessFailure {
    synchronized (this) {
      lost++;
    }
    Optional<ProcessFailure> ending = worker.awaitEnd();
    if (ending.isPresent() && ending.get().reason() == Reason.PROTOCOL) {
      throw ending.get();
    }
    ending.map(ProcessFailure::getMessage).ifPresent(borrower::warn);
  }

  private Worker start() throws ProcessFailure {
    Worker worker = new Worker(program);
    synchronized (this) {
      restarts += restarts < lost ? 1 : 0;
    }
    return worker;
  }

  private Worker lend(Worker worker, Program borrower) {
    synchronized (this) {
      if (!closed) {
        onLoan.add(worker);
        worker.logTo(borrower.log());
        return worker;
      }
    }
    worker.close();
    throw new CancellationException();
  }

  private synchronized boolean keep(Worker worker) {
    onLoan.remove(worker);
    if (closed || !worker.isIdle()) {
      lost++;
      return false;
    }
    worker.startNanos().ifPresent(nanos -> startCostNanos = Math.min(startCostNanos, nanos));
    worker.logTo(program.log());
    idle.push(worker);
    return true;
  }
}
