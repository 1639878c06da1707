package dev.sluice.host.external.warm;

import dev.sluice.host.external.process.FirstReadTimer;
import dev.sluice.host.external.process.Fork;
import dev.sluice.host.external.process.Launch;
import dev.sluice.host.external.process.LiveTrees;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.program.ProcessSettings.Warmth;
import dev.sluice.host.external.program.Program;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.step.Log;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Decides how each call of one plugin starts: as a fork where that is asked for and exact, and
 * otherwise cold. It owns the fork server, which starts with the first call. Thread-safe.
 */
public final class WarmScript implements AutoCloseable {
  private static final String NODE = "SLUICE_NODE";

  /** All that a fork takes from its server. */
  private record Key(List<String> arguments, Path directory, Map<String, String> environment) {
    static Key of(Launch launch) {
      Map<String, String> shared = new HashMap<>(launch.environment());
      shared.remove(NODE);
      return new Key(launch.arguments(), launch.directory(), shared);
    }
  }

  private final ReentrantLock lock = new ReentrantLock();
  private final List<ForkServer> retired = new ArrayList<>();
  private final AtomicLong coldCalls = new AtomicLong();
  private volatile boolean couldBeWarm;
  private @Nullable ForkServer server;
  private @Nullable Key key;
  private volatile @Nullable String whyCold;

  /** Returns the launch of one call, which must then be started. Blocks while a server starts. */
  public Launch launch(Program program, String node) throws ProcessFailure {
    Launch cold = program.launch(node);
    Warmth warmth = program.settings().warmth();
    if (warmth == Warmth.REFUSED) {
      return cold;
    } else if (warmth == Warmth.UNSET) {
      return timed(cold, program.log());
    }
    Optional<Fork> fork = whyCold == null ? fork(program, cold, node) : Optional.empty();
    if (fork.isPresent()) {
      return cold.startedBy(fork.get().starter());
    }
    String notice = "runs cold, because " + whyCold;
    if (warmth == Warmth.ASKED) {
      program.warn(notice);
    } else {
      program.log().debug("plugin \"" + program.name() + "\" " + notice);
    }
    return cold;
  }

  /** Returns why the calls run cold, once one that should have been warm has. */
  public Optional<String> whyCold() {
    return Optional.ofNullable(whyCold);
  }

  /** Stops the server. Blocks. Safe to repeat. */
  @Override
  public void close() {
    lock.lock();
    try {
      retire();
      retired.forEach(ForkServer::close);
      retired.clear();
    } finally {
      lock.unlock();
    }
  }

  /** Measures what warmth could save. The first call does not count, as a server costs as much. */
  private Launch timed(Launch cold, Log log) {
    if (coldCalls.incrementAndGet() == 2) {
      try {
        PythonCommand.of(cold);
        couldBeWarm = true;
      } catch (ColdException nothingToSave) {
        return cold;
      }
    }
    return couldBeWarm ? cold.startedBy(new FirstReadTimer(log::pythonStarted)) : cold;
  }

  private Optional<Fork> fork(Program program, Launch cold, String node) {
    Key wanted = Key.of(cold);
    String variable = cold.environment().getOrDefault(NODE, node);
    try {
      lock.lockInterruptibly();
    } catch (InterruptedException e) {
      throw Jobs.cancelled(e);
    }
    try {
      Optional<Fork> fork =
          server != null && wanted.equals(key)
              ? server.fork(variable, program.watch(node))
              : Optional.empty();
      if (fork.isPresent() || whyCold != null) {
        return fork;
      }
      retire();
      server = ForkServer.start(cold, program.log(), program.watch(node));
      key = wanted;
      program.log().debug("plugin \"" + program.name() + "\" is warm");
      return Optional.of(
          server
              .fork(variable, program.watch(node))
              .orElseThrow(() -> new ColdException("the files that it imports keep changing")));
    } catch (ColdException e) {
      LiveTrees.checkOpen();
      whyCold = e.getMessage();
      retire();
      return Optional.empty();
    } finally {
      lock.unlock();
    }
  }

  /** A retired server lasts as long as the calls that it has forked. */
  private void retire() {
    for (ForkServer old : List.copyOf(retired)) {
      if (old.hasExited()) {
        old.close();
        retired.remove(old);
      }
    }
    if (server != null) {
      server.retire();
      retired.add(server);
      server = null;
    }
  }
}
