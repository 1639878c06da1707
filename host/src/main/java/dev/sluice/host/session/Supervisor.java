package dev.sluice.host.session;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.engine.Engine;
import dev.sluice.host.engine.Run;
import dev.sluice.host.external.process.OrphanGuard;
import dev.sluice.host.plan.Plan;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.step.Plugin;
import dev.sluice.host.text.Excerpts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import org.jspecify.annotations.Nullable;

/**
 * The one owner of running plugins: every plan runs under a supervisor, and no process outlives
 * that. Thread-safe.
 */
public final class Supervisor implements AutoCloseable {
  /** Bounds the processes of a program that keeps running workflows with new settings. */
  private static final int MAX_IDLE_PLUGINS = 32;

  private final PluginPool pool;
  private final CallGate gate = new CallGate("the session");
  private final Set<BatchStream> streams = ConcurrentHashMap.newKeySet();
  private @Nullable Path stateFolder;

  private Supervisor(int maxIdle) {
    this.pool = new PluginPool(maxIdle);
  }

  /** Returns one that keeps a plugin running for the next plan that has the same. */
  public static Supervisor keepingWarm() {
    return new Supervisor(MAX_IDLE_PLUGINS);
  }

  /** Returns one that ends each plugin with its plan, so that a bad ending fails that run. */
  public static Supervisor keepingNothing() {
    return new Supervisor(0);
  }

  /** Runs a fresh plan to its end. Blocks. Failures are returned, not thrown. */
  public Run run(Plan plan) {
    return gate.pass(() -> Engine.run(leased(plan)));
  }

  /**
   * Prepares every plugin of a fresh plan, and keeps them for any number of calls. Blocks for
   * builds, but not for workers to start.
   */
  public LivePlan start(Plan plan) {
    return gate.pass(
        () -> {
          Plan leased = leased(plan);
          try {
            leased.plugins().all().forEach(Plugin::prepare);
          } catch (RuntimeException | Error e) {
            leased.plugins().close();
            throw e;
          }
          return new LivePlan(leased, gate, streams);
        });
  }

  /**
   * Refuses new calls, waits for those under way, and ends every plugin. Interrupting the thread
   * stops those calls. Safe to repeat.
   *
   * @throws SluiceError if a plugin ends badly
   */
  @Override
  public void close() {
    gate.shut();
    streams.forEach(BatchStream::close);
    try {
      pool.close();
    } finally {
      deleteStateFolder();
      OrphanGuard.dismissIfIdle();
    }
  }

  /** Returns a private folder, such as for run folders, which is deleted when this is closed. */
  public Path stateFolder() {
    return gate.pass(this::createStateFolder);
  }

  /** Takes a lock as a step would block: an interrupt cancels the wait. */
  static void acquire(Lock lock) {
    try {
      lock.lockInterruptibly();
    } catch (InterruptedException e) {
      throw Jobs.cancelled(e);
    }
  }

  private synchronized Path createStateFolder() {
    if (stateFolder == null) {
      try {
        stateFolder = Files.createTempDirectory("sluice-session-");
      } catch (IOException e) {
        throw new SluiceError(
            ErrorClass.WRITE_FILE, "cannot make a temporary folder: " + Excerpts.cause(e), e);
      }
      OrphanGuard.deleteAtExit(stateFolder);
    }
    return stateFolder;
  }

  private synchronized void deleteStateFolder() {
    if (stateFolder != null) {
      OrphanGuard.deleteNow(stateFolder);
      stateFolder = null;
    }
  }

  private Plan leased(Plan plan) {
    return plan.withPlugins(pool.lease(plan.plugins()));
  }
}
