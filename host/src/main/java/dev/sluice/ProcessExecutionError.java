package dev.sluice;

import java.util.Map;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** An external program failed. Its message and its stderr have secrets masked. */
public final class ProcessExecutionError extends SluiceError {
  private static final long serialVersionUID = 1;

  /** Why the call failed. Later releases may add reasons. */
  public enum Reason {
    /** The program does not exist. */
    NOT_FOUND,
    /** The program exists, but may not be run. */
    NOT_EXECUTABLE,
    /** The system could not start a process, or prepare its folder. */
    START_FAILED,
    /** It exited with a code that {@code exit-codes} does not list. */
    EXIT_CODE,
    /** A signal ended it. */
    SIGNAL,
    /** It ran past its timeout, and was stopped. */
    TIMEOUT,
    /** It printed more than {@code max-output}, and was stopped. */
    TOO_MUCH_OUTPUT,
    /** It printed nothing, and is not marked {@code output: none}. */
    NO_OUTPUT,
    /** What it printed or wrote is not rows. */
    UNREADABLE_OUTPUT,
    /** A worker broke a rule of the worker protocol. */
    PROTOCOL,
    /** A worker reported an error of its own, such as an exception in the plugin's function. */
    PLUGIN_ERROR,
    /** It exited well, but missed a declared condition of success. */
    CHECK_FAILED,
    /** A batch scheduler ended the job. */
    JOB_ENDED
  }

  private final String plugin;
  private final Reason reason;
  private final @Nullable Integer exitCode;
  private final String stderr;

  /** Creates the error. Sluice does this; a program that uses Sluice only catches it. */
  public ProcessExecutionError(
      String plugin,
      Reason reason,
      OptionalInt exitCode,
      String stderr,
      String summary,
      Map<String, String> details) {
    super(ErrorClass.PROCESS_EXECUTION, summary, details);
    this.plugin = plugin;
    this.reason = reason;
    this.exitCode = exitCode.isPresent() ? exitCode.getAsInt() : null;
    this.stderr = stderr;
  }

  /** Returns the plugin's name. */
  public String plugin() {
    return plugin;
  }

  /** Returns why the call failed. */
  public Reason reason() {
    return reason;
  }

  /**
   * Returns the exit code (128+N after signal N), or empty if the program did not end by itself.
   */
  public OptionalInt exitCode() {
    return exitCode == null ? OptionalInt.empty() : OptionalInt.of(exitCode);
  }

  /** Returns the last lines that the program wrote to stderr. */
  public String stderr() {
    return stderr;
  }
}
