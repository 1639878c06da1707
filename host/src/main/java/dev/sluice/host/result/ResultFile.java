package dev.sluice.host.result;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.format.rows.Chunk;
import dev.sluice.host.format.rows.RowFormats;
import dev.sluice.host.format.rows.RowInput;
import dev.sluice.host.format.rows.RowOutput;
import dev.sluice.host.format.rows.RowReader;
import dev.sluice.host.text.AtomicFiles;
import dev.sluice.host.text.ByteSource;
import dev.sluice.host.text.Excerpts;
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
import java.util.Set;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;

/** Writes a result to a stream, or to a file in the format that its name asks for. */
public final class ResultFile {
  /** The formats that can hold a tree. Any other gets the rows alone. */
  private static final Set<String> DOCUMENTS = Set.of("yaml", "json");

  private static final int BUFFER_BYTES = 1 << 16;

  /** Of a longer result only this much is read to learn its status, which comes before its rows. */
  private static final int HEAD_BYTES = 4 << 20;

  private static final String FAILED_STATUS =
      "\nexecution:\n  status: fail\n|\n  \"execution\": \\{\n    \"status\": \"fail\"";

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
      if (needsEncoder(file)) {
        ResultTable.of(document).write(formatOf(file), RowOutput.file(file, file.toString()));
      } else {
        AtomicFiles.write(file, out -> writeText(document, file, out));
      }
    } catch (IOException e) {
      throw new SluiceError(
          ErrorClass.WRITE_FILE, "cannot write " + file + ": " + Excerpts.cause(e), e);
    }
  }

  /** Throws if the name asks for a format that can only be read. Writes nothing. */
  public static void checkFormat(Path file) {
    if (needsEncoder(file)) {
      RowFormats.checkWritable(formatOf(file), file.toString());
    }
  }

  private static boolean holdsOnlyRows(Path file) {
    return !DOCUMENTS.contains(formatOf(file));
  }

  /** A result's CSV is for spreadsheets, and is spelt by {@link ResultTable} itself. */
  private static boolean needsEncoder(Path file) {
    return holdsOnlyRows(file) && !formatOf(file).equals("csv");
  }

  private static void writeText(Observation document, Path file, OutputStream bytes)
      throws IOException {
    try (OutputStream out =
        RowFormats.isCompressed(file.toString())
            ? new GZIPOutputStream(bytes, BUFFER_BYTES)
            : bytes) {
      boolean tabs = extension(file).toLowerCase(Locale.ROOT).startsWith(".tsv");
      switch (formatOf(file)) {
        case "json" -> Json.writeIndented(document, out);
        case "csv" -> ResultTable.of(document).writeCsv(tabs ? '\t' : ',', out);
        default -> Yaml.write(document, out);
      }
    }
  }

  private static boolean isFailed(Observation document) {
    return "fail".equals(ResultDocument.map(document, "execution").get("status"));
  }

  private static boolean holdsFailure(Path file) {
    ByteSource source = ByteSource.of(file, file.toString());
    try {
      if (needsEncoder(file)) {
        try (RowReader rows =
            RowFormats.reader(
                formatOf(file), RowInput.file(file, file.toString(), warning -> {}))) {
          Chunk first = rows.next();
          return first != null && first.rows().get(0).containsKey(ResultTable.ERROR_COLUMN);
        }
      }
      try (InputStream in = source.open()) {
        String start = new String(in.readNBytes(HEAD_BYTES), UTF_8);
        if (holdsOnlyRows(file)) {
          return start.startsWith(ResultTable.ERROR_COLUMN);
        } else if (in.read() >= 0) {
          return Pattern.compile(FAILED_STATUS).matcher(start).find();
        }
        return start.contains("fail")
            && Yaml.read(start) instanceof Observation old
            && isFailed(old);
      }
    } catch (IOException | SluiceError | SyntaxException notOurs) {
      return false;
    }
  }

  private static String formatOf(Path file) {
    return RowFormats.suggestedBy(String.valueOf(file.getFileName())).orElse("yaml");
  }

  /** Returns the end of a name from its last point, or from the one before {@code .gz}. */
  private static String extension(Path file) {
    String name = String.valueOf(file.getFileName());
    int dot = name.lastIndexOf('.');
    int before = RowFormats.isCompressed(name) ? name.lastIndexOf('.', dot - 1) : -1;
    return dot > 0 ? name.substring(before > 0 ? before : dot) : "";
  }
}
