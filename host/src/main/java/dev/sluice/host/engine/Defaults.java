package dev.sluice.host.engine;

import dev.sluice.RunOptions.Phase;
import dev.sluice.host.columns.Column;
import dev.sluice.host.columns.ColumnEditor;
import dev.sluice.host.columns.ColumnRows;
import dev.sluice.host.columns.ConstantColumn;
import dev.sluice.host.plan.Component;
import dev.sluice.host.spool.Spool;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.Generation;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.List;

/** Some of a component's defaults, which go in each field of a row that is missing or null. */
record Defaults(Observation values, Component component) {
  static Defaults of(Component component) {
    return new Defaults(component.defaults(), component);
  }

  /** Returns those for a phase. Since IF 0.7, observing comes before all but namespaced ones. */
  static Defaults of(Component component, Phase phase, Generation generation) {
    if (phase != Phase.OBSERVE || generation.isBefore(Generation.IF_1)) {
      return of(component);
    }
    Observation namespaced = component.defaults();
    for (String field : namespaced.names()) {
      namespaced = Namespaces.isQualified(field) ? namespaced : namespaced.without(field);
    }
    return new Defaults(namespaced, component);
  }

  Batch fill(Batch batch) {
    return values.isEmpty() ? batch : batch.withRows(fill(batch.rows()));
  }

  List<Observation> fill(List<Observation> rows) {
    if (values.isEmpty()) {
      return rows;
    }
    boolean qualified = Namespaces.anyQualified(values.names());
    return Spool.map(
        rows,
        chunk ->
            chunk instanceof ColumnRows columns && !qualified
                ? fillColumns(columns)
                : fillRows(chunk, qualified));
  }

  private List<Observation> fillRows(List<Observation> rows, boolean qualified) {
    List<Observation> filled = new ArrayList<>(rows.size());
    Observation.Builder missing = Observation.builder();
    for (Observation row : rows) {
      for (int i = 0; i < values.size(); i++) {
        String field = values.names().get(i);
        if (row.get(field) == null
            && !(qualified && Namespaces.isOutranked(field, row, component))) {
          missing.put(field, values.valueAt(i));
        }
      }
      filled.add(row.withAll(missing.build()));
    }
    return filled;
  }

  private ColumnRows fillColumns(ColumnRows rows) {
    ColumnRows filled = rows;
    for (String field : values.names()) {
      Column given = rows.column(field);
      if (given == null) {
        filled = filled.with(field, new ConstantColumn(values.get(field)));
        continue;
      }
      ColumnEditor editor = new ColumnEditor(given, rows.size());
      for (int row = 0; row < rows.size(); row++) {
        if (given.get(row) == null) {
          editor.set(row, values.get(field));
        }
      }
      filled = filled.with(field, editor.finish());
    }
    return filled;
  }
}
