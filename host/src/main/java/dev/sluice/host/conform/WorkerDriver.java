package dev.sluice.host.conform;

import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.host.external.process.ChildProcess;
import dev.sluice.host.external.process.ExitFailures;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.process.Watchdog;
import dev.sluice.host.external.program.Program;
import dev.sluice.host.external.worker.ErrorMessage;
import dev.sluice.host.external.worker.Handshake;
import dev.sluice.host.external.worker.Response;
import dev.sluice.host.external.worker.WorkerChannel;
import dev.sluice.host.step.ParameterMetadata;
import dev.sluice.host.step.join.Printed;
import dev.sluice.host.text.Quantities;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.wire.Columns;
import dev.sluice.protocol.wire.MessageBody;
import dev.sluice.protocol.wire.Messages;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The host's side of the worker protocol, one step at a time, with all that was heard kept. */
final class WorkerDriver {
  /** What to say to one worker. */
  @FunctionalInterface
  interface Script<T> {
    T run(WorkerDriver worker) throws ProcessFailure, Violation;
  }

  /** How long a withheld message is given to appear once stdin has been closed. */
  private static final Duration FLUSH_PATIENCE = Duration.ofSeconds(1);

  private static final int MAX_KEPT_LINES = 1000;
  private static final String REFUSED =
      "Give it root config with --config, as a file or as '{KEY: VALUE}'. It refused the config"
          + " that it was sent, as a worker may.";

  private final Program program;
  private final Duration timeout;
  private final Transcript transcript;
  private final WorkerChannel channel;
  private final List<Observation> heard = Collections.synchronizedList(new ArrayList<>());
  private final List<String> strays = Collections.synchronizedList(new ArrayList<>());
  private Handshake handshake = new Handshake(false, false, ParameterMetadata.NONE);
  private long lastId;
  private long lastAnsweredId;
  private int @Nullable [] lastOrigins;
  private long stepStartedNanos = System.nanoTime();

  /** The rule to blame for a failure that names none. */
  private String rule = "W6";

  private WorkerDriver(Program program, Duration timeout, Transcript transcript)
      throws ProcessFailure {
    this.program = program;
    this.timeout = timeout;
    this.transcript = transcript;
    long maxBytes = Math.min(OnceDriver.MAX_OUTPUT_BYTES, program.settings().maxOutputBytes());
    this.channel = new WorkerChannel(program.launch(""), program.log(), maxBytes, new Recorder());
  }

  /** Starts a worker, runs a script, and leaves no process behind. */
  static <T> T drive(Program program, Duration timeout, Script<T> script) throws Violation {
    Transcript transcript = new Transcript(program);
    WorkerDriver worker;
    try {
      worker = new WorkerDriver(program, timeout, transcript);
    } catch (ProcessFailure failure) {
      throw new Violation(failure, "P4", transcript);
    }
    try {
      return script.run(worker);
    } catch (ProcessFailure failure) {
      boolean crashed = failure.exitCode().orElse(0) != 0 && !worker.rule.equals("P7");
      throw new Violation(failure, crashed ? "P4" : worker.rule, transcript);
    } finally {
      worker.channel.close();
      transcript.ended(worker.channel.child().stderrTail());
    }
  }

  Transcript transcript() {
    return transcript;
  }

  Handshake handshake() {
    return handshake;
  }

  /** Returns the worker's messages of these types, in order. */
  List<Observation> heard(String... types) {
    return List.copyOf(heard).stream()
        .filter(message -> List.of(types).contains(Messages.type(message)))
        .toList();
  }

  List<String> strays() {
    return List.copyOf(strays);
  }

  void send(List<Observation> messages) {
    byte[] bytes = Transcript.bytes(stdin -> Json.writeLines(messages, stdin));
    transcript.sent(bytes);
    channel.write(stdin -> stdin.write(bytes));
  }

  /**
   * Configures the worker, with {@code extra} fields in the message, and waits until it is ready.
   */
  void start(Observation extra) throws ProcessFailure {
    send(List.of(Handshake.configure(program).withAll(extra)));
    transcript.replayFromHere();
    Observation hello = awaitHello();
    transcript.kept("W6");
    begin("W7");
    Observation answer = next("it answered configure");
    if (Messages.type(answer).equals("error") && extra.isEmpty()) {
      transcript.kept("W7");
      throw new ErrorMessage(answer).failure().breaking("P4").detail("hint", REFUSED).permanent();
    }
    handshake = Handshake.of(hello, answer);
    transcript.kept("W2", "W7", "W8");
  }

  Observation awaitHello() throws ProcessFailure {
    Observation hello = next("it greeted");
    Handshake.readHello(hello);
    return hello;
  }

  /** Returns the messages of one call. For an {@code each} worker, the rows must fit in one. */
  List<Observation> call(long id, List<Observation> rows, Observation extra) {
    Observation header = Messages.call(id, Transcript.NODE, Observation.EMPTY).withAll(extra);
    return handshake.rowByRow()
        ? List.of(header.with("rows", program.sent(rows)))
        : Messages.chunked(header, program.sent(rows));
  }

  private Response awaitAnswer(long id, int sentRows) throws ProcessFailure {
    begin("W11");
    Response answer =
        Response.collect(id, lastAnsweredId, sentRows, () -> next("it answered call " + id));
    lastAnsweredId = id;
    lastOrigins = answer.origins();
    if (handshake.rowByRow()) {
      answer.checkOneForOne(sentRows);
    }
    return answer;
  }

