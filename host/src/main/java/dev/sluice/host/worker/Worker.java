package dev.sluice.host.worker;

import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.host.process.ChildProcess;
import dev.sluice.host.process.Endings;
import dev.sluice.host.process.Launch;
import dev.sluice.host.process.ProcessFailure;
import dev.sluice.host.process.Program;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Quantities;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.wire.Messages;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One worker process, and the order of the messages that pass. For one thread at a time.
 *
 * <p>A {@link ProcessFailure} from any method means that the process has been stopped.
 */
final class Worker implements AutoCloseable {
  /** How a call ended: with rows, or with the plugin's own {@code error} message. */
  record Answer(List<Observation> rows, @Nullable Observation error) {}

  private static final Duration SHUTDOWN_PATIENCE = Duration.ofSeconds(5);

  private final Program program;
  private final Launch launch;
  private final Channel channel;
  private final long startedNanos = System.nanoTime();
  private @Nullable Handshake handshake;
  private boolean greeted;
  private boolean stopped;
  private boolean served;
  private long lastSentId;
  private long lastAnsweredId;

  /** Starts the process and sends it its config. Does not wait. */
  Worker(Program program) throws ProcessFailure {
    this.program = program;
    this.launch = program.launch("");
    this.channel =
        new Channel(
            launch,
            program.host(),
            program.settings().maxOutputBytes(),
            new Remarks(program.name(), program.host()));
    channel.send(List.of(Messages.configure(program.name(), program.config())));
  }

  static ProcessFailure broke(String rule, String what, Observation message) {
    return new ProcessFailure(Reason.PROTOCOL, what + " (rule " + rule + ")")
        .detail("stdout", Json.toText(message));
  }

  /** Blocks until the worker is ready. Safe to repeat. */
  Handshake handshake() throws ProcessFailure {
    if (handshake == null) {
      try {
        handshake = shakeHands();
      } catch (ProcessFailure failure) {
        throw stopFor(failure);
      }
    }
    return handshake;
  }

  /** Queues a call. Does not block. */
  void send(List<Observation> rows, String node, Observation settings) {
    if (served && isIdle()) {
      channel.child().forgetStderr();
    }
    channel.send(Messages.chunked(Messages.call(++lastSentId, node, settings), rows));
  }

  /**
   * Blocks for the answer to the oldest call.
   *
   * @param outputBytes counts what the whole series has been answered with
   */
  Answer receive(int sentRows, Channel.Deadline deadline, AtomicLong outputBytes)
      throws ProcessFailure {
    try {
      Answer answer = collect(deadline, outputBytes);
      if (answer.error() == null && handshake().rowByRow() && answer.rows().size() != sentRows) {
        String counts = Excerpts.count(sentRows, "row") + " with " + answer.rows().size();
        throw new ProcessFailure(Reason.PROTOCOL, "answered " + counts + " (rule W15)")
            .detail("hint", "a plugin that adds or drops rows must greet with the mode batch");
      }
      lastAnsweredId++;
      served = true;
      return answer;
    } catch (ProcessFailure failure) {
      throw stopFor(failure);
    }
  }

  String stderrTail() {
    return channel.child().stderrTail();
  }

  /** Whether it is running, and owes no answer. */
  boolean isIdle() {
    return !stopped && lastAnsweredId == lastSentId;
  }

  /** Whether it died between calls, which is no call's failure. */
  boolean diedIdle() {
    return served && channel.child().exitCode().isPresent();
  }

  /** Asks it to end. Does not wait. */
  void endInput() {
    channel.endInput();
  }

