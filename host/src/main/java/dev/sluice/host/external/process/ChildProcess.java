package dev.sluice.host.external.process;

import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.step.Log;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/**
 * A running program, from its start until nothing that it started is left.
 *
 * <p>Stdout and stderr each have a thread, so that no pipe can fill while another is served. Each
 * thread holds its stream's monitor for as long as it reads. That matters: when a process exits,
 * the JDK takes that monitor, keeps the bytes already in the pipe and closes it, which would
 * silently cut off a {@code tee} or any other descendant that is still writing. The process waits
 * at a gate until both monitors are held. A {@link ResidentCall} has streams of its own, and no
 * gate.
 *
 * <p>The process leads its own session. So Ctrl-C reaches only the host, which stops each {@link
 * ProcessTree} in order, and a descendant can be found after its parent has gone.
 *
 * <p>Waiting methods turn an interrupt into a {@link CancellationException}. The owner must {@link
 * #close}; if the JVM ends first, its shutdown does the same.
 */
public final class ChildProcess implements AutoCloseable {
  /** Reads a pipe on a thread of its own. It should read to the end, or the writer may block. */
  @FunctionalInterface
  public interface PipeReader {
    void read(InputStream pipe) throws IOException;
  }

  private static final Duration LAST_WORDS = Duration.ofSeconds(1);

