package dev.sluice.host.external.process;

import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.host.step.Log;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.codec.SyntaxException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One process from start to end: feeds its stdin while it decodes its stdout.
 *
 * <p>When several things go wrong, the cause is reported and not its effects. A limit comes first,
 * then the exit code, and only then what was printed. A broken pipe is never reported, since a
 * program need not read its input.
 */
public final class Exchange<T> {
  /** Writes a process's stdin, which is closed afterwards. */
  @FunctionalInterface
  public interface Feeder {
    /** Writes nothing, and so needs no thread. */
    Feeder NOTHING = stdin -> {};

    void feed(OutputStream stdin) throws IOException;
  }

  /** Decodes a process's stdout as it flows. What it leaves unread is discarded. */
  @FunctionalInterface
  public interface Decoder<T> {
    /** May throw {@link SyntaxException}, which is reported as unreadable output. */
    T decode(InputStream stdout) throws IOException;
  }

  /**
   * A process that ended well.
   *
   * @param leftRunning how many of its descendants had to be stopped afterwards
   * @param heldStdout whether one of those could still have printed
   */
  public record Finished<T>(
      T value, int exitCode, String stderr, int leftRunning, boolean heldStdout) {}

  /** How long to wait for more on stdout after the process itself has exited. */
  private static final Duration LINGER = Duration.ofSeconds(2);

  private final long maxOutputBytes;
  private boolean heldStdout;
  private volatile long outputBytes;
  private volatile @Nullable T value;
  private volatile @Nullable SyntaxException unreadable;
  private volatile @Nullable Throwable crash;

  private Exchange(long maxOutputBytes) {
    this.maxOutputBytes = maxOutputBytes;
  }

  /** Runs a process. Blocks until it and all its descendants are gone, however it ends. */
  public static <T> Finished<T> run(
      Launch launch,
      Log log,
      Watchdog watch,
      Set<Integer> exitCodes,
      long maxOutputBytes,
      Feeder feeder,
      Decoder<T> decoder)
      throws ProcessFailure {
    Consumer<String> logged = line -> log.from(launch.name(), line);
    return run(launch, log, watch, exitCodes, maxOutputBytes, feeder, decoder, logged);
  }

  /** Like the other {@code run}, but hands each line of stderr over in place of logging it. */
  public static <T> Finished<T> run(
      Launch launch,
      Log log,
      Watchdog watch,
      Set<Integer> exitCodes,
      long maxOutputBytes,
      Feeder feeder,
      Decoder<T> decoder,
      Consumer<String> stderrLines)
      throws ProcessFailure {
    Exchange<T> exchange = new Exchange<>(maxOutputBytes);
    try (ChildProcess child =
        ChildProcess.start(launch, log, stdout -> exchange.collect(stdout, decoder), stderrLines)) {
      if (feeder == Feeder.NOTHING) {
        exchange.feed(child.stdin(), feeder);
      } else {
        ChildProcess.inBackground(() -> exchange.feed(child.stdin(), feeder));
      }
      int leftRunning;
      try {
        leftRunning = exchange.await(child, watch);
      } catch (ProcessFailure limit) {
        child.stop();
        throw limit.ended(OptionalInt.empty(), child.stderrTail());
      }
      int code = child.exitCode().orElseThrow();
      if (!exitCodes.contains(code)) {
        throw ExitFailures.exited(launch, code, child.stderrTail());
      }
      SyntaxException unreadable = exchange.unreadable;
      if (unreadable != null) {
        throw unreadable(unreadable).ended(OptionalInt.of(code), child.stderrTail());
      }
      if (leftRunning > 0) {
        log.warn(
            "plugin \""
                + launch.name()
                + "\" left processes running, which were stopped"
                + (exchange.heldStdout
                    ? "; one held its stdout, so any rows still to come are missing"
                    : ""));
      }
      return new Finished<>(
          Objects.requireNonNull(exchange.value),
          code,
          child.stderrTail(),
          leftRunning,
          exchange.heldStdout);
    }
  }

  private int await(ChildProcess child, Watchdog watch) throws ProcessFailure {
    while (!child.awaitExit(Watchdog.TICK)) {
      checkPumps();
      watch.check(child);
    }
    // Time spent decoding is not held against it, only time spent waiting for more.
    for (long idleTicks = 0; !child.awaitStdout(Watchdog.TICK); ) {
      checkPumps();
      if (!child.isAwaitingStdout()) {
        watch.check(child);
      } else if (++idleTicks > LINGER.dividedBy(Watchdog.TICK)) {
        heldStdout = true;
        break;
      }
    }
    int leftRunning = child.stop();
    long stopped = System.nanoTime();
    while (!child.awaitStdout(Watchdog.TICK)) {
      checkPumps();
      if (System.nanoTime() - stopped > LINGER.toNanos() && child.isAwaitingStdout()) {
        throw new ProcessFailure(
                Reason.UNREADABLE_OUTPUT,
                "left a process that holds its stdout and cannot be stopped")
            .detail("hint", "send the output of background commands to a file or /dev/null");
      }
    }
    LiveTrees.checkOpen();
    checkPumps();
    return leftRunning;
  }

  private void checkPumps() throws ProcessFailure {
    if (outputBytes > maxOutputBytes) {
      throw ExitFailures.tooMuchOutput(maxOutputBytes);
    }
    Throwable cause = crash;
    if (cause instanceof Error error) {
      throw error;
    } else if (cause instanceof RuntimeException exception) {
      throw exception;
    } else if (cause instanceof IOException io) {
      throw new ProcessFailure(
          Reason.UNREADABLE_OUTPUT, "printed output that was lost: " + Excerpts.cause(io), io);
    }
  }

  private void feed(OutputStream stdin, Feeder feeder) {
    try (stdin) {
      try {
        feeder.feed(stdin);
      } catch (RuntimeException | Error e) {
        crash = e; // Before the close, which would pass half the input off as all of it.
      }
    } catch (IOException brokenPipe) {
      // See the class comment.
    }
  }

  private void collect(InputStream stdout, Decoder<T> decoder) {
    InputStream limited = new Limited(stdout);
    try {
      try {
        value = decoder.decode(limited);
      } catch (SyntaxException e) {
        unreadable = e;
      }
      limited.transferTo(OutputStream.nullOutputStream());
    } catch (IOException | RuntimeException | Error e) {
      crash = e;
    }
  }

  private static ProcessFailure unreadable(SyntaxException e) {
    return new ProcessFailure(
            Reason.UNREADABLE_OUTPUT, "printed unreadable output: " + e.getMessage(), e)
        .detail("stdout", Objects.requireNonNullElse(e.lineText(), ""))
        .detail("hint", "stdout is for rows alone; print messages to stderr");
  }

  private final class Limited extends FilterInputStream {
    private long count;

    Limited(InputStream stdout) {
      super(stdout);
    }

    @Override
    public int read() throws IOException {
      int next = in.read();
      add(next < 0 ? 0 : 1);
      return next;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      int read = in.read(buffer, offset, length);
      add(Math.max(read, 0));
      return read;
    }

    @Override
    public void close() {
      // The rest must still be drained.
    }

    private void add(int bytes) throws IOException {
      count += bytes;
      outputBytes = count;
      if (count > maxOutputBytes) {
        throw new IOException("over max-output");
      }
    }
  }
}
