package dev.sluice.host.files;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.files.fortran.FortranNumbers;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives types to the text that a program printed.
 *
 * @param textFields those that stay text whatever they look like
 */
record Cells(List<String> textFields) {
  /** Returns a number, a boolean, text, or null for blanks. {@code place} starts a message. */
  @Nullable Object read(String field, String cell, Supplier<String> place) {
    String word = cell.strip();
    if (textFields.contains(field)) {
      return word;
    }
    Number number = number(field, word, place);
    return number != null
        ? number
        : switch (word) {
          case "" -> null;
          case "T", ".true.", ".TRUE.", "true", "True", "TRUE" -> true;
          case "F", ".false.", ".FALSE.", "false", "False", "FALSE" -> false;
          default -> word;
        };
  }

  /** Finds Fortran's numbers in rows from a reader that took them for text. */
  List<Observation> repair(List<Observation> rows, String name) {
    List<Observation> repaired = new ArrayList<>(rows.size());
    Observation.Builder builder = Observation.builder();
    for (Observation row : rows) {
      Supplier<String> place = () -> name + ", row " + (repaired.size() + 1);
      for (String field : row.names()) {
        Object value = row.get(field);
        if (value instanceof String text && !textFields.contains(field)) {
          Number number = number(field, text.strip(), place);
          // Plain numbers that are text here were quoted, and "1d5" may well be a name.
          boolean fortranOnly = text.matches("\\s*[+-]?\\d*\\.\\d*[DdQq+-].*");
          if (number != null && (fortranOnly || !Double.isFinite(number.doubleValue()))) {
            value = number;
          }
        }
        builder.put(field, value);
      }
      repaired.add(builder.build());
    }
    return repaired;
  }

  private static @Nullable Number number(String field, String word, Supplier<String> place) {
    if (FortranNumbers.isOverflow(word)) {
      throw new SluiceError(
          ErrorClass.READ_FILE,
          place.get()
              + ": \""
              + field
              + "\" is "
              + Excerpts.of(word)
              + ": the number was too wide for the program's format");
    }
    Number number = FortranNumbers.printed(word);
    return number != null ? number : FortranNumbers.notFinite(word);
  }
}