  /** Gives it time to end by itself after {@link #endInput}, and then stops it. */
  void awaitEnd() {
    ChildProcess child = channel.child();
    try {
      String complaint = "";
      if (handshake == null) {
        return;
      } else if (!child.awaitExit(SHUTDOWN_PATIENCE)) {
        complaint =
            "was still running "
                + Quantities.describe(SHUTDOWN_PATIENCE)
                + " after its input ended, and was stopped";
      } else if (!program.settings().exitCodes().contains(child.exitCode().orElseThrow())) {
        complaint =
            Endings.exited(launch, child.exitCode().orElseThrow(), "").getMessage()
                + " after its last call";
      } else if (child.stop() > 0) {
        complaint = "left processes running, which were stopped";
      }
      if (!complaint.isEmpty()) {
        program.host().log().warn("plugin \"" + program.name() + "\" " + complaint);
      }
    } catch (CancellationException hurried) {
      // It is stopped below.
    } finally {
      close();
    }
  }

  @Override
  public void close() {
    stopped = true;
    channel.close();
  }

  private Handshake shakeHands() throws ProcessFailure {
    Channel.Deadline patience =
        child -> Handshake.checkPatience(child, program.settings(), startedNanos, greeted);
    Observation hello = next(patience, "it greeted").message();
    boolean rowByRow = Handshake.readHello(hello);
    greeted = true;
    program.host().log().debug("plugin \"" + program.name() + "\" greeted: " + hello);
    Observation ready = next(patience, "it answered configure").message();
    if (Messages.type(ready).equals("error")) {
      throw new Reported(ready, -1).failure();
    } else if (!Messages.type(ready).equals("ready")) {
      throw broke("W7", "answered configure with " + Messages.type(ready), ready);
    }
    return new Handshake(rowByRow, Handshake.readMetadata(ready));
  }

  private Answer collect(Channel.Deadline deadline, AtomicLong outputBytes) throws ProcessFailure {
    long id = lastAnsweredId + 1;
    long maxBytes = program.settings().maxOutputBytes();
    List<Observation> rows = new ArrayList<>();
    long bytes = 0;
    while (true) {
      Channel.Received received = next(deadline, "it answered");
      Observation message = received.message();
      boolean failed = Messages.type(message).equals("error");
      if (!failed && !Messages.type(message).equals("result")) {
        throw broke("W11", "answered a call with " + Messages.type(message), message);
      } else if (failed && message.get("id") == null) {
        throw new Reported(message, -1).failure();
      } else if (!Messages.has(message, "id", id)) {
        String found = Json.toText(message.get("id"));
        throw broke("W11", "answered call " + id + " with the id " + found, message);
      } else if (failed) {
        return new Answer(List.of(), message);
      }
      bytes += received.lengthBytes();
      if (outputBytes.get() + bytes > maxBytes) {
        throw Endings.tooMuchOutput(maxBytes);
      }
      Optional<List<Observation>> chunk = Messages.rows(message);
      if (chunk.isEmpty()) {
        throw broke("W11", "sent a result whose \"rows\" is not a list of objects", message);
      } else if (message.get("more") != null && !(message.get("more") instanceof Boolean)) {
        throw broke("W14", "sent a result whose \"more\" is neither true nor false", message);
      }
      rows.addAll(chunk.get());
      deadline.check(channel.child());
      if (!Messages.hasMore(message)) {
        outputBytes.addAndGet(bytes);
        return new Answer(rows, null);
      }
    }
  }

  private Channel.Received next(Channel.Deadline deadline, String awaited) throws ProcessFailure {
    Optional<Channel.Received> received = channel.receive(deadline);
    if (received.isPresent()) {
      return received.get();
    }
    OptionalInt code = channel.child().exitCode();
    close();
    ProcessFailure failure;
    if (code.isEmpty() || code.getAsInt() == 0) {
      String what = code.isEmpty() ? "closed its stdout" : "exited with code 0";
      failure = new ProcessFailure(Reason.PROTOCOL, what + " before " + awaited).ended(code, "");
    } else {
      failure = Endings.exited(launch, code.getAsInt(), stderrTail());
    }
    throw greeted
        ? failure
        : failure.orHint(
            "it never greeted; if stderr shows no other cause, " + Handshake.IS_IT_ONCE);
  }

  private ProcessFailure stopFor(ProcessFailure failure) {
    close();
    return failure.ended(failure.exitCode(), stderrTail());
  }
}
