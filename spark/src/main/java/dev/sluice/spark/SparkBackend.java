package dev.sluice.spark;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.engine.Backend;
import dev.sluice.host.plan.Plan;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.text.Excerpts;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.VoidFunction;

/**
 * Runs a plan as one Spark job, with a task for each partition of its components.
 *
 * <p>Spark places the tasks, and starts again those of a lost executor. A task holds only its
 * partition's number. All else goes over the channel that Spark gives a plugin ({@link
 * DriverChannel}): the task asks the driver's {@link Dispatcher} for a component, runs it in the
 * executor's one {@link ExecutorRun}, and hands in the outcome as it asks for the next. That has
 * four effects.
 *
 * <ul>
 *   <li>The driver takes one outcome at a time and spools its rows to disk, so results never pile
 *       up in its memory.
 *   <li>The first outcome of a component is the one that counts, and a restarted task is given only
 *       what is left, so no row is lost or doubled.
 *   <li>A plugin's failure is an outcome, not a failed task, so Spark never retries it.
 *   <li>Secrets and errors are in no setting, task or exception, which Spark would log and show.
 * </ul>
 */
public final class SparkBackend implements Backend {
  private static final Duration POLL = Duration.ofMillis(50);
  private static final Duration PATIENCE_FOR_EXECUTORS = Duration.ofSeconds(30);

  /** Spark allows a JVM one context. */
  private static final AtomicBoolean RUNNING = new AtomicBoolean();

  /** For {@link java.util.ServiceLoader}. */
  public SparkBackend() {}

  @Override
  public void run(Plan plan, Listener listener) {
    if (!RUNNING.compareAndSet(false, true)) {
      throw new SluiceError(ErrorClass.LIMIT, "a JVM can have only one run on Spark at a time");
    }
    try {
      run(plan, listener, SparkSettings.of(plan));
    } catch (IOException e) {
      Jobs.checkCancelled();
      throw new SluiceError(
          ErrorClass.WRITE_FILE, "cannot prepare the run for Spark: " + Excerpts.cause(e));
    } finally {
      RUNNING.set(false);
    }
  }

  private static void run(Plan plan, Listener listener, SparkSettings settings) throws IOException {
    try (Bundle bundle =
        settings.sharesFolders() ? null : Bundle.pack(Shipment.of(plan, settings.extraFiles()))) {
      JavaSparkContext spark = settings.start();
      try {
        if (bundle != null) {
          spark.addFile(bundle.file().toString());
        }
        Partitions partitions =
            Partitions.of(plan, settings.partitions(plan.components().size(), spark));
        Dispatcher dispatcher = new Dispatcher(plan, new Job(plan, bundle), partitions, listener);
        DriverChannel.serve(dispatcher);
        runJob(spark, partitions.count(), dispatcher, plan);
      } finally {
        DriverChannel.serve(null);
        boolean interrupted = Thread.interrupted();
        spark.stop();
        if (interrupted) {
          Thread.currentThread().interrupt();
        }
      }
    }
  }

  private static void runJob(JavaSparkContext spark, int tasks, Dispatcher dispatcher, Plan plan) {
    spark.setJobGroup("sluice", Excerpts.count(plan.components().size(), "component"), true);
    Future<Void> job =
        spark
            .parallelize(IntStream.range(0, tasks).boxed().toList(), tasks)
            .foreachAsync(new Task());
    long started = System.nanoTime();
    try {
      while (!hasEnded(job)) {
        dispatcher.throwIfStopped();
        if (!dispatcher.hasExecutor()
            && System.nanoTime() - started > PATIENCE_FOR_EXECUTORS.toNanos()) {
          plan.host()
              .log()
              .warn(
                  "still waiting for an executor from "
                      + spark.master()
                      + "; check that the master is up, and has a worker with cores and memory free");
        }
      }
      dispatcher.throwIfStopped();
      dispatcher.checkComplete();
    } catch (InterruptedException e) {
      throw Jobs.cancelled(e);
    } catch (ExecutionException e) {
      dispatcher.throwIfStopped();
      // On a signal, Spark's own shutdown may be the first to end the job.
      Jobs.checkCancelled();
      String cause = String.valueOf(e.getCause()).lines().findFirst().orElse("");
      throw new SluiceError(
          ErrorClass.INTERRUPTED, "Spark gave up the run: " + plan.host().variables().mask(cause));
    } finally {
      dispatcher.close();
    }
  }

  private static boolean hasEnded(Future<Void> job)
      throws InterruptedException, ExecutionException {
    try {
      job.get(POLL.toMillis(), TimeUnit.MILLISECONDS);
      return true;
    } catch (TimeoutException running) {
      return false;
    }
  }

  private static final class Task implements VoidFunction<Integer> {
    private static final long serialVersionUID = 1;

    @Override
    public void call(Integer partition) {
      DriverChannel.executorRun().runPartition(partition);
    }
  }
}
