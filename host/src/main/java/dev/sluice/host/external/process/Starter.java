package dev.sluice.host.external.process;

import java.io.IOException;
import java.io.OutputStream;

/** A way to bring a process into being. */
@FunctionalInterface
public interface Starter {
  /** Executes the launch's arguments. */
  Starter EXEC = Spawner::spawn;

  /**
   * Returns a process that leads a session of its own, has the variable {@code marker}, and does
   * nothing until it has read one line from stdin. Or else returns a {@link ResidentCall}.
   */
  Process start(Launch launch, String marker) throws IOException;

  /** Returns the stream by which to feed it. Asked once, while it waits for that line. */
  default OutputStream stdinOf(Process process) {
    return process.getOutputStream();
  }
}
