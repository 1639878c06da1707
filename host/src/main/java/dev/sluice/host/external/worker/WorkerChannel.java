package dev.sluice.host.external.worker;

import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.host.external.process.ChildProcess;
import dev.sluice.host.external.process.Exchange;
import dev.sluice.host.external.process.ExitFailures;
import dev.sluice.host.external.process.Launch;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.process.Watchdog;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.step.Log;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.codec.SyntaxException;
import dev.sluice.protocol.wire.Lines;
import dev.sluice.protocol.wire.Messages;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The lines to and from one worker process. It knows their framing, and nothing of their order.
 *
 * <p>One thread encodes and writes, and one reads and decodes, so the owner never blocks on a pipe
 * and can keep its deadlines. A failed write is not reported: the process's end says why.
 */
public final class WorkerChannel implements AutoCloseable {
  /** Hears, on the reading thread, the lines that need no answer. */
  public interface Listener {
    /** Gets a {@code log} or {@code progress} message. */
    void remark(Observation message);

    /** Gets a line that is not a message. */
    void stray(String line);

    /** Gets a line of stderr, on a thread of its own. */
    void stderr(String line);

    /** Gets any other message, before it is queued. */
    default void answer(Observation message) {}
  }

  /** The owner's clock, which is asked again and again while it waits. */
  @FunctionalInterface
  public interface Deadline {
    void check(ChildProcess child) throws ProcessFailure;
  }

  /** A {@code hello}, {@code ready}, {@code result} or {@code error}. */
  public record Received(Observation message, int lengthBytes) {}

  private static final Set<String> ANSWERS = Set.of("hello", "ready", "result", "error");
  private static final Set<String> REMARKS = Set.of("log", "progress");
  private static final int MAX_QUEUED_ANSWERS = 64;

  /** Every system's pipes hold this much. */
  private static final int PIPE_BYTES = 4096;

  /** How long stdout may stay open after the process has exited, and the other way around. */
  private static final Duration LINGER = Duration.ofSeconds(2);

  private static final Object END_OF_STDOUT = new Object();
  private static final Exchange.Feeder END_OF_STDIN = stdin -> {};

  private final Launch launch;
  private final Listener listener;
  private final long maxOutputBytes;
  private final BlockingQueue<Exchange.Feeder> outbox = new LinkedBlockingQueue<>();

  /** Holds each {@link Received}, and last either a throwable or the end. */
  private final BlockingQueue<Object> inbox = new LinkedBlockingQueue<>(MAX_QUEUED_ANSWERS);

  private final AtomicInteger unwritten = new AtomicInteger();
  private final ChildProcess child;
  private volatile boolean closed;
  private boolean ended;

  /** Starts the process. Does not wait for it. */
  public WorkerChannel(Launch launch, Log log, long maxOutputBytes, Listener listener)
      throws ProcessFailure {
    this.launch = launch;
    this.listener = listener;
    this.maxOutputBytes = maxOutputBytes;
    this.child = ChildProcess.start(launch, log, this::readAll, listener::stderr);
    ChildProcess.inBackground(this::writeAll);
  }

  public ChildProcess child() {
    return child;
  }

  /** Queues messages. Does not block. */
  public void send(List<Observation> messages) {
    write(stdin -> Json.writeLines(messages, stdin));
  }

  /** Queues any bytes. Does not block. */
  public void write(Exchange.Feeder bytes) {
    unwritten.incrementAndGet();
    outbox.add(bytes);
  }

  /**
   * Sends a message to a worker that has answered all it was sent. Its pipe is then empty, so a
   * short line cannot block, and is spared the trip through the writing thread.
   */
  void sendToIdle(Observation message) {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    try {
      Json.writeLines(List.of(message), line);
      if (line.size() > PIPE_BYTES || unwritten.get() > 0) {
        write(line::writeTo);
      } else {
        line.writeTo(child.stdin());
        child.stdin().flush();
      }
    } catch (IOException brokenPipe) {
      // See the class comment.
    }
  }

  /** Whether {@link #receive} would give an answer at once. */
  boolean hasAnswer() {
    return inbox.peek() instanceof Received;
  }

  /** Closes stdin once all that is queued has been written. Does not block. */
  public void endInput() {
    write(END_OF_STDIN);
  }

