package dev.sluice.host.format.table;

import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Section;
import dev.sluice.host.config.Source;
import dev.sluice.host.text.TextFiles;
import dev.sluice.protocol.Observation;
import java.nio.charset.Charset;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What the user has said about a table. Whatever is absent is detected.
 *
 * @param headerLine counted from one, as is {@code dataLine}
 * @param footerLines how many rows at the end are not data
 * @param totals what becomes of rows that sum up others
 * @param timeZone that of the times without an offset
 * @param sheet which of a workbook's sheets to read: a name, or a number from one
 * @param textColumns the columns to keep as they are written
 */
public record Dialect(
    Optional<Charset> charset,
    Optional<Character> separator,
    Optional<Character> decimal,
    Optional<Dates> dates,
    Optional<Integer> headerLine,
    Optional<Integer> dataLine,
    Optional<Integer> footerLines,
    Optional<Totals> totals,
    Optional<ZoneId> timeZone,
    Optional<String> sheet,
    List<String> textColumns) {

  /** The keys that {@link #read} takes. */
  public static final List<String> SETTINGS =
      List.of(
          "encoding",
          "separator",
          "decimal",
          "dates",
          "header-line",
          "data-line",
          "footer-lines",
          "totals",
          "time-zone",
          "text-columns",
          "sheet");

  /** Nothing stated. */
  public static final Dialect DETECT =
      new Dialect(
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          List.of());

  private static final Map<String, String> CHARACTER_NAMES =
      Map.of("tab", "\t", "\\t", "\t", "space", " ", "comma", ",", "semicolon", ";", "point", ".");

  /** How to read dates that are not in ISO 8601. */
  public enum Dates {
    DAY_FIRST,
    MONTH_FIRST,
    YEAR_FIRST,
    /** Numbers in the timestamp column count days from 1900, as a spreadsheet's do. */
    SERIAL,
    AS_WRITTEN;

    boolean isOrder() {
      return this != SERIAL && this != AS_WRITTEN;
    }
  }

  /** What to do with rows that add up or average others. */
  public enum Totals {
    KEEP,
    SKIP
  }

  /** Reads the {@link #SETTINGS} of a plugin's config, and reports their mistakes. */
  public static Dialect read(Section settings) {
    return new Dialect(
        settings.read(
            "encoding",
            "an encoding such as utf-8, windows-1252 or shift_jis",
            value -> TextFiles.charset(value.toString()).orElse(null)),
        character(settings, "separator", "one character, or tab", "[^\"\\r\\n]"),
        character(settings, "decimal", "point or comma", "[.,]"),
        settings.choice("dates", Dates.class),
        settings.integer("header-line", 1),
        settings.integer("data-line", 2),
        settings.integer("footer-lines", 0),
        settings.choice("totals", Totals.class),
        settings.read(
            "time-zone",
            "a place such as Europe/Paris, or an offset such as '+01:00'",
            name -> TimeZones.parse(name.toString())),
        settings.read(
            "sheet",
            "a name, or a number from 1",
            value -> value instanceof String || value instanceof Long ? value.toString() : null),
        settings.texts("text-columns"));
  }

  /** Returns this dialect, with what it leaves open taken from settings that the code states. */
  public Dialect orElse(Map<String, ?> settings) {
    Dialect weaker = read(Source.of("dialect", Observation.of(settings)).root(new Problems()));
    return new Dialect(
        charset.or(weaker::charset),
        separator.or(weaker::separator),
        decimal.or(weaker::decimal),
        dates.or(weaker::dates),
        headerLine.or(weaker::headerLine),
        dataLine.or(weaker::dataLine),
        footerLines.or(weaker::footerLines),
        totals.or(weaker::totals),
        timeZone.or(weaker::timeZone),
        sheet.or(weaker::sheet),
        textColumns.isEmpty() ? weaker.textColumns : textColumns);
  }

  public TextFiles.Encoding encoding() {
    return new TextFiles.Encoding(charset.orElse(null), "\"encoding\"");
  }

  private static Optional<Character> character(
      Section settings, String key, String what, String pattern) {
    return settings.read(
        key,
        what,
        value -> {
          String text = CHARACTER_NAMES.getOrDefault(value.toString(), value.toString());
          return text.length() == 1 && text.matches(pattern) ? (Character) text.charAt(0) : null;
        });
  }
}
