package dev.sluice.host.external.process;

import dev.sluice.host.step.Log;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The {@link ResidentShell}s of one plugin: as many as it has had calls at once. A call that they
 * cannot take gets a shell of its own, as any other does. Thread-safe.
 */
public final class ResidentShells implements AutoCloseable {
  private final Log log;
  private final Set<ResidentShell> open = new HashSet<>();
  private final Deque<ResidentShell> idle = new ArrayDeque<>();
  private volatile boolean supported = true;

  public ResidentShells(Log log) {
    this.log = log;
  }

  /**
   * Returns the way to start a launch that is given nothing on stdin.
   *
   * @param command shell text that does what the launch's arguments do. It must be complete, and
   *     must neither change nor ask about the shell that runs it.
   */
  public Starter starter(String command) {
    return (launch, marker) -> {
      Optional<Process> call = supported ? start(command, launch) : Optional.empty();
      return call.isPresent() ? call.get() : Starter.EXEC.start(launch, marker);
    };
  }

  private Optional<Process> start(String command, Launch launch) {
    ResidentShell shell = takeIdle().or(() -> open(launch)).orElse(null);
    if (shell == null) {
      return Optional.empty();
    }
    try {
      Optional<Process> call = shell.call(command, launch);
      if (call.isPresent()) {
        return call;
      }
    } catch (IOException ofNoMoreUse) {
      retire(shell);
    }
    release(shell);
    return Optional.empty();
  }

  private synchronized Optional<ResidentShell> takeIdle() {
    return Optional.ofNullable(idle.poll());
  }

  private Optional<ResidentShell> open(Launch launch) {
    Optional<ResidentShell> shell = ResidentShell.start(launch, log, this);
    synchronized (this) {
      shell.ifPresentOrElse(open::add, () -> supported = false);
    }
    return shell;
  }

  /** Takes back a shell whose pipes nobody reads any more. */
  synchronized void release(ResidentShell shell) {
    if (open.contains(shell)) {
      idle.push(shell);
    } else {
      shell.closePipes();
    }
  }

  /** Stops a shell and all that stems from it. Blocks. */
  void retire(ResidentShell shell) {
    synchronized (this) {
      open.remove(shell);
    }
    shell.process().stop();
  }

  /** Stops them all. A later call starts a new one. */
  @Override
  public void close() {
    List<ResidentShell> all;
    synchronized (this) {
      all = List.copyOf(open);
      open.clear();
      idle.clear();
    }
    all.forEach(ResidentShell::close);
  }
}
