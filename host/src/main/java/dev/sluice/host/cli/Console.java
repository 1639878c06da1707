package dev.sluice.host.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.ErrorClass;
import dev.sluice.RunOptions;
import dev.sluice.SluiceError;
import dev.sluice.host.cli.Terminal.Style;
import dev.sluice.host.text.AtomicFiles;
import dev.sluice.host.text.ControlCodes;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.TextFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.Map;

/**
 * What a command may touch of the world, so that tests can run one in a folder of their own.
 *
 * @param out carries the result alone
 * @param environment variables beyond the JVM's own
 */
record Console(
    InputStream in,
    OutputStream out,
    PrintStream err,
    Path directory,
    Map<String, String> environment,
    Terminal terminal) {
  private static final String WARNING = "warning:";

  /** For streams that are no terminal. */
  Console(
      InputStream in,
      OutputStream out,
      PrintStream err,
      Path directory,
      Map<String, String> environment) {
    this(in, out, err, directory, environment, Terminal.NONE);
  }

  /** Returns options that resolve paths from the caller's folder, and log to stderr. */
  RunOptions options() {
    return RunOptions.defaults()
        .withDirectory(directory)
        .withEnvironment(environment)
        .withLog(this::log);
  }

  /** Writes a line to stderr. */
  void log(String line) {
    err.println(
        terminal.colours() && line.startsWith(WARNING)
            ? terminal.paint(Style.WARNING, WARNING) + line.substring(WARNING.length())
            : line);
  }

  /** Writes an error to stderr. */
  void log(SluiceError error) {
    err.println(
        terminal.paint(Style.ERROR, error.errorClass() + ":")
            + " "
            + ControlCodes.escape(error.getMessage()));
  }

  void warn(String message) {
    log(WARNING + " " + message);
  }

  /** Returns a path as the user would type it: relative, if it is under the caller's folder. */
  String display(Path file) {
    return (file.startsWith(directory) ? directory.relativize(file) : file).toString();
  }

  /** Writes to stdout, and flushes. A closed pipe or a full disk becomes a one-line error. */
  void print(AtomicFiles.Content content) {
    try {
      content.writeTo(out);
      out.flush();
    } catch (IOException e) {
      throw new SluiceError(ErrorClass.WRITE_FILE, "cannot write to stdout: " + Excerpts.cause(e));
    }
  }

  void println(String text) {
    print(stdout -> stdout.write((text + "\n").getBytes(UTF_8)));
  }

  /** Writes a file whole or not at all, making folders as needed. */
  void write(String name, AtomicFiles.Content content) {
    try {
      AtomicFiles.write(directory.resolve(name), content);
    } catch (IOException e) {
      throw new SluiceError(
          ErrorClass.WRITE_FILE, "cannot write " + name + ": " + Excerpts.cause(e), e);
    }
  }

  /** Returns all of stdin, decoded as a file would be. Blocks until it ends. */
  String readStdin() {
    try {
      byte[] bytes = in.readNBytes(TextFiles.MAX_BYTES);
      if (bytes.length == TextFiles.MAX_BYTES) {
        throw TextFiles.tooLarge("stdin");
      }
      return TextFiles.decode(bytes, "stdin", TextFiles.Encoding.DETECT, this::warn);
    } catch (IOException e) {
      throw new SluiceError(ErrorClass.READ_FILE, "cannot read stdin: " + Excerpts.cause(e), e);
    }
  }
}
