package dev.sluice.host.format.results;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.format.fortran.FortranNumbers;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Scalars;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives types to the text that a program printed.
 *
 * @param textFields those that stay text whatever they look like
 */
record Cells(List<String> textFields) {
  /** Quoted text in JSON or YAML, or else a word, which is the group. */
  private static final Pattern WORD =
      Pattern.compile("\"(?:[^\"\\\\\\n]++|\\\\.)*+\"|'[^'\\n]*+'|([^\\s,:\\[\\]{}]++)");

  private static final Pattern GROUPED =
      Pattern.compile("[+-]?[1-9]\\d{0,2}(?:(?:,\\d{3})+\\.\\d*|(?:,\\d{3}){2,})");
  private static final Set<String> TRUE = Set.of("T", ".true.", ".TRUE.", "true", "True", "TRUE");
  private static final Set<String> FALSE =
      Set.of("F", ".false.", ".FALSE.", "false", "False", "FALSE");
  private static final Set<String> GAPS =
      Set.of("", "na", "n/a", "n.a.", "n.d.", "null", "none", "-", "--", "---", "?");

  /** Whether a word may stand for no value in a column of numbers. Sodium does not. */
  static boolean isGap(String word) {
    return GAPS.contains(word.toLowerCase(Locale.ROOT)) && !word.equals("Na");
  }

  /** Whether a word is meant as a number, even one that cannot be read. */
  static boolean isFigure(String word) {
    return FortranNumbers.accepted(word) != null
        || FortranNumbers.isOverflow(word)
        || word.matches("[+-]?\\d[\\d.]*+,[\\d,.]++");
  }

  /**
   * Whether a word is a number with marks that are not read, as in {@code <0.01} or {@code 2.5-}.
   */
  static boolean isOddNumber(String word) {
    return word.matches("[^\\p{L}\\d]*+\\d[\\d,]*+\\.\\d++\\P{L}*+|[<>]\\d++") && !isFigure(word);
  }

  /**
   * Returns these with one more text field, if its whole column says so: codes such as 007, or
   * words of which only some are T or F.
   */
  Cells judging(String field, List<String> column, Consumer<String> warnings) {
    if (textFields.contains(field)) {
      return this;
    }
    List<String> words = column.stream().map(String::strip).filter(word -> !isGap(word)).toList();
    int padded =
        words.stream()
            .filter(word -> word.matches("0\\d+"))
            .mapToInt(String::length)
            .max()
            .orElse(0);
    long logicals =
        words.stream().filter(word -> TRUE.contains(word) || FALSE.contains(word)).count();
    boolean codes =
        padded > 2 && words.stream().noneMatch(word -> word.contains(".") && isFigure(word));
    if (codes
        || (logicals > 0 && logicals < words.size() && words.stream().noneMatch(Cells::isFigure))) {
      return new Cells(Stream.concat(textFields.stream(), Stream.of(field)).toList());
    } else if (padded > 0
        && !field.matches(
            "(?i)(.*\\W)?(month|mon|mo|mm|day|dd|hour|hr|hh|minute|min|second|sec|ss|yy)s?")) {
      warnings.accept(
          "\"" + field + "\" loses its leading zeros; if it is a code, name it under text");
    }
    return this;
  }

  /** Returns a number, a boolean, text, or null for blanks. {@code place} starts a message. */
  @Nullable Object read(String field, String cell, Supplier<String> place) {
    String word = cell.strip();
    if (textFields.contains(field)) {
      return word;
    }
    Number number = number(field, word, place);
    if (number != null || word.isEmpty()) {
      return number;
    }
    return TRUE.contains(word) || FALSE.contains(word) ? (Object) TRUE.contains(word) : word;
  }

  /** Finds Fortran's numbers in rows from a reader that took them for text. */
  List<Observation> repair(List<Observation> rows, String name) {
    return repair(rows, name, value -> value instanceof String);
  }

  /** Likewise at any depth, for the words that stand in {@code document} without quotes. */
  List<Observation> repairUnquoted(List<Observation> rows, String name, String document) {
    Set<String> unquoted = new HashSet<>();
    for (Matcher words = WORD.matcher(document); words.find(); ) {
      String word = words.group(1);
      if (word != null && Scalars.decimal(word) == null) {
        unquoted.add(word);
      }
    }
    return repair(rows, name, value -> !(value instanceof String text) || unquoted.contains(text));
  }

  private List<Observation> repair(List<Observation> rows, String name, Predicate<Object> doubted) {
    List<Observation> repaired = new ArrayList<>(rows.size());
    Supplier<String> place = () -> name + ", row " + (repaired.size() + 1);
    Observation.Builder builder = Observation.builder();
    for (Observation row : rows) {
      row.forEach((field, value) -> builder.put(field, repair(field, value, doubted, place)));
      repaired.add(builder.build());
    }
    return repaired;
  }

  private @Nullable Object repair(
      String field, @Nullable Object value, Predicate<Object> doubted, Supplier<String> place) {
    if (value == null || textFields.contains(field) || !doubted.test(value)) {
      return value;
    } else if (value instanceof Observation map) {
      Observation.Builder builder = Observation.builder();
      map.forEach((key, item) -> builder.put(key, repair(key, item, doubted, place)));
      return builder.build();
    } else if (value instanceof List<?> items) {
      return items.stream().map(item -> repair(field, item, doubted, place)).toList();
    } else if (value instanceof String text) {
      refuseOverflow(field, text.strip(), place);
      Number number = FortranNumbers.beyondYaml(text.strip());
      return number != null ? number : value;
    }
    return value;
  }

  private static @Nullable Number number(String field, String word, Supplier<String> place) {
    refuseOverflow(field, word, place);
    Number number =
        FortranNumbers.printed(GROUPED.matcher(word).matches() ? word.replace(",", "") : word);
    return number != null ? number : FortranNumbers.notFinite(word);
  }

  private static void refuseOverflow(String field, String word, Supplier<String> place) {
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
  }
}
