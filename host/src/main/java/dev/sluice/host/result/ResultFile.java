package dev.sluice.host.result;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.text.AtomicFiles;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.TextFiles;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.codec.SyntaxException;
import dev.sluice.protocol.codec.Yaml;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;

/** Writes a result to a stream, or to a file in the format that its name asks for. */
public final class ResultFile {
  private ResultFile() {}

  /** Writes YAML between the comment lines that IF's tools look for in a pipe. */
  public static void print(Observation document, OutputStream out) throws IOException {
    out.write("# start\n".getBytes(UTF_8));
    Yaml.write(document, out);
    out.write("# end\n".getBytes(UTF_8));
    out.flush();
  }

  /** Returns {@code file}, with {@code .yaml} added if its name has no extension. */
  public static Path withExtension(Path file) {
    return AtomicFiles.isDevice(file) || !extension(file).isEmpty()
        ? file
        : file.resolveSibling(file.getFileName() + ".yaml");
  }

  /**
   * Writes atomically. A failed result first moves what is there to {@code NAME.last-good.EXT},
   * unless that is a failed result too.
   */
  public static void write(Observation document, Path file) {
    try {
      if (isFailed(document)
          && Files.isRegularFile(file)
          && !AtomicFiles.isDevice(file)
          && !holdsFailure(file)) {
        String name = String.valueOf(file.getFileName());
        String stem = name.substring(0, name.length() - extension(file).length());
        // A copy, so that the name never stands empty if the write then fails.
        Path lastGood = file.resolveSibling(stem + ".last-good" + extension(file));
        AtomicFiles.write(lastGood, out -> Files.copy(file, out));
      }
      AtomicFiles.write(
          file,
          out -> {
            switch (extension(file).toLowerCase(Locale.ROOT)) {
              case ".json" -> Json.writeIndented(document, out);
              case ".csv" -> ResultTable.write(document, out);
              default -> Yaml.write(document, out);
            }
          });
    } catch (IOException e) {
      throw new SluiceError(
          ErrorClass.WRITE_FILE, "cannot write " + file + ": " + Excerpts.cause(e));
    }
  }

  private static boolean isFailed(Observation document) {
    return document.get("execution") instanceof Observation execution
        && "fail".equals(execution.get("status"));
  }

  private static boolean holdsFailure(Path file) throws IOException {
    if (extension(file).equalsIgnoreCase(".csv")) {
      try (InputStream in = Files.newInputStream(file)) {
        byte[] start = in.readNBytes(ResultTable.ERROR_COLUMN.length());
        return new String(start, ISO_8859_1).equals(ResultTable.ERROR_COLUMN);
      }
    }
    try {
      String text = TextFiles.read(file, file.toString(), warning -> {});
      return text.contains("fail") && Yaml.read(text) instanceof Observation old && isFailed(old);
    } catch (SluiceError | SyntaxException | OutOfMemoryError notOurs) {
      return false;
    }
  }

  private static String extension(Path file) {
    String name = String.valueOf(file.getFileName());
    int dot = name.lastIndexOf('.');
    return dot > 0 ? name.substring(dot) : "";
  }
}
