package dev.sluice.protocol.codec;

import dev.sluice.protocol.Format;
import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Encodes rows into a stream and decodes them from one, as the bytes flow. */
public final class RowCodec {
  private RowCodec() {}

  /** Writes {@code rows} and flushes. Leaves the stream open. */
  public static void write(Format format, List<Observation> rows, OutputStream out)
      throws IOException {
    switch (format) {
      case YAML -> Yaml.write(rows, out);
      case JSON -> Json.writeIndented(rows, out);
      case JSONL -> Json.writeLines(rows, out);
      case CSV -> Csv.write(rows, UnaryOperator.identity(), out);
    }
  }

  /**
   * Reads rows to the end of the stream, which it leaves open. The three formats other than CSV all
   * take one another's text. Returns empty if the stream held nothing but blanks and comments.
   *
   * @throws SyntaxException if the stream holds anything but rows
   */
  public static Optional<List<Observation>> read(Format format, InputStream in) throws IOException {
    return readAnswer(format, in, List.of());
  }

  /** Like {@link #read}, but text of the rows {@code sent} stays text if it comes back unquoted. */
  public static Optional<List<Observation>> readAnswer(
      Format format, InputStream in, List<Observation> sent) throws IOException {
    Set<String> texts = format == Format.CSV ? Set.of() : NumberLookalikes.in(sent);
    RecentText text = new RecentText(in);
    try {
      int first = text.peek();
      if (first < 0) {
        return Optional.empty();
      } else if (format == Format.CSV) {
        return Optional.ofNullable(Csv.read(text));
      }
      return Optional.ofNullable(
          first == '{' || first == '[' ? readBracketed(text, texts) : readBlock(text, texts));
    } catch (UncheckedIOException e) {
      throw e.getCause();
    } catch (SyntaxException e) {
      throw text.quote(e);
    }
  }

  /** Text that starts with a bracket is JSON, or else Python's, or else flow YAML. */
  private static @Nullable List<Observation> readBracketed(RecentText text, Set<String> texts) {
    List<Supplier<@Nullable List<Observation>>> readings =
        List.of(
            () -> readJson(text),
            () -> readJson(new PythonLiterals(text)),
            () -> readYaml(text, texts));
    SyntaxException furthest = null;
    for (Supplier<@Nullable List<Observation>> reading : readings) {
      try {
        return reading.get();
      } catch (SyntaxException e) {
        furthest = furthest == null || e.line() > furthest.line() ? e : furthest;
      }
      if (!text.rewind()) {
        break;
      }
    }
    throw Objects.requireNonNull(furthest);
  }

  private static @Nullable List<Observation> readJson(Reader text) {
    try (JsonReader json = Json.reader(text)) {
      return RowShapes.collect(json::next);
    }
  }

  /** A short output takes the fast path; a long one streams through the library. */
  private static @Nullable List<Observation> readBlock(RecentText text, Set<String> texts)
      throws IOException {
    Optional<Document> quick =
        texts.isEmpty() ? text.whole().flatMap(QuickYaml::read) : Optional.empty();
    return quick.isPresent() ? RowShapes.of(quick.get()) : readYaml(text, texts);
  }

  private static @Nullable List<Observation> readYaml(RecentText text, Set<String> texts) {
    YamlReader yaml = new YamlReader(text).refusingBrokenJson().keepingAsText(texts);
    try {
      return RowShapes.collect(yaml::next);
    } catch (SyntaxException e) {
      // YAML reads a banner as the start of a value, and objects only to the rows after it.
      int first = text.firstLine();
      String line = text.line(first);
      String failing = text.line(e.line());
      boolean banner =
          line != null
              && failing != null
              && e.line() > first
              && !startsRows(line.stripLeading())
              && (startsRows(failing) || !line.contains(":"));
      throw banner ? new SyntaxException("expected rows, but found plain text", first, 1) : e;
    }
  }

  private static boolean startsRows(String line) {
    return line.startsWith("- ")
        || line.equals("-")
        || line.startsWith("[")
        || line.startsWith("{");
  }
}
