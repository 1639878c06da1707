package dev.sluice.host.format.ini;

import dev.sluice.host.format.fortran.FortranNumbers;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.codec.Csv;
import dev.sluice.protocol.codec.Json;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Spells a value in the style of the one that it replaces. */
final class IniValues {
  private static final List<List<String>> TRUTHS =
      Stream.of(
              "true false",
              "True False",
              "TRUE FALSE",
              "yes no",
              "Yes No",
              "YES NO",
              "on off",
              "On Off",
              "ON OFF",
              ".true. .false.",
              ".TRUE. .FALSE.",
              "T F",
              "1 0")
          .map(pair -> List.of(pair.split(" ")))
          .toList();

  private static final Pattern WORD = Pattern.compile("[^\\h,]++");

  /** Units or a comment in a style that only some programs have. */
  private static final Pattern AFTER_NUMBERS =
      Pattern.compile("\\h++(?:(?:%|/\\*).*|[\\p{L}°(\\[]\\D*+)");

  private IniValues() {}

  /** Returns where the numbers end that a value starts with. */
  static int leadingNumbers(String value) {
    int end = 0;
    Matcher word = WORD.matcher(value);
    while (word.find() && FortranNumbers.printed(word.group()) != null) {
      end = word.end();
    }
    return end;
  }

  /** Returns how much of an unquoted value gives way to another. Numbers replace only numbers. */
  static int replacedLength(String old, @Nullable Object value) {
    List<?> items = value instanceof List<?> list ? list : Collections.singletonList(value);
    int end = leadingNumbers(old);
    return end > 0
            && items.stream().allMatch(Number.class::isInstance)
            && AFTER_NUMBERS.matcher(old.substring(end)).matches()
        ? end
        : old.length();
  }

  /**
   * Throws {@link IllegalArgumentException} if some reader of such a file would see another value.
   *
   * @param forShell whether a shell could source the file
   */
  static String spell(@Nullable Object value, String old, String quote, boolean forShell) {
    if (value instanceof Boolean flag) {
      return TRUTHS.stream()
          .filter(pair -> pair.contains(old))
          .findFirst()
          .orElse(TRUTHS.get(0))
          .get(flag ? 0 : 1);
    } else if (value instanceof List<?> items && items.stream().noneMatch(List.class::isInstance)) {
      boolean bracketed = old.startsWith("[") && old.endsWith("]");
      String separator =
          old.contains(", ")
              ? ", "
              : old.contains(",") || (forShell && quote.isEmpty())
                  ? ","
                  : old.contains(" ") ? " " : ", ";
      String joined =
          items.stream()
              .map(
                  item ->
                      item instanceof String && bracketed
                          ? Json.toText(item)
                          : spell(item, "", quote, forShell))
              .collect(Collectors.joining(separator));
      return bracketed ? "[" + joined + "]" : joined;
    } else if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
      return Csv.cell(number);
    } else if (value instanceof String text) {
      check(text, quote, forShell);
      return text;
    }
    throw new IllegalArgumentException("such a file cannot hold " + Excerpts.of(value));
  }

  private static void check(String text, String quote, boolean forShell) {
    String special =
        !forShell || quote.equals("'") ? "" : quote.isEmpty() ? "$`\\ ;&|<>()'\"" : "$`\\";
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (Character.isISOControl(c) || quote.indexOf(c) >= 0) {
        throw new IllegalArgumentException(
            "the value holds " + (quote.indexOf(c) >= 0 ? "its own quote" : "a line end or a tab"));
      } else if (special.indexOf(c) >= 0) {
        throw new IllegalArgumentException(
            "a shell that read this file would act on the \""
                + c
                + "\" in the value; put single quotes around the value in your file");
      }
    }
    if (quote.isEmpty() && text.matches("(?:.* )?(?:[;#!]|//).*|['\" ].*|.*[;,\\\\ ]")) {
      throw new IllegalArgumentException(
          "part of the value would be read as a comment or as punctuation; put quotes around the value in your file");
    }
  }
}
