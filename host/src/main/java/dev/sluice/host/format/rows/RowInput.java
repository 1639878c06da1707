package dev.sluice.host.format.rows;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.format.table.Dialect;
import dev.sluice.host.text.ByteSource;
import dev.sluice.protocol.codec.SyntaxException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.function.Consumer;

/**
 * What a reader reads, and what the user has said about it.
 *
 * @param warnings told of whatever was inferred or left out
 */
public record RowInput(ByteSource source, Dialect dialect, Consumer<String> warnings) {
  /** Returns a file, which a reader may go through twice unless it is a pipe. */
  public static RowInput file(Path file, String name, Consumer<String> warnings) {
    return new RowInput(ByteSource.of(file, name), Dialect.DETECT, warnings);
  }

  /** Returns a stream such as stdin, which is read once and left open. */
  public static RowInput stream(InputStream in, String name, Consumer<String> warnings) {
    return new RowInput(ByteSource.of(in, name), Dialect.DETECT, warnings);
  }

  public RowInput with(Dialect stated) {
    return new RowInput(source, stated, warnings);
  }

  /** Returns the input as the user wrote it, for messages. */
  public String name() {
    return source.name();
  }

  /** Gives a warning, in which {@code rest} follows the input's name. */
  public void warn(String rest) {
    warnings.accept(name() + rest);
  }

  /** Returns the error for a problem on one line. */
  public SluiceError error(long line, String problem) {
    return new SluiceError(ErrorClass.READ_FILE, name() + ", line " + line + ": " + problem);
  }

  /** Returns the error for text that a parser has refused, on one line. */
  SluiceError error(long line, SyntaxException cause) {
    SluiceError error = error(line, cause.problem());
    error.initCause(cause);
    return error;
  }
}
