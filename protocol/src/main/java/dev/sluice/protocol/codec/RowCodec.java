package dev.sluice.protocol.codec;

import dev.sluice.protocol.Format;
import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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
    Optional<List<Observation>> rows =
        readAnswer(format, in, List.of(), Printout.Store::inMemory).map(Printout::rows);
    return format == Format.CSV ? rows.map(RowCodec::typed) : rows;
  }

  /**
   * Like {@link #read}, but text of the rows {@code sent} stays text if it comes back unquoted, and
   * a list's rows go to a store as they are read.
   */
  public static Optional<Printout> readAnswer(
      Format format, InputStream in, List<Observation> sent, Supplier<Printout.Store> stores)
      throws IOException {
    Set<String> texts = format == Format.CSV ? Set.of() : NumberLookalikes.in(sent);
    RecentText text = new RecentText(in);
    try {
      int first = text.peek();
      if (first < 0) {
        return Optional.empty();
      } else if (format == Format.CSV) {
        Printout.Store rows = stores.get();
        return Optional.ofNullable(Csv.read(text, rows::add))
            .map(header -> new Printout(rows.finish(), header, false, !text.endsLine(), Map.of()));
      }
      return Optional.ofNullable(
          first == '{' || first == '['
              ? readBracketed(text, texts, stores)
              : readBlock(text, texts, stores));
    } catch (UncheckedIOException e) {
      throw e.getCause();
    } catch (SyntaxException e) {
      throw text.quote(e);
    }
  }

  /** Gives types to rows that hold the text of CSV cells. */
  public static List<Observation> typed(List<Observation> cells) {
    Observation.Builder typed = Observation.builder();
    List<Observation> rows = new ArrayList<>(cells.size());
    for (Observation row : cells) {
      row.forEach(
          (name, cell) -> typed.put(name, cell == null ? null : Scalars.fromCell((String) cell)));
      rows.add(typed.build());
    }
    return rows;
  }

  /** Text that starts with a bracket is JSON, or else Python's, or else flow YAML. */
  private static @Nullable Printout readBracketed(
      RecentText text, Set<String> texts, Supplier<Printout.Store> stores) {
    List<Supplier<@Nullable Printout>> readings =
        List.of(
            () -> readJson(text, stores),
            () -> readJson(new PythonLiterals(text), stores),
            () -> readYaml(text, texts, stores, true));
    SyntaxException furthest = null;
    for (Supplier<@Nullable Printout> reading : readings) {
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

  private static @Nullable Printout readJson(Reader text, Supplier<Printout.Store> stores) {
    RowShapes rows = new RowShapes(stores.get());
    try (JsonReader json = Json.reader(text).listingTo(rows::item)) {
      return rows.collect(json::next) ? rows.printout(false, Map.of()) : null;
    }
  }

  /** A short output takes the fast path; a long one streams through the library. */
  private static @Nullable Printout readBlock(
      RecentText text, Set<String> texts, Supplier<Printout.Store> stores) throws IOException {
    Optional<Document> quick =
        texts.isEmpty()
            ? text.whole()
                .filter(whole -> !NumberLookalikes.mayHoldPadded(whole))
                .flatMap(QuickYaml::read)
            : Optional.empty();
    if (quick.isEmpty()) {
      return readYaml(text, texts, stores, false);
    }
    RowShapes rows = new RowShapes(stores.get());
    rows.addOnly(quick.get());
    return rows.printout(!text.endsLine(), Map.of());
  }

  private static @Nullable Printout readYaml(
      RecentText text, Set<String> texts, Supplier<Printout.Store> stores, boolean bracketed) {
    RowShapes rows = new RowShapes(stores.get());
    YamlReader yaml = new YamlReader(text, texts, rows::item);
    try {
      return rows.collect(yaml::next)
          ? rows.printout(!bracketed && !text.endsLine(), yaml.paddedNumbers())
          : null;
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
