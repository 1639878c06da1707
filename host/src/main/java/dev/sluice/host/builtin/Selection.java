package dev.sluice.host.builtin;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.columns.Column;
import dev.sluice.host.columns.ColumnRows;
import dev.sluice.host.columns.RowLists;
import dev.sluice.host.config.Section;
import dev.sluice.host.format.rows.Chunk;
import dev.sluice.host.format.rows.RowInput;
import dev.sluice.host.format.rows.RowReader;
import dev.sluice.host.format.table.Table;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The {@code output} setting of the builtins that read a file: which columns to take, and under
 * what names.
 *
 * @param picks empty for every column
 * @param inUse the names that the manifest uses, whose spelling the header then takes
 * @param ifEmpty the value of an empty cell
 */
record Selection(List<Pick> picks, Set<String> inUse, @Nullable String ifEmpty) {
  private static final String KEY = "output";

  /** What IF makes of an empty cell. */
  private static final String EMPTY_CELL = "nan";

  record Pick(String column, String field) {}

  /** Reads the setting as IF's builtins have it. */
  static Selection required(Section settings) {
    settings.require(KEY);
    return read(settings, EMPTY_CELL);
  }

  static Selection optional(Section settings) {
    return read(settings, null);
  }

  private static Selection read(Section settings, @Nullable String ifEmpty) {
    if (!settings.has(KEY) || "*".equals(settings.value(KEY))) {
      return new Selection(List.of(), FieldNames.usedIn(settings.location().document()), ifEmpty);
    }
    String forms = "'*', a column, [column, new name], or a list of such pairs";
    return new Selection(
        settings.read(KEY, forms, Selection::parse).orElse(List.of()), Set.of(), ifEmpty);
  }

  private static @Nullable List<Pick> parse(Object written) {
    List<?> items =
        written instanceof List<?> list && !list.isEmpty() && list.get(0) instanceof List
            ? list
            : List.of(written);
    List<Pick> picks = new ArrayList<>();
    for (Object item : items) {
      if (item instanceof String column) {
        picks.add(new Pick(column, column));
      } else if (item instanceof List<?> pair
          && (pair.size() == 1 || pair.size() == 2)
          && pair.get(0) instanceof String column
          && pair.get(pair.size() - 1) instanceof String field) {
        picks.add(new Pick(column, field.isEmpty() ? column : field));
      } else {
        return null;
      }
    }
    return picks;
  }

  /** Returns the fields that it gives; none if only the file can tell. */
  Set<String> fields() {
    Set<String> fields = new LinkedHashSet<>();
    picks.forEach(pick -> fields.add(pick.field()));
    return fields;
  }

  /** Returns the columns to read. With {@code '*'}, those at {@code leftOut} are not among them. */
  List<Table.Pick> picks(Table table, Collection<Integer> leftOut, RowInput source) {
    List<Table.Pick> chosen = new ArrayList<>();
    for (Pick pick : picks) {
      chosen.add(
          new Table.Pick(
              position(table, pick.column(), source, ErrorClass.MISSING_CSV_COLUMN), pick.field()));
    }
    if (picks.size() == 1) {
      warnIfTwoColumnsMeant(picks.get(0), table, leftOut, source);
    }
    List<String> all = picks.isEmpty() ? table.fieldNames(inUse) : List.of();
    List<String> renamed = new ArrayList<>();
    for (int position = 0; position < all.size(); position++) {
      if (!leftOut.contains(position)) {
        chosen.add(new Table.Pick(position, all.get(position)));
        if (!all.get(position).equals(table.header().get(position))) {
          renamed.add("\"" + table.header().get(position) + "\" as \"" + all.get(position) + "\"");
        }
      }
    }
    if (!renamed.isEmpty()) {
      String names = String.join(", ", renamed);
      warn(source, "reading " + names + "; to choose names, list them under \"output\"");
    }
    return chosen;
  }

  /** Returns the chosen fields of any format's rows. One that no row has is an error at the end. */
  RowReader from(RowReader all, RowInput source) {
    if (picks.isEmpty()) {
      return all;
    }
    return new RowReader() {
      private final Set<String> seen = new LinkedHashSet<>();

      @Override
      public @Nullable Chunk next() {
        Chunk chunk = all.next();
        if (chunk == null) {
          for (Pick pick : picks) {
            if (!seen.isEmpty() && !seen.contains(pick.column())) {
              throw missing(pick.column(), seen, source, ErrorClass.MISSING_CSV_COLUMN);
            }
          }
          return null;
        } else if (!picks.stream().map(Pick::column).allMatch(seen::contains)) {
          seen.addAll(RowLists.fields(chunk.rows()));
        }
        return new Chunk(chosen(chunk.rows()), chunk.lines());
      }

      @Override
      public void close() {
        all.close();
      }
    };
  }

  /** A row that lacks a field goes without it. */
  private List<Observation> chosen(List<Observation> rows) {
    if (rows instanceof ColumnRows columns) {
      ColumnRows chosen = columns.only(List.of());
      for (Pick pick : picks) {
        Column column = columns.column(pick.column());
        chosen = column == null ? chosen : chosen.with(pick.field(), column);
      }
      return chosen;
    }
    Observation.Builder builder = Observation.builder();
    List<Observation> chosen = new ArrayList<>(rows.size());
    for (Observation row : rows) {
      for (Pick pick : picks) {
        if (row.containsKey(pick.column())) {
          builder.put(pick.field(), row.get(pick.column()));
        }
      }
      chosen.add(builder.build());
    }
    return chosen;
  }

  /** {@code [a, b]} looks like a list of two columns, but renames one. */
  private static void warnIfTwoColumnsMeant(
      Pick pick, Table table, Collection<Integer> leftOut, RowInput source) {
    int other = table.header().indexOf(pick.field());
    if (other >= 0 && !pick.field().equals(pick.column()) && !leftOut.contains(other)) {
      warn(
          source,
          "\"output\" gives column \"%1$s\" the name of column \"%2$s\"; for both, write [[%1$s], [%2$s]]"
              .formatted(pick.column(), pick.field()));
    }
  }

  private static void warn(RowInput source, String message) {
    source.warnings().accept(source.name() + ": " + message);
  }

  static int position(Table table, String column, RowInput source, ErrorClass ifMissing) {
    int position = table.find(column);
    if (position < 0) {
      throw missing(column, table.header(), source, ifMissing);
    }
    return position;
  }

  private static SluiceError missing(
      String column, Collection<String> known, RowInput source, ErrorClass errorClass) {
    return new SluiceError(
        errorClass,
        source.name() + " has no column \"" + column + "\"" + Names.hint(column, known));
  }
}