  /** Blocks for the next answer. Returns empty if there will be none, as after an exit. */
  public Optional<Received> receive(Deadline deadline) throws ProcessFailure {
    long exitedNanos = 0;
    while (!ended) {
      Object next = poll();
      if (next instanceof Received received) {
        return Optional.of(received);
      } else if (next instanceof ProcessFailure failure) {
        throw failure;
      } else if (next instanceof Error error) {
        throw error;
      } else if (next instanceof RuntimeException exception) {
        throw exception;
      } else if (next != null) {
        ended = true;
        child.awaitExit(LINGER);
      } else if (child.exitCode().isEmpty()) {
        deadline.check(child);
      } else if (exitedNanos == 0) {
        exitedNanos = System.nanoTime();
      } else if (System.nanoTime() - exitedNanos > LINGER.toNanos()) {
        ended = true; // A descendant holds stdout open.
      }
    }
    return Optional.empty();
  }

  /** Like {@link #receive}, but explains an early end. {@code awaited} is such as "it greeted". */
  public Received expect(Deadline deadline, String awaited) throws ProcessFailure {
    Optional<Received> received = receive(deadline);
    if (received.isPresent()) {
      return received.get();
    }
    OptionalInt code = child.exitCode();
    close();
    if (code.isPresent() && code.getAsInt() != 0) {
      throw ExitFailures.exited(launch, code.getAsInt(), child.stderrTail());
    }
    String what = code.isEmpty() ? "closed its stdout" : "exited with code 0";
    throw new ProcessFailure(Reason.PROTOCOL, what + " before " + awaited)
        .ended(code, child.stderrTail());
  }

  /** Stops the process and all that it started. Blocks. Safe to repeat. */
  @Override
  public void close() {
    closed = true;
    inbox.clear();
    child.stop();
    endInput();
  }

  private @Nullable Object poll() {
    try {
      return inbox.poll(Watchdog.TICK.toNanos(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      throw Jobs.cancelled(e);
    }
  }

  private void writeAll() {
    try (OutputStream stdin = new BufferedOutputStream(child.stdin(), 1 << 16)) {
      for (Exchange.Feeder next = outbox.take(); !next.equals(END_OF_STDIN); next = outbox.take()) {
        next.feed(stdin);
        stdin.flush();
        unwritten.decrementAndGet();
      }
    } catch (IOException | InterruptedException brokenPipe) {
      // See the class comment.
    } catch (RuntimeException | Error e) {
      deliver(e);
    }
  }

  private void readAll(InputStream stdout) {
    try {
      Lines lines = new Lines(stdout, maxOutputBytes);
      long strayBytes = 0;
      while (lines.next()) {
        strayBytes = sort(lines) ? 0 : strayBytes + lines.lengthBytes();
        if (strayBytes > maxOutputBytes) {
          throw new Lines.TooLongException();
        }
      }
      deliver(END_OF_STDOUT);
    } catch (Lines.TooLongException e) {
      deliver(ExitFailures.tooMuchOutput(maxOutputBytes));
    } catch (IOException closedPipe) {
      deliver(END_OF_STDOUT);
    } catch (ProcessFailure | RuntimeException | Error e) {
      deliver(e);
    }
  }

  /** Passes on the current line. Returns whether it was a message. */
  private boolean sort(Lines lines) throws ProcessFailure {
    String problem = "other text comes before it on its line";
    try {
      if (lines.startsObject() && lines.value() instanceof Observation message) {
        if (ANSWERS.contains(Messages.type(message))) {
          listener.answer(message);
          deliver(new Received(message, lines.lengthBytes()));
        } else if (REMARKS.contains(Messages.type(message))) {
          listener.remark(message);
        } else if (DamagedLines.isUntypedResult(message)) {
          throw Response.broke("W1", "sent rows in a message whose \"type\" is not result", message)
              .detail("hint", "every chunk of a result needs \"type\":\"result\"");
        } else {
          listener.stray(lines.text());
          return false;
        }
        return true;
      }
    } catch (SyntaxException e) {
      problem = e.problem();
    }
    String text = lines.text();
    if (!DamagedLines.holdsAnswer(text)) {
      listener.stray(text);
    } else if (lines.isWhole()) {
      // A line cut short by a death is not the cause.
      throw new ProcessFailure(Reason.PROTOCOL, "sent a damaged message (rule W1): " + problem)
          .breaking("W1")
          .detail("stdout", text)
          .detail(
              "hint",
              "write each message as one line of JSON, under a lock if there are threads, and"
                  + " print all else to stderr");
    }
    return false;
  }

  private void deliver(Object item) {
    try {
      boolean queued = false;
      while (!closed && !queued) {
        queued = inbox.offer(item, 1, TimeUnit.SECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
