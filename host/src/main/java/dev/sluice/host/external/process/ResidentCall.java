package dev.sluice.host.external.process;

import dev.sluice.protocol.codec.BulkInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** One call in a {@link ResidentShell}, as a process. One thread waits for it and stops it. */
final class ResidentCall extends Process implements Stoppable {
  private final ResidentShell shell;
  private final ResidentShells pool;
  private final Output stdout;
  private final Output stderr;

  /** Held until it exits, or a reader could see a stream end before the call has opened it. */
  private final OutputStream stdoutWriter;

  private final OutputStream stderrWriter;

  /** Its two readers and its processes, all of which must end before the shell is free. */
  private final AtomicInteger unfinished = new AtomicInteger(3);

  private @Nullable Integer exitCode;

  ResidentCall(ResidentShell shell, ResidentShells pool, InputStream stdout, InputStream stderr)
      throws IOException {
    this.shell = shell;
    this.pool = pool;
    this.stdout = new Output(stdout);
    this.stderr = new Output(stderr);
    stdoutWriter = shell.openWriter(ResidentShell.STDOUT);
    stderrWriter = shell.openWriter(ResidentShell.STDERR);
  }

  @Override
  public OutputStream getOutputStream() {
    return OutputStream.nullOutputStream();
  }

  @Override
  public InputStream getInputStream() {
    return stdout;
  }

  @Override
  public InputStream getErrorStream() {
    return stderr;
  }

  @Override
  public boolean waitFor(long timeout, TimeUnit unit) throws InterruptedException {
    if (exitCode == null) {
      exitCode = shell.awaitExitCode(timeout, unit);
    }
    return exitCode != null;
  }

  @Override
  public int waitFor() throws InterruptedException {
    waitFor(Long.MAX_VALUE, TimeUnit.NANOSECONDS);
    return exitValue();
  }

  @Override
  public boolean isAlive() {
    return exitCode == null;
  }

  @Override
  public int exitValue() {
    if (exitCode == null) {
      throw new IllegalThreadStateException("it has not exited");
    }
    return exitCode;
  }

  @Override
  public long pid() {
    return shell.process().pid();
  }

  @Override
  public void destroy() {
    terminate();
  }

  @Override
  public void terminate() {
    shell.process().terminate();
  }

  @Override
  public int stop() {
    int running = shell.process().countDescendants();
    if (running > 0 || isAlive()) {
      pool.retire(shell);
      closeWriters();
    }
    finishPart();
    return running;
  }

  private void finishPart() {
    if (unfinished.decrementAndGet() == 0) {
      if (!stdout.ended || !stderr.ended) {
        pool.retire(shell);
      }
      pool.release(shell);
    }
  }

  /** Safe to repeat, from any thread. */
  void closeWriters() {
    try (stdoutWriter;
        stderrWriter) {
      // Only closed.
    } catch (IOException nothingToLose) {
      // Nothing was written.
    }
  }

  /** One of the shell's pipes, up to its next end. */
  final class Output extends BulkInputStream {
    private final InputStream pipe;
    private boolean ended;

    Output(InputStream pipe) {
      this.pipe = pipe;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      int count = ended ? -1 : pipe.read(buffer, offset, length);
      ended = count < 0;
      return count;
    }

    /** Says that its reader has returned, whether or not at the end. Call it once. */
    void release() {
      finishPart();
    }
  }
}
