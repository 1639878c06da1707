package dev.sluice.spark;

import dev.sluice.ErrorClass;
import dev.sluice.InvalidManifestError;
import dev.sluice.SluiceError;
import dev.sluice.host.engine.ComponentRunner;
import dev.sluice.host.engine.Outcome;
import dev.sluice.host.external.process.OrphanGuard;
import dev.sluice.host.plan.Component;
import dev.sluice.host.plan.Plan;
import dev.sluice.host.spool.PortableRows;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.step.ParameterMetadata;
import dev.sluice.host.text.Excerpts;
import java.io.IOException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** An executor's end: one set of plugins, prepared once, that all of its tasks share. */
final class ExecutorRun {
  private record Prepared(ComponentRunner runner, Semaphore slots) {}

  private final DriverChannel.Driver driver;
  private final ReentrantLock preparing = new ReentrantLock();
  private final Set<Thread> tasks = new HashSet<>();
  private volatile Workspace workspace = Workspace.SHARED;
  private volatile boolean unpacked;
  private volatile @Nullable Plan plan;
  private volatile @Nullable Prepared prepared;
  private volatile boolean warnedOfNewFiles;
  private volatile boolean closed;

  ExecutorRun(DriverChannel.Driver driver) {
    this.driver = driver;
  }

  /** Blocks. Throws only when it is stopped, in which case Spark may start the task elsewhere. */
  void runPartition(int partition) {
    enter();
    try {
      Prepared ready = prepareOnce();
      if (ready != null) {
        reportingFailure(() -> run(partition, ready));
      }
    } finally {
      leave();
    }
  }

  /** Stops the tasks and the plugins. Blocks until no process of theirs is left. */
  void close() {
    stopTasks();
    if (plan != null) {
      plan.plugins().close();
    }
    workspace.scratch().ifPresent(OrphanGuard::deleteNow);
  }

  private void run(int partition, Prepared ready) {
    Object answer = driver.ask(new Message.Begin(partition));
    while (answer instanceof Message.Assignment assignment) {
      Outcome outcome = run(assignment.withRows(List::copyOf).component(), ready);
      checkRunning();
      SluiceError failure = outcome.failure();
      answer =
          driver.ask(
              new Message.Finished(
                  partition,
                  assignment.position(),
                  outcome.withRows(PortableRows::new).withFailure(this::forDriver),
                  failure == null ? null : SavedCall.of(failure, workspace)));
    }
    if (!warnedOfNewFiles && workspace.hasNewFiles()) {
      warnedOfNewFiles = true;
      log(
          "warning: a plugin wrote files on an executor, and they are deleted after the run; to"
              + " keep them, run in a folder that executors share, and set "
              + SparkSettings.SHARED_FOLDERS);
    }
  }

  private static Outcome run(Component component, Prepared ready) {
    try {
      ready.slots().acquire();
    } catch (InterruptedException e) {
      throw Jobs.cancelled(e);
    }
    try {
      return ready.runner().run(component);
    } finally {
      ready.slots().release();
    }
  }

  /** After a failure the driver has stopped, and gives the next task no job to fail on again. */
  private @Nullable Prepared prepareOnce() {
    preparing.lock();
    try {
      if (prepared == null && driver.ask(new Message.Hello()) instanceof Job job) {
        reportingFailure(() -> prepare(job));
      }
      return prepared;
    } finally {
      preparing.unlock();
    }
  }

  private void prepare(Job job) throws IOException {
    if (!unpacked) {
      String bundle = job.bundle();
      workspace = bundle == null ? Workspace.SHARED : Workspace.unpack(bundle);
      workspace.scratch().ifPresent(OrphanGuard::deleteAtExit);
      unpacked = true;
    }
    // The driver has already shown what planning has to say.
    AtomicBoolean planned = new AtomicBoolean();
    Plan own =
        plan != null
            ? plan
            : job.manifestIn(
                    workspace,
                    line -> {
                      if (planned.get()) {
                        log(line);
                      }
                    })
                .plan();
    plan = own;
    planned.set(true);
    Set<String> used = own.plugins().usedBy(own.components());
    used.forEach(name -> own.plugins().get(name).prepare());
    Map<String, ParameterMetadata> metadata = new LinkedHashMap<>();
    used.forEach(name -> metadata.put(name, own.plugins().get(name).metadata()));
    checkRunning();
    driver.ask(new Message.Ready(driver.executor(), metadata));
    int jobs = own.host().options().jobs();
    prepared =
        new Prepared(
            new ComponentRunner(own.plugins(), own.host()),
            new Semaphore(jobs > 0 ? jobs : Integer.MAX_VALUE));
  }

  private interface Work {
    void run() throws IOException;
  }

  /** Tells the driver of a failure, which Spark would log unmasked, and then try again. */
  private void reportingFailure(Work work) {
    try {
      work.run();
    } catch (CancellationException stopped) {
      throw stopped;
    } catch (IOException | RuntimeException | VirtualMachineError e) {
      checkRunning();
      driver.ask(new Message.Fatal(forDriver(explain(e))));
    }
  }

  private SluiceError explain(Throwable cause) {
    if (cause instanceof InvalidManifestError invalid) {
      return new SluiceError(
          invalid.errorClass(),
          invalid.summary(),
          Map.of("hint", "the driver has this; name a file to ship in " + SparkSettings.FILES));
    } else if (cause instanceof SluiceError error) {
      return error;
    } else if (cause instanceof OutOfMemoryError) {
      return new SluiceError(
          ErrorClass.LIMIT, "an executor ran out of memory; raise spark.executor.memory");
    } else if (cause instanceof IOException e) {
      return new SluiceError(
          ErrorClass.WRITE_FILE, "cannot set up an executor: " + Excerpts.cause(e));
    }
    String text = plan == null ? cause.toString() : plan.host().variables().mask(cause.toString());
    return new SluiceError(ErrorClass.INTERNAL, text + "; this is a fault in Sluice");
  }

  private SluiceError forDriver(SluiceError error) {
    return Errors.reword(error, workspace::asOnDriver, Map.of("executor", driver.executor()));
  }

  private void log(String line) {
    try {
      driver.ask(new Message.Line(driver.executor(), workspace.asOnDriver(line)));
    } catch (CancellationException stopped) {
      // Nobody is left to read it, and the pipe that it came from must still be drained.
    }
  }

  /** A plugin that fails while its executor is being stopped is not at fault. */
  private void checkRunning() {
    Jobs.checkCancelled();
    if (closed) {
      throw new CancellationException();
    }
  }

  private synchronized void enter() {
    checkRunning();
    tasks.add(Thread.currentThread());
  }

  private synchronized void leave() {
    tasks.remove(Thread.currentThread());
    notifyAll();
  }

  private synchronized void stopTasks() {
    closed = true;
    tasks.forEach(Thread::interrupt);
    try {
      while (!tasks.isEmpty()) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
