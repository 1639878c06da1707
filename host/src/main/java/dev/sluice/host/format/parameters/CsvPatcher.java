package dev.sluice.host.format.parameters;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.format.FileFormat;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Csv;
import dev.sluice.protocol.codec.CsvLexer;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.codec.Scalars;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sets cells of a CSV file by replacing their text alone, in the file's own style. */
final class CsvPatcher {
  private static final int LIKELY_HEADER_ROWS = 100;

  private record Cell(int start, int end, long line, String text) {}

  /** The file in UTF-8, which the positions of cells count. */
  private final byte[] text;

  private final char separator;
  private final List<List<Cell>> records = new ArrayList<>();

  private CsvPatcher(String text, char separator) {
    this.text = text.getBytes(UTF_8);
    this.separator = separator;
    CsvLexer lexer = new CsvLexer(this.text, separator, true);
    while (lexer.next()) {
      List<Cell> row = new ArrayList<>();
      for (String cell : lexer.cells()) {
        row.add(
            new Cell(lexer.outerStart(row.size()), lexer.outerEnd(row.size()), lexer.line(), cell));
      }
      records.add(row);
    }
  }

  /** Sets columns in each row whose cells equal {@code where}. An empty file gets one row. */
  static String patch(String text, Observation settings, Observation where) {
    if (text.isBlank()) {
      return RowsFile.encode(FileFormat.CSV, List.of(where.withAll(settings)));
    }
    List<String> columns =
        Stream.concat(settings.names().stream(), where.names().stream()).toList();
    List<String> likeliest = List.of();
    for (char separator : ",;\t|".toCharArray()) {
      CsvPatcher table = new CsvPatcher(text, separator);
      for (int i = 0; i < table.records.size(); i++) {
        List<String> header = table.records.get(i).stream().map(Cell::text).toList();
        if (header.containsAll(columns)) {
          return table.apply(header, i + 1, settings, where);
        }
        if (i < LIKELY_HEADER_ROWS && likeness(header, columns) > likeness(likeliest, columns)) {
          likeliest = header;
        }
      }
    }
    List<String> known = likeliest;
    String missing = columns.stream().filter(name -> !known.contains(name)).findFirst().orElse("");
    throw new SluiceError(
        ErrorClass.MISSING_CSV_COLUMN,
        "there is no column \"" + missing + "\"" + Names.hint(missing, known));
  }

  /** A header has the columns that are wanted, or nearly; failing that, it has the most words. */
  private static double likeness(List<String> cells, List<String> columns) {
    long wanted = columns.stream().filter(name -> Names.misspelt(name, cells).isPresent()).count();
    long words = cells.stream().filter(cell -> cell.matches("\\p{L}.*")).count();
    return wanted + words / (words + 1.0);
  }

  private String apply(List<String> header, int firstRow, Observation settings, Observation where) {
    List<List<Cell>> rows =
        records.subList(firstRow, records.size()).stream()
            .filter(row -> !row.get(0).text().startsWith("#"))
            .filter(row -> row.stream().anyMatch(cell -> !cell.text().isEmpty()))
            .toList();
    boolean decimalComma =
        separator != ','
            && rows.stream().flatMap(List::stream).anyMatch(c -> c.text().matches("-?\\d+,\\d+"));
    ByteArrayOutputStream patched = new ByteArrayOutputStream();
    int copied = 0;
    for (List<Cell> row : rows) {
      if (row.size() != header.size()) {
        throw new SluiceError(
            ErrorClass.CSV_PARSE,
            "line %s does not have the header's %s cells"
                .formatted(row.get(0).line(), header.size()));
      }
      boolean chosen =
          where.names().stream()
              .allMatch(key -> matches(row.get(header.indexOf(key)), where.get(key), decimalComma));
      for (int i = 0; chosen && i < row.size(); i++) {
        if (settings.containsKey(header.get(i))) {
          patched.write(text, copied, row.get(i).start() - copied);
          patched.writeBytes(spell(settings.get(header.get(i)), decimalComma).getBytes(UTF_8));
          copied = row.get(i).end();
        }
      }
    }
    if (copied == 0) {
      throw new SluiceError(
          ErrorClass.QUERY_DATA_NOT_FOUND, "there is no row where " + Json.toText(where));
    }
    patched.write(text, copied, text.length - copied);
    return patched.toString(UTF_8);
  }

  private static boolean matches(Cell cell, @Nullable Object value, boolean decimalComma) {
    Number number = Scalars.decimal(decimalComma ? cell.text().replace(',', '.') : cell.text());
    return cell.text().equals(Csv.cell(value))
        || (value instanceof Double real && number != null && number.doubleValue() == real)
        || (value instanceof Long whole && number instanceof Double real && real == (double) whole);
  }

  private String spell(@Nullable Object value, boolean decimalComma) {
    String cell = Csv.cell(value);
    if (value instanceof Number) {
      return decimalComma ? cell.replace('.', ',') : cell;
    }
    return Csv.quoted(cell, separator);
  }
}
