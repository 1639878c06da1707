package dev.sluice.host.columns;

import org.jspecify.annotations.Nullable;

/** The values of one field in a run of rows. Immutable and thread-safe; may parse on demand. */
@FunctionalInterface
public interface Column {
  /** What is known of all of a column's values without reading them. */
  enum Kind {
    /** Each is a number or null. */
    NUMBERS,
    ANY
  }

  /** Returns a value of a kind that an observation holds. */
  @Nullable Object get(int row);

  default Kind kind() {
    return Kind.ANY;
  }

  /** Returns the values at these indexes, in their order. */
  default Column select(int[] rows) {
    @Nullable Object[] values = new Object[rows.length];
    for (int i = 0; i < rows.length; i++) {
      values[i] = get(rows[i]);
    }
    return new ValueColumn(values);
  }
}
