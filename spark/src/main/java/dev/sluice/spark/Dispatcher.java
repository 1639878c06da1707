package dev.sluice.spark;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.engine.Backend.Listener;
import dev.sluice.host.plan.Plan;
import dev.sluice.host.spool.PortableRows;
import dev.sluice.host.step.Folders;
import dev.sluice.host.step.ParameterMetadata;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The driver's end: hands out components, and passes the first outcome of each to the engine. */
final class Dispatcher {
  private final Plan plan;
  private final Job job;
  private final Partitions partitions;
  private final Listener listener;
  private final BitSet begun = new BitSet();
  private final BitSet finished = new BitSet();
  private final BitSet failed = new BitSet();
  private final Map<String, String> firstToWarn = new HashMap<>();
  private Message.@Nullable Ready first;
  private boolean closed;
  private volatile boolean hasExecutor;
  private volatile @Nullable Throwable stop;

  Dispatcher(Plan plan, Job job, Partitions partitions, Listener listener) {
    this.plan = plan;
    this.job = job;
    this.partitions = partitions;
    this.listener = listener;
  }

  /** Throws nothing, since Spark would log it and fail the task; see {@link #throwIfStopped}. */
  synchronized byte[] answer(byte[] request) {
    try {
      if (!closed && stop == null && DriverChannel.decode(request) instanceof Message message) {
        return DriverChannel.encode(answer(message));
      }
    } catch (RuntimeException | VirtualMachineError e) {
      stop = e;
    }
    return DriverChannel.encode(null);
  }

  boolean hasExecutor() {
    return hasExecutor;
  }

  /** Rethrows what the engine threw to stop the run, or the failure that an executor reported. */
  void throwIfStopped() {
    if (stop instanceof RuntimeException exception) {
      throw exception;
    } else if (stop instanceof Error error) {
      throw error;
    }
  }

  synchronized void checkComplete() {
    int missing = finished.nextClearBit(0);
    if (missing < plan.components().size()) {
      throw new SluiceError(
          ErrorClass.INTERNAL,
          "Spark ended the job without \"" + plan.components().get(missing).name() + "\"");
    }
  }

  /** Once this returns, the listener is not called again. */
  synchronized void close() {
    closed = true;
  }

  private @Nullable Object answer(Message message) {
    if (message instanceof Message.Finished done) {
      accept(done);
      return next(done.partition(), done.position() + 1);
    } else if (message instanceof Message.Begin begin) {
      if (begun.get(begin.partition())) {
        plan.host().log().warn("an executor was lost; others take over its components");
      }
      begun.set(begin.partition());
      return next(begin.partition(), 0);
    } else if (message instanceof Message.Line line) {
      log(line);
    } else if (message instanceof Message.Ready ready) {
      adopt(ready);
    } else if (message instanceof Message.Fatal fatal) {
      throw fatal.error();
    } else {
      hasExecutor = true;
      return job;
    }
    return null;
  }

  private Message.@Nullable Assignment next(int partition, int from) {
    // Serial components may pass scratch files along, and a lost executor takes those with it.
    BitSet skipped = partitions.isSerial(partition) && job.bundle() != null ? failed : finished;
    List<Integer> indexes = partitions.indexes().get(partition);
    for (int position = from; position < indexes.size(); position++) {
      if (!skipped.get(indexes.get(position))) {
        return new Message.Assignment(position, plan.components().get(indexes.get(position)))
            .withRows(PortableRows::new);
      }
    }
    return null;
  }

  private void accept(Message.Finished done) {
    int index = partitions.indexes().get(done.partition()).get(done.position());
    SluiceError failure = done.outcome().failure();
    if (finished.get(index)) {
      if (failure != null && !failed.get(index)) {
        // The components after it would miss the files that it left the first time.
        throw failure.at(plan.describe(done.outcome().failedAt(), plan.locations().get(index)));
      }
      return;
    }
    finished.set(index);
    failed.set(index, failure != null);
    SavedCall call = done.call();
    Folders folders = plan.host().folders();
    listener.finished(
        index,
        done.outcome().withFailure(error -> call == null ? error : call.restore(error, folders)));
  }

  /** The driver starts no plugin, so it learns from executors how their fields are totalled. */
  private void adopt(Message.Ready ready) {
    if (first == null) {
      first = ready;
      ready.metadata().forEach(plan.plugins()::adopt);
    }
    for (Map.Entry<String, ParameterMetadata> plugin : first.metadata().entrySet()) {
      if (!plugin.getValue().equals(ready.metadata().get(plugin.getKey()))) {
        throw new SluiceError(
            ErrorClass.PLUGIN_INITIALIZATION,
            "plugin \""
                + plugin.getKey()
                + "\" describes its fields differently on executors "
                + first.executor()
                + " and "
                + ready.executor()
                + "; check that it starts on both, in the same version");
      }
    }
  }

  /** Every executor would give the same warning once. */
  private void log(Message.Line line) {
    if (!line.text().startsWith("warning: ")
        || firstToWarn
            .computeIfAbsent(line.text(), unused -> line.executor())
            .equals(line.executor())) {
      plan.host().log().info(line.text());
    }
  }
}
