package dev.sluice.host.external.program.output;

import dev.sluice.host.columns.RowLists;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.spool.Spool;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Timestamps;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Csv;
import dev.sluice.protocol.codec.Printout;
import dev.sluice.protocol.codec.Scalars;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Checks that printed CSV is one header with its rows, set apart by commas. */
final class CsvLayout {
  private static final int SAMPLED_ROWS = 1000;

  private final List<String> header;
  private final List<Observation> rows;
  private final List<Observation> sent;
  private final List<String> sentFields;

  private CsvLayout(Printout output, List<Observation> sent) {
    this.header = output.header();
    this.rows = output.rows();
    this.sent = sent;
    this.sentFields = RowLists.fields(sent);
  }

  /** Returns the rows, without the column of row numbers that pandas and R print by default. */
  static List<Observation> rows(Printout output, List<Observation> sent) throws ProcessFailure {
    CsvLayout layout = new CsvLayout(output, sent);
    if (Collections.disjoint(layout.header, layout.sentFields)) {
      layout.refuseSeparator();
      layout.refuseBanner();
      layout.refuseData();
    }
    layout.refuseSecondHeader();
    return layout.withoutIndex();
  }

  private void refuseSeparator() throws ProcessFailure {
    if (header.size() > 1 || rows.isEmpty()) {
      return;
    }
    for (String separator : List.of(";", "|", "\t", " ")) {
      String pattern = separator.equals(" ") ? " +" : Pattern.quote(separator);
      String[] names = header.get(0).split(pattern, -1);
      // A name may hold a space, so spaces count only between fields that were sent, or numbers.
      boolean meant =
          !separator.equals(" ")
              || !Collections.disjoint(List.of(names), sentFields)
              || Arrays.stream(cell(rows.get(0), 0).strip().split(pattern))
                  .allMatch(part -> Scalars.decimal(part) != null);
      if (names.length > 1
          && meant
          && sample(rows)
              .allMatch(row -> cell(row, 0).strip().split(pattern, -1).length >= names.length)) {
        throw StdoutReader.unreadable(
            "printed columns that are set apart by "
                + (separator.equals("\t")
                    ? "tabs"
                    : separator.equals(" ") ? "spaces" : "\"" + separator + "\"")
                + ", and not by commas",
            "with awk, set OFS=\",\"; with pandas, table.to_csv(sys.stdout, index=False); in R, write.csv(table, row.names = FALSE)");
      }
    }
  }

  /** Under a banner the real header reads as a row: names that were sent, or words over numbers. */
  private void refuseBanner() throws ProcessFailure {
    if (rows.isEmpty()
        || IntStream.range(0, header.size())
            .anyMatch(column -> !isWord(cell(rows.get(0), column)))) {
      return;
    }
    boolean prose =
        header.stream()
            .anyMatch(name -> name.contains(" ") || name.contains(":") || name.startsWith("#"));
    boolean oneTooMany = rows.size() == sent.size() + 1;
    for (int i = 0; i < header.size() && rows.size() > 1; i++) {
      int column = i;
      boolean overNumbers =
          sample(rows).skip(1).allMatch(row -> Scalars.decimal(cell(row, column).strip()) != null);
      boolean known = sentFields.contains(cell(rows.get(0), column));
      if (((prose || oneTooMany) && (overNumbers || (known && header.size() > 1)))
          || (prose && (oneTooMany || known))) {
        throw StdoutReader.unreadable(
            "printed " + Excerpts.of(String.join(",", header)) + " above its header",
            "stdout is for rows alone; print messages to stderr");
      }
    }
  }

  /** With no header, a column's name is one of the values that were sent, like those under it. */
  private void refuseData() throws ProcessFailure {
    boolean data =
        rows.size() + 1 == sent.size()
            && header.stream()
                .anyMatch(
                    name ->
                        Timestamps.parse(name).isPresent()
                            || Scalars.decimal(name) instanceof Double);
    for (String field : sentFields) {
      Set<String> values =
          sample(sent).map(row -> Csv.cell(row.get(field))).collect(Collectors.toSet());
      for (int i = 0; i < header.size(); i++) {
        int column = i;
        data |=
            !header.get(i).isEmpty()
                && values.contains(header.get(i))
                && (rows.isEmpty() || values.contains(cell(rows.get(0), column)));
      }
    }
    if (data) {
      throw StdoutReader.unreadable(
              "printed CSV with no header: its first line is "
                  + Excerpts.of(String.join(",", header)),
              "print the names of the columns first; a filter such as grep or sort must pass the header on")
          .permanent();
    }
  }

  private void refuseSecondHeader() throws ProcessFailure {
    int number = 0;
    for (Observation row : rows) {
      number++;
      if (isHeader(row) && sent.stream().noneMatch(this::isHeader)) {
        throw StdoutReader.unreadable(
            "printed its header again, as row " + number,
            "print it once; with pandas, pass header=False after the first chunk");
      }
    }
    if (header.size() == 1 || !Collections.disjoint(header, sentFields)) {
      return;
    }
    // Sorting moves the header down among the rows, and makes one of them the header.
    for (Observation row : rows) {
      if (IntStream.range(0, header.size())
          .allMatch(column -> sentFields.contains(cell(row, column)))) {
        throw StdoutReader.unreadable(
            "printed its header among its rows",
            "print the header first, as in: read -r header; echo \"$header\"; sort");
      }
    }
  }

  private List<Observation> withoutIndex() throws ProcessFailure {
    if (!header.contains("") || sentFields.contains("")) {
      return rows;
    }
    Spool kept = new Spool();
    Observation.Builder builder = Observation.builder();
    int index = header.indexOf("");
    for (Observation row : rows) {
      if (!cell(row, index).matches(index == 0 ? "\\d*" : "")) {
        throw StdoutReader.unreadable(
            "printed a column with no name, which holds " + Excerpts.of(cell(row, index)),
            "with pandas, name the index, or pass index=False to to_csv; in R, pass row.names = FALSE");
      }
      header.stream()
          .filter(name -> !name.isEmpty())
          .forEach(name -> builder.put(name, row.get(name)));
      kept.add(builder.build());
    }
    return kept.finish();
  }

  private boolean isHeader(Observation row) {
    for (String name : header) {
      if (!Csv.cell(row.get(name)).strip().equals(name)) {
        return false;
      }
    }
    return true;
  }

  private static boolean isWord(String cell) {
    return Scalars.fromCell(cell) instanceof String && Timestamps.parse(cell).isEmpty();
  }

  private static String cell(Observation row, int column) {
    return Csv.cell(row.valueAt(column));
  }

  private static Stream<Observation> sample(List<Observation> rows) {
    return rows.stream().limit(SAMPLED_ROWS);
  }
}
