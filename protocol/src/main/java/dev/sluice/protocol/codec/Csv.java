package dev.sluice.protocol.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.protocol.Observation;
import java.io.BufferedWriter;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Reader;
import java.io.Writer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Rows as comma-separated values under a header, quoted as in RFC 4180. */
public final class Csv {
  private Csv() {}

  /** Returns every field name of {@code rows}, in order of first appearance. */
  public static Set<String> columns(Iterable<Observation> rows) {
    Set<String> columns = new LinkedHashSet<>();
    List<String> previous = List.of();
    for (Observation row : rows) {
      if (!row.names().equals(previous)) {
        columns.addAll(row.names());
      }
      // Even if equal, since the next row most likely has this very list.
      previous = row.names();
    }
    return columns;
  }

  /** Returns a value's cell: empty for null, and JSON for a list or map. */
  public static String cell(@Nullable Object value) {
    if (value instanceof Double number && Double.isFinite(number)) {
      return Scalars.spell(number);
    } else if (value instanceof List || value instanceof Observation) {
      return Json.toText(value);
    }
    return value == null ? "" : value.toString();
  }

  /** Writes a header and the rows, passing names and text through {@code guard}, and flushes. */
  public static void write(
      Iterable<Observation> rows, UnaryOperator<String> guard, OutputStream out)
      throws IOException {
    if (!rows.iterator().hasNext()) {
      return;
    }
    Writer text = new BufferedWriter(new OutputStreamWriter(out, UTF_8), 1 << 15);
    List<String> columns = List.copyOf(columns(rows));
    writeLine(columns.stream().map(guard).toList(), text);
    List<String> cells = new ArrayList<>();
    for (Observation row : rows) {
      cells.clear();
      for (String column : columns) {
        Object value = row.get(column);
        cells.add(value instanceof String string ? guard.apply(string) : cell(value));
      }
      writeLine(cells, text);
    }
    text.flush();
  }

  private static void writeLine(List<String> cells, Writer text) throws IOException {
    for (int i = 0; i < cells.size(); i++) {
      String cell = cells.get(i);
      if (i > 0) {
        text.write(',');
      }
      // A lone empty cell would look like an empty line.
      text.write(cells.size() == 1 && cell.isEmpty() ? "\"\"" : quoted(cell, ','));
    }
    text.write('\n');
  }

  /** Returns a cell in quotes if it needs them. */
  public static String quoted(String cell, char separator) {
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if (c == separator || c == '"' || c == '\n' || c == '\r') {
        return '"' + cell.replace("\"", "\"\"") + '"';
      }
    }
    return cell;
  }

  /**
   * Passes on each row under the header as the text of its cells, with null for an empty one.
   * Returns the header, or null if there is none.
   */
  static @Nullable List<String> read(Reader text, Consumer<Observation> rows) {
    CsvLexer lexer = new CsvLexer(utf8(text), ',', false);
    List<String> header = new ArrayList<>();
    int headerLine = readLine(lexer, header, false);
    if (headerLine == 0) {
      return null;
    }
    header.replaceAll(String::strip);
    if (header.get(0).matches("\\[|\\[?\\{.*")) {
      throw new SyntaxException("expected a CSV header, but found JSON", headerLine, 1);
    }
    if (header.stream().allMatch(name -> Scalars.fromCell(name) instanceof Number)) {
      throw new SyntaxException("expected a CSV header, but found only numbers", headerLine, 1);
    }
    boolean single = header.size() == 1;
    Set<String> seen = new HashSet<>();
    for (String name : header) {
      if (!seen.add(name)) {
        throw new SyntaxException("the header names \"" + name + "\" twice", headerLine, 1);
      }
    }
    boolean any = false;
    Observation.Builder row = Observation.builder();
    List<String> cells = new ArrayList<>();
    for (int line = readLine(lexer, cells, single);
        line > 0;
        line = readLine(lexer, cells, single)) {
      if (cells.size() != header.size()) {
        // A bad first row more often means that the header is a stray line.
        String advice = single ? "; print the header first, and put commas between cells" : "";
        throw new SyntaxException(
            "the header has " + header.size() + " columns, but a row has " + cells.size() + advice,
            !any && single ? headerLine : line,
            1);
      }
      for (int i = 0; i < cells.size(); i++) {
        row.put(header.get(i), cells.get(i).isEmpty() ? null : cells.get(i));
      }
      rows.accept(row.build());
      any = true;
    }
    if (!any && header.stream().allMatch(name -> name.contains(" "))) {
      throw new SyntaxException("expected a CSV header, but found plain text", headerLine, 1);
    }
    return header;
  }

  /** Fills {@code cells} from the next line. Returns its line, or zero at the end. */
  private static int readLine(CsvLexer lexer, List<String> cells, boolean evenIfEmpty) {
    while (lexer.next()) {
      if (evenIfEmpty || !lexer.isEmptyLine()) {
        String problem = lexer.problem();
        if (problem != null) {
          throw new SyntaxException(problem, (int) lexer.line(), 1);
        }
        cells.clear();
        cells.addAll(lexer.cells());
        return (int) lexer.line();
      }
    }
    return 0;
  }

  private static InputStream utf8(Reader text) {
    return new BulkInputStream() {
      private final char[] characters = new char[1 << 13];
      private InputStream encoded = InputStream.nullInputStream();

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        if (encoded.available() == 0) {
          int count = Math.max(0, text.read(characters, 0, characters.length - 1));
          if (count > 0 && Character.isHighSurrogate(characters[count - 1])) {
            count += Math.max(0, text.read(characters, count, 1));
          }
          encoded = new ByteArrayInputStream(new String(characters, 0, count).getBytes(UTF_8));
        }
        return encoded.read(into, offset, length);
      }
    };
  }
}