  /** Reused, since each call needs three and a short call would feel their making. */
  private static final Executor PIPE_THREADS =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "sluice-pipe");
            thread.setDaemon(true);
            return thread;
          });

  /** Always of one length, so that a fork can write its own over its server's. */
  private final String marker =
      "SLUICE_TREE_" + Long.toHexString(ThreadLocalRandom.current().nextLong() | Long.MIN_VALUE);

  private final Process process;
  private final OutputStream stdin;
  private final Stoppable tree;
  private final StderrPump stderr;
  private final Runnable afterwards;
  private final Semaphore pumpsReady = new Semaphore(0);
  private final CountDownLatch stdoutEnded = new CountDownLatch(1);
  private final CountDownLatch stderrEnded = new CountDownLatch(1);
  private final AtomicBoolean stopped = new AtomicBoolean();
  private volatile long lastOutputNanos = System.nanoTime();
  private volatile boolean awaitingStdout;

  private ChildProcess(Launch launch, StderrPump stderr) throws IOException {
    this.process = launch.starter().start(launch, marker);
    this.stdin = launch.starter().stdinOf(process);
    this.tree =
        process instanceof Stoppable own
            ? own
            : LiveTrees.add(new ProcessTree(process.toHandle(), marker));
    this.stderr = stderr;
    this.afterwards = launch.afterwards();
  }

  /** Starts a process, and logs its stderr under the launch's name. */
  public static ChildProcess start(Launch launch, Log log, PipeReader stdout)
      throws ProcessFailure {
    return start(launch, log, stdout, line -> log.from(launch.name(), line));
  }

  /** Starts a process. Does not wait for it. */
  public static ChildProcess start(
      Launch launch, Log log, PipeReader stdout, Consumer<String> stderrLines)
      throws ProcessFailure {
    StderrPump stderr = new StderrPump(stderrLines, log.variables());
    ChildProcess child;
    try {
      child = LiveTrees.start(() -> new ChildProcess(launch, stderr));
    } catch (IOException e) {
      String why = Objects.requireNonNullElse(e.getCause(), e).getMessage();
      throw new ProcessFailure(Reason.START_FAILED, "could not be started: " + why, e);
    }
    child.pump(child.process.getInputStream(), stdout, child.stdoutEnded);
    child.pump(child.process.getErrorStream(), stderr::drain, child.stderrEnded);
    if (child.tree instanceof ProcessTree) {
      child.openGate();
    }
    return child;
  }

  /** Returns its stdin. A write blocks while the pipe is full, so write from a spare thread. */
  public OutputStream stdin() {
    return stdin;
  }

  /** Returns the name of the variable by which its descendants are known. */
  public String marker() {
    return marker;
  }

  public long pid() {
    return process.pid();
  }

  /** Waits for the process itself, not its descendants. Returns whether it has exited. */
  public boolean awaitExit(Duration patience) {
    boolean exited = await(() -> process.waitFor(patience.toNanos(), TimeUnit.NANOSECONDS));
    LiveTrees.checkOpen();
    return exited;
  }

  /** Waits for the stdout reader to return. Returns whether it has. */
  public boolean awaitStdout(Duration patience) {
    return await(() -> stdoutEnded.await(patience.toNanos(), TimeUnit.NANOSECONDS));
  }

  /** Returns the exit code, which is 128+N after signal N; empty while it runs. */
  public OptionalInt exitCode() {
    return process.isAlive() ? OptionalInt.empty() : OptionalInt.of(process.exitValue());
  }

  /** Returns the time since it last wrote to either pipe. */
  public Duration silence() {
    return Duration.ofNanos(System.nanoTime() - lastOutputNanos);
  }

  /** Whether it has read all that was written to its stdin. False where the system cannot tell. */
  public boolean hasDrainedStdin() {
    Path stdin = Path.of("/proc/" + pid() + "/fd/0");
    try {
      // Opening anything but an unnamed pipe could block.
      if (!Files.readSymbolicLink(stdin).toString().startsWith("pipe:")) {
        return false;
      }
      try (InputStream pipe = new FileInputStream(stdin.toFile())) {
        return pipe.available() == 0;
      }
    } catch (IOException e) {
      return false;
    }
  }

  /** Whether the stdout reader has used up all that was written, and is waiting for more. */
  boolean isAwaitingStdout() {
    return awaitingStdout;
  }

  /** Returns the last lines of stderr. They are complete only after {@link #stop}. */
  public String stderrTail() {
    return stderr.tail();
  }

  /** Starts the tail afresh, so that one call's error does not show an earlier call's lines. */
  public void forgetStderr() {
    stderr.forgetTail();
  }

  /** Returns how many of its descendants are running. It must be starting none meanwhile. */
  int countDescendants() {
    return ((ProcessTree) tree).countDescendants();
  }

  /** Sends TERM to the whole tree. Does not wait. */
  public void terminate() {
    tree.terminate();
  }

  /**
   * Ends the whole tree: TERM, a short grace, then KILL. Blocks, even when interrupted. Safe to
   * repeat. Returns how many processes were still running.
   */
  public int stop() {
    if (stopped.getAndSet(true)) {
      return 0;
    }
    int running = tree.stop();
    afterwards.run();
    try {
      // An escaped process could hold the pipe for ever.
      boolean unused = stderrEnded.await(LAST_WORDS.toNanos(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return running;
  }

  @Override
  public void close() {
    stop();
  }

  private void openGate() {
    pumpsReady.acquireUninterruptibly(2);
    try {
      stdin().write('\n');
      stdin().flush();
    } catch (IOException alreadyDead) {
      // Its exit code will say why.
    }
  }

  private void pump(InputStream pipe, PipeReader reader, CountDownLatch ended) {
    InputStream watched = new WatchedPipe(pipe, ended == stdoutEnded);
    Runnable pump =
        () -> {
          synchronized (pipe) {
            pumpsReady.release();
            try {
              reader.read(watched);
            } catch (IOException closed) {
              // A reader that cares has recorded it.
            } finally {
              if (pipe instanceof ResidentCall.Output shared) {
                shared.release();
              }
              ended.countDown();
            }
          }
        };
    inBackground(pump);
  }

  /** Serves a pipe on a spare thread, which never keeps the JVM alive. */
  public static void inBackground(Runnable task) {
    PIPE_THREADS.execute(task);
  }

  private interface Wait {
    boolean run() throws InterruptedException;
  }

  private static boolean await(Wait wait) {
    try {
      return wait.run();
    } catch (InterruptedException e) {
      throw Jobs.cancelled(e);
    }
  }

  private final class WatchedPipe extends FilterInputStream {
    private final boolean isStdout;

    WatchedPipe(InputStream pipe, boolean isStdout) {
      super(pipe);
      this.isStdout = isStdout;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      if (!isStdout) {
        int count = in.read(buffer, offset, length);
        lastOutputNanos = System.nanoTime();
        return count;
      }
      awaitingStdout = true;
      int count = in.read(buffer, offset, length);
      awaitingStdout = false;
      lastOutputNanos = System.nanoTime();
      return count;
    }
  }
}
