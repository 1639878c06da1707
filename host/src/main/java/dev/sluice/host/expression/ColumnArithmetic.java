package dev.sluice.host.expression;

import dev.sluice.host.columns.Column;
import dev.sluice.host.columns.ColumnRows;
import dev.sluice.host.columns.ConstantColumn;
import dev.sluice.host.columns.DoubleColumn;
import dev.sluice.host.columns.TextColumn;
import dev.sluice.host.columns.ValueColumn;
import dev.sluice.host.text.Arithmetic;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Works out sums, differences, products and quotients for whole columns at once, unboxed.
 *
 * <p>While every value stays below 2^53, doubles give just what {@link Arithmetic} gives, whole
 * numbers included. Anything else is declined, mistakes too, and is then done row by row.
 */
final class ColumnArithmetic {
  private static final double LARGEST_EXACT = 0x1p53;

  private ColumnArithmetic() {}

  /** Returns null to decline. */
  static @Nullable Column evaluate(Term term, ColumnRows rows) {
    // Only an operation makes a whole double an integer.
    double[] values = term instanceof Term.Chain ? values(term, rows) : null;
    if (values == null) {
      return null;
    }
    for (double value : values) {
      if (value == (double) (long) value) {
        return withIntegers(values);
      }
    }
    return new DoubleColumn(values);
  }

  private static Column withIntegers(double[] values) {
    Object[] numbers = new Object[values.length];
    for (int row = 0; row < values.length; row++) {
      numbers[row] = Arithmetic.of(values[row]);
    }
    return ValueColumn.packed(numbers);
  }

  private static double @Nullable [] values(Term term, ColumnRows rows) {
    if (term instanceof Term.Constant constant) {
      return numbers(new ConstantColumn(constant.value()), rows.size());
    } else if (term instanceof Term.Name name) {
      Column column = rows.column(name.name());
      return column == null ? null : numbers(column, rows.size());
    }
    if (!(term instanceof Term.Chain chain)) {
      return null;
    }
    double[] result = values(chain.first(), rows);
    for (Term.Link link : chain.links()) {
      double[] right = result == null ? null : values(link.operand(), rows);
      if (result == null || right == null || !apply(link.operator(), result, right)) {
        return null;
      }
    }
    return result;
  }

  private static double @Nullable [] numbers(Column column, int size) {
    double[] numbers = new double[size];
    if (column instanceof ConstantColumn constant) {
      Arrays.fill(numbers, numberOf(constant.value()));
    } else if (column instanceof TextColumn cells) {
      for (int row = 0; row < numbers.length; row++) {
        numbers[row] = cells.doubleAt(row);
      }
    } else {
      for (int row = 0; row < numbers.length; row++) {
        numbers[row] = numberOf(column.get(row));
      }
    }
    return areExact(numbers) ? numbers : null;
  }

  /** Leaves the result in {@code left}. Returns false to decline. */
  private static boolean apply(Operator operator, double[] left, double[] right) {
    for (int row = 0; row < left.length; row++) {
      if (operator == Operator.ADD) {
        left[row] += right[row];
      } else if (operator == Operator.SUBTRACT) {
        left[row] -= right[row];
      } else if (operator == Operator.MULTIPLY) {
        left[row] *= right[row];
      } else if (operator == Operator.DIVIDE) {
        left[row] /= right[row];
      } else {
        return false;
      }
    }
    return areExact(left);
  }

  private static double numberOf(@Nullable Object value) {
    return value instanceof Number number ? number.doubleValue() : Double.NaN;
  }

  private static boolean areExact(double[] values) {
    for (double value : values) {
      if (!(Math.abs(value) < LARGEST_EXACT)) {
        return false;
      }
    }
    return true;
  }
}
