package dev.sluice.host.builtin;

import dev.sluice.host.config.Section;
import dev.sluice.host.plugin.Host;
import dev.sluice.host.table.Dialect;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Adds the rows of a CSV file after those that a component has. */
final class CsvImport {
  private CsvImport() {}

  static Builtin builtin() {
    return Builtin.of(
        "CSVImport",
        "Adds the rows of a CSV file or URL.",
        CsvSource.settings("output"),
        CsvImport::create);
  }

  private static Builtin.Step create(Section settings, Host host) {
    CsvSource source = new CsvSource(settings, Dialect.read(settings), host);
    Selection selection = Selection.read(settings);
    Supplier<List<Observation>> imported =
        source.cached(table -> selection.rows(table, List.of(), source));
    return (rows, call) -> {
      List<Observation> all = new ArrayList<>(rows);
      all.addAll(imported.get());
      return all;
    };
  }
}