  /** Like {@link #awaitAnswer}, where an error is a failure. */
  List<Observation> awaitRows(long id, int sentRows) throws ProcessFailure {
    Response answer = awaitAnswer(id, sentRows);
    if (answer.error() != null) {
      throw new ErrorMessage(answer.error())
          .failure(sentRows, row -> "row " + (row + 1))
          .breaking("P4");
    }
    return answer.rows();
  }

  Response ask(List<Observation> rows) throws ProcessFailure {
    send(call(++lastId, rows, Observation.EMPTY));
    return awaitAnswer(lastId, rows.size());
  }

  /** Sends a series in as many calls as the host's limits demand, and returns what came back. */
  List<Observation> series(List<Observation> rows, Observation extra) throws ProcessFailure {
    List<Observation> printed = new ArrayList<>();
    int start = 0;
    do {
      int end =
          handshake.rowByRow()
              ? Messages.chunkEnd(rows, start, Messages.MAX_CHUNK_ROWS)
              : rows.size();
      send(call(++lastId, rows.subList(start, end), extra));
      printed.addAll(awaitRows(lastId, end - start));
      start = end;
    } while (start < rows.size());
    return printed;
  }

  /** Like {@link #series}, with each run of rows of one shape in a message of columns. */
  List<Observation> seriesInColumns(List<Observation> inputs) throws ProcessFailure {
    List<Observation> rows = program.sent(inputs);
    List<Observation> printed = new ArrayList<>();
    int answered = 0;
    for (int start = 0; start < rows.size(); ) {
      MessageBody chunk = MessageBody.of(Columns.leading(rows.subList(start, rows.size())));
      start += chunk.size();
      boolean more = !handshake.rowByRow() && start < rows.size();
      send(List.of(chunk.in(Messages.call(lastId + 1, Transcript.NODE, Observation.EMPTY), more)));
      if (!more) {
        printed.addAll(awaitRows(++lastId, start - answered));
        answered = start;
      }
    }
    return printed;
  }

  void endInput() {
    channel.endInput();
  }

  /** Closes stdin, and checks that the worker ends cleanly with nothing more to say. */
  void finish() throws ProcessFailure {
    endInput();
    begin("P7");
    Optional<WorkerChannel.Received> late = channel.receive(child -> checkTime("it exited"));
    if (late.isPresent()) {
      throw Response.unasked(late.get().message());
    }
    ChildProcess child = channel.child();
    while (!child.awaitExit(Watchdog.TICK)) {
      checkTime("it exited");
    }
    int code = child.exitCode().orElseThrow();
    int leftRunning = child.stop();
    if (!program.settings().exitCodes().contains(code)) {
      throw ExitFailures.exited(program.launch(""), code, child.stderrTail());
    } else if (leftRunning > 0) {
      throw OnceDriver.leftRunning(leftRunning);
    }
  }

  /** Finishes, and returns the run in which {@code sent} was answered with {@code printed}. */
  TestRun finish(List<Observation> sent, List<Observation> printed) throws ProcessFailure {
    transcript.kept("W1", "W11");
    finish();
    Printed answer = new Response(printed, lastOrigins, null).printed(handshake.rowByRow());
    return new TestRun(printed, program.join(sent, answer).rows(), transcript, this);
  }

  private void begin(String blamed) {
    rule = blamed;
    stepStartedNanos = System.nanoTime();
  }

  private Observation next(String awaited) throws ProcessFailure {
    try {
      checkTime(awaited);
      return channel.expect(child -> checkTime(awaited), awaited).message();
    } catch (ProcessFailure failure) {
      if (failure.reason() == Reason.TIMEOUT && answersAtEndOfInput()) {
        throw new ProcessFailure(Reason.TIMEOUT, "held its message back until stdin was closed")
            .breaking("W2");
      }
      throw failure;
    }
  }

  private boolean answersAtEndOfInput() {
    endInput();
    Watchdog watch = new Watchdog("the plugin", Optional.of(FLUSH_PATIENCE), program.log());
    try {
      return channel
          .receive(watch::check)
          .filter(late -> !Messages.hasMore(late.message()))
          .isPresent();
    } catch (ProcessFailure stillSilent) {
      return false;
    }
  }

  private void checkTime(String awaited) throws ProcessFailure {
    if (System.nanoTime() - stepStartedNanos > timeout.toNanos()) {
      String limit = Quantities.describe(timeout);
      throw new ProcessFailure(
          Reason.TIMEOUT, "reached the timeout of " + limit + " before " + awaited);
    }
  }

  private final class Recorder implements WorkerChannel.Listener {
    @Override
    public void remark(Observation message) {
      answer(message);
    }

    @Override
    public void answer(Observation message) {
      if (heard.size() < MAX_KEPT_LINES) {
        heard.add(message);
      }
      show(Json.toText(message));
    }

    @Override
    public void stray(String line) {
      if (strays.size() < MAX_KEPT_LINES) {
        strays.add(line);
      }
      show(line);
    }

    @Override
    public void stderr(String line) {
      program.log().from(program.name(), line);
    }

    private void show(String line) {
      transcript.received((line + "\n").getBytes(StandardCharsets.UTF_8));
    }
  }
}
