package dev.sluice.host.external.worker;

import dev.sluice.InvalidManifestError;
import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Source;
import dev.sluice.host.external.process.ChildProcess;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.program.ProcessSettings;
import dev.sluice.host.external.program.Program;
import dev.sluice.host.step.Join;
import dev.sluice.host.step.ParameterMetadata;
import dev.sluice.host.text.Quantities;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.wire.Columns;
import dev.sluice.protocol.wire.Messages;
import java.time.Duration;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * What a worker says of itself before its first call.
 *
 * @param rowByRow whether its mode is {@code each}
 */
public record Handshake(boolean rowByRow, boolean takesColumns, ParameterMetadata metadata) {
  static final String IS_IT_ONCE =
      "is it a \"once\" plugin? Then remove \"protocol: worker\". A worker must first print its"
          + " hello line, and flush";

  private static final Duration DEFAULT_START_TIMEOUT = Duration.ofSeconds(60);

  /** A program that reads before it greets is most likely waiting for the end of its input. */
  private static final Duration READER_PATIENCE = Duration.ofSeconds(8);

  /** Returns the host's first message. */
  public static Observation configure(Program program) {
    Observation message = Messages.configure(program.name(), program.config());
    return program.settings().joiner().join().rule() == Join.Rule.NONE
        ? message.with("merge", false)
        : message;
  }

  /** Checks a worker's first two messages. */
  public static Handshake of(Observation hello, Observation ready) throws ProcessFailure {
    boolean takesColumns =
        hello.get("capabilities") instanceof List<?> offered
            && offered.contains(Columns.CAPABILITY);
    return new Handshake(readHello(hello), takesColumns, readReady(ready));
  }

  /** Checks a worker's first message, and returns whether it works row by row. */
  public static boolean readHello(Observation hello) throws ProcessFailure {
    if (!Messages.type(hello).equals("hello")) {
      throw Response.broke("W6", "did not greet before it sent " + Messages.type(hello), hello)
          .detail("hint", IS_IT_ONCE);
    }
    if (!(hello.get("protocol") instanceof Number version)) {
      throw Response.broke("W6", "greeted without a number in \"protocol\"", hello).permanent();
    }
    if (!Messages.has(hello, "protocol", Messages.VERSION)) {
      throw new ProcessFailure(
              Reason.PROTOCOL,
              "speaks version %s of the worker protocol, and this Sluice speaks version %s"
                  .formatted(version, Messages.VERSION))
          .detail(
              "hint",
              version.doubleValue() > Messages.VERSION
                  ? "upgrade Sluice, or use a release of the plugin that greets with \"protocol\":1"
                  : "upgrade the plugin, or the SDK that it uses")
          .permanent();
    }
    String mode = Messages.text(hello, "mode");
    if (!mode.equals("each") && !mode.equals("batch")) {
      throw Response.broke("W6", "greeted with a \"mode\" that is neither each nor batch", hello)
          .permanent();
    }
    return mode.equals("each");
  }

  /** Checks a worker's answer to {@code configure}, and returns the fields that it declares. */
  private static ParameterMetadata readReady(Observation ready) throws ProcessFailure {
    if (Messages.type(ready).equals("error")) {
      throw new ErrorMessage(ready).failure();
    } else if (!Messages.type(ready).equals("ready")) {
      throw Response.broke("W7", "answered configure with " + Messages.type(ready), ready);
    }
    if (ready.get("metadata") == null) {
      return ParameterMetadata.NONE;
    }
    try {
      Problems problems = new Problems();
      ParameterMetadata metadata =
          ParameterMetadata.read(Source.of("ready", ready).root(problems).section("metadata"));
      problems.throwIfAny(UnaryOperator.identity());
      return metadata;
    } catch (InvalidManifestError e) {
      throw new ProcessFailure(
              Reason.PROTOCOL, "declared bad metadata (rule W8): " + e.getMessage(), e)
          .breaking("W8")
          .detail("stdout", Json.toText(ready))
          .permanent();
    }
  }

  /** Throws once a worker that started at {@code startedNanos} has had its time to be ready. */
  static void checkPatience(
      ChildProcess child, ProcessSettings settings, long startedNanos, boolean greeted)
      throws ProcessFailure {
    Duration waited = Duration.ofNanos(System.nanoTime() - startedNanos);
    Duration limit = settings.startTimeout().or(settings::timeout).orElse(DEFAULT_START_TIMEOUT);
    boolean reading =
        !greeted
            && settings.startTimeout().isEmpty()
            && waited.compareTo(READER_PATIENCE) > 0
            && child.hasDrainedStdin();
    if (reading || waited.compareTo(limit) > 0) {
      String slow = "if it is only slow to start, raise start-timeout under the plugin's process";
      throw new ProcessFailure(
              Reason.TIMEOUT,
              (greeted ? "did not answer configure" : "did not greet")
                  + " within its start-up timeout of "
                  + Quantities.describe(reading ? READER_PATIENCE : limit)
                  + ", and was stopped")
          .detail("hint", (greeted ? "it must send ready, and flush" : IS_IT_ONCE) + "; " + slow);
    }
  }
}
