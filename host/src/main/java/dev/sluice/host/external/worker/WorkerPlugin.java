package dev.sluice.host.external.worker;

import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.program.ProcessSettings;
import dev.sluice.host.external.program.Program;
import dev.sluice.host.external.program.ProgramStep;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.Call;
import dev.sluice.host.step.Granularity;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.step.ParameterMetadata;
import dev.sluice.host.step.Plugin;
import dev.sluice.host.step.Step;
import dev.sluice.protocol.Observation;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** The {@code worker} protocol: a pool of long-lived processes that serve many calls. */
public final class WorkerPlugin implements Plugin {
  private final Program program;

  private final WorkerPool pool;
  private final Throughput pace = new Throughput();
  private volatile boolean open;
  private final Lock starting = new ReentrantLock();
  private volatile @Nullable Handshake handshake;

  /**
   * Why no worker started, until a call has told it. The run has gone ahead without the plugin's
   * metadata, so that call must fail even if a worker would start by then.
   */
  private @Nullable ProcessFailure untoldFailure;

  /** The program's settings must name the {@code worker} protocol. */
  public WorkerPlugin(Program program) {
    this.program = program;
    this.pool = new WorkerPool(program);
  }

  /** Starts one worker and does not wait for it, so that several plugins boot side by side. */
  @Override
  public void prepare() {
    open = true;
    try {
      pool.giveBack(pool.borrow(program));
    } catch (ProcessFailure notStarted) {
      // The first call meets it again, and can say where.
    }
  }

  /** Blocks until the first worker is ready. If it never is, the next call reports why. */
  @Override
  public ParameterMetadata metadata() {
    try {
      return handshake != null || open
          ? handshake(program, false).metadata()
          : ParameterMetadata.NONE;
    } catch (ProcessFailure failure) {
      return ParameterMetadata.NONE;
    }
  }

  @Override
  public Step step(Observation settings) {
    return step(settings, program);
  }

  /** Returns a step of the same workers whose failures name another {@code program}. */
  public Step step(Observation settings, Program program) {
    return new ProgramStep(program) {
      @Override
      public BatchStream apply(Batch input, Call call) {
        Program during = program.during(call);
        try {
          return new CallScheduler(
                  during, pool, pace, handshake(during, true), input, settings, call)
              .run();
        } catch (ProcessFailure failure) {
          throw CallScheduler.error(during, failure, program.sent(input.rows()), settings, call);
        }
      }

      @Override
      public Granularity granularity() {
        try {
          return handshake(program, false).rowByRow()
              ? Granularity.OBSERVATION
              : Granularity.SERIES;
        } catch (ProcessFailure toldByTheCall) {
          return Granularity.SERIES;
        }
      }
    };
  }

  @Override
  public long restarts() {
    return pool.restarts();
  }

  /**
   * Its rows are all in, so being killed or stopped now costs nothing, unless what it does is
   * outside them. An exit code is the plugin's own word that it failed, and a further answer shows
   * that the one which was used is not the whole truth.
   */
  @Override
  public void finish() {
    open = false;
    boolean exporter = program.settings().output() == ProcessSettings.Output.NONE;
    for (ProcessFailure ending : pool.close()) {
      if (exporter || ending.reason() == Reason.EXIT_CODE || ending.reason() == Reason.PROTOCOL) {
        throw ending.toError(program.name(), program.command().text(), "", program.variables());
      }
      program.warn(String.valueOf(ending.getMessage()));
    }
  }

  @Override
  public void close() {
    open = false;
    pool.close().forEach(ending -> program.warn(String.valueOf(ending.getMessage())));
  }

  /**
   * Blocks until one worker has been ready. {@code tells} is whether the caller reports a failure.
   */
  private Handshake handshake(Program caller, boolean tells) throws ProcessFailure {
    Handshake known = handshake;
    if (known != null) {
      return known;
    }
    try {
      starting.lockInterruptibly();
    } catch (InterruptedException e) {
      throw Jobs.cancelled(e);
    }
    try {
      if (untoldFailure != null) {
        throw untoldFailure;
      } else if (handshake == null) {
        handshake = caller.withRetries(() -> greetOne(caller));
      }
      return handshake;
    } catch (ProcessFailure failure) {
      untoldFailure = tells ? null : failure;
      throw failure;
    } finally {
      starting.unlock();
    }
  }

  private Handshake greetOne(Program caller) throws ProcessFailure {
    Worker worker = pool.borrow(caller);
    try {
      return worker.handshake();
    } finally {
      pool.giveBack(worker);
    }
  }
}
