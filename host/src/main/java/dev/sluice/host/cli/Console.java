package dev.sluice.host.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.ErrorClass;
import dev.sluice.RunOptions;
import dev.sluice.SluiceError;
import dev.sluice.host.text.AtomicFiles;
import dev.sluice.host.text.Excerpts;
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
    Map<String, String> environment) {

  /** Returns options that resolve paths from the caller's folder, and log to stderr. */
  RunOptions options() {
    return RunOptions.defaults()
        .withDirectory(directory)
        .withEnvironment(environment)
        .withLog(err::println);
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
}
