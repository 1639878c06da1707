package dev.sluice.host.builtin;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Names;
import dev.sluice.host.text.RowError;
import dev.sluice.protocol.Observation;
import org.jspecify.annotations.Nullable;

/** Reads and writes a row's fields, with the errors that IF gives. */
final class Fields {
  private Fields() {}

  static Number number(Observation row, String field) {
    return number(row, field, ErrorClass.INPUT_VALIDATION);
  }

  static Number number(Observation row, String field, ErrorClass ifMissing) {
    if (row.get(field) instanceof Number number && Double.isFinite(number.doubleValue())) {
      return number;
    }
    throw row.containsKey(field)
        ? wrong(field, "a number", row.get(field))
        : missing(row, field, ifMissing);
  }

  /** Returns the value of a field that must have one. */
  static Object value(Observation row, String field, ErrorClass ifMissing) {
    Object value = row.get(field);
    if (value == null) {
      throw missing(row, field, ifMissing);
    }
    return value;
  }

  static double positive(Observation row, String field) {
    Number number = number(row, field);
    if (number.doubleValue() <= 0) {
      throw wrong(field, "more than 0", number);
    }
    return number.doubleValue();
  }

  static double notNegative(Observation row, String field) {
    Number number = number(row, field);
    if (number.doubleValue() < 0) {
      throw wrong(field, "0 or more", number);
    }
    return number.doubleValue();
  }

  /** Returns the row with a computed field, which may not be an infinity or NaN. */
  static Observation with(Observation row, String field, Object value) {
    if (value instanceof Double real && !Double.isFinite(real)) {
      throw new SluiceError(ErrorClass.INPUT_VALIDATION, "\"" + field + "\" would be " + real);
    }
    return row.with(field, value);
  }

  static SluiceError wrong(String field, String wanted, @Nullable Object value) {
    return new SluiceError(
        ErrorClass.INPUT_VALIDATION,
        "\"" + field + "\" must be " + wanted + ", but is " + Excerpts.of(value));
  }

  static SluiceError missing(Observation row, String field, ErrorClass errorClass) {
    if (row.containsKey(field)) {
      return new SluiceError(errorClass, "\"" + field + "\" is empty");
    }
    String hint =
        field.contains("*") || field.contains("\"")
            ? "; an expression must start with ="
            : Names.hint(field, row.names());
    return RowError.missing(errorClass, field, "\"" + field + "\" is missing" + hint);
  }

  /** Adds the row, which is counted from zero, to an error. */
  static SluiceError inRow(long index, SluiceError error) {
    return RowError.within("in row " + (index + 1) + ", ", error);
  }
}
