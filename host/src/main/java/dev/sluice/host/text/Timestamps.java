package dev.sluice.host.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The one rule for what counts as a time. One with no offset is in UTC.
 *
 * <p>Use {@link #of} on a value that is meant as a time, such as a row's {@code timestamp}, and
 * {@link #parse} to spot a time among other text, where 2024 or 20240131 may be anything.
 */
public final class Timestamps {
  /** For messages: "must be ...". */
  public static final String EXPECTED =
      "an ISO 8601 time, such as 2024-01-31T12:00:00Z, or epoch seconds";

  /** Past the year 5000, a number is far more likely to count milliseconds. */
  public static final double MAX_EPOCH_SECONDS = 1e11;

  private static final long NANOSECONDS = 1_000_000_000;
  private static final int SECONDS_PER_DAY = 86_400;

  private static final int[] DAYS_IN_MONTH = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};

  private Timestamps() {}

  /** Parses a calendar date with hyphens, with or without a time, as ISO 8601 or YAML spells it. */
  public static Optional<Instant> parse(String text) {
    return startsWithDate(text) ? iso(text) : Optional.empty();
  }

  /** Whether text starts in the shape of 2024-01-31, be it a time or not. */
  public static boolean startsWithDate(String text) {
    return text.length() >= 10
        && text.charAt(4) == '-'
        && text.charAt(7) == '-'
        && Character.isDigit(text.charAt(0))
        && Character.isDigit(text.charAt(9));
  }

  /**
   * Whether ASCII bytes are a time in one of the commonest spellings, all of which {@link #parse}
   * takes. Quick enough to ask of every cell in a file; false says nothing.
   */
  public static boolean isUsual(byte[] text, int start, int end) {
    int length = end - start;
    if (length < 10 || text[start + 4] != '-' || text[start + 7] != '-') {
      return false;
    }
    int year = Math.max(pair(text, start), pair(text, start + 2));
    int month = pair(text, start + 5);
    int day = pair(text, start + 8);
    if (year > 99 || month < 1 || month > 12 || day < 1 || day > DAYS_IN_MONTH[month - 1]) {
      return false;
    } else if (length < 16 || (text[start + 10] != 'T' && text[start + 10] != ' ')) {
      return length == 10;
    } else if (pair(text, start + 11) > 23
        || text[start + 13] != ':'
        || pair(text, start + 14) > 59) {
      return false;
    }
    int at = start + 16;
    if (length >= 19 && text[at] == ':' && pair(text, at + 1) <= 59) {
      at += 3;
      if (at + 1 < end && text[at] == '.' && text[at + 1] >= '0' && text[at + 1] <= '9') {
        do {
          at++;
        } while (at < end && at < start + 29 && text[at] >= '0' && text[at] <= '9');
      }
    }
    if (at + 6 == end && (text[at] == '+' || text[at] == '-')) {
      return pair(text, at + 1) <= 17 && text[at + 3] == ':' && pair(text, at + 4) <= 59;
    }
    return at == end || (at + 1 == end && text[at] == 'Z');
  }

  /** Returns the number that two digits spell, or 100 for other bytes. */
  private static int pair(byte[] text, int at) {
    int tens = text[at] - '0';
    int ones = text[at + 1] - '0';
    return (tens | ones | (9 - tens) | (9 - ones)) < 0 ? 100 : tens * 10 + ones;
  }

  /**
   * Reads a value that is known to be a time: any ISO 8601 date or time (calendar, week or ordinal;
   * basic or extended), or seconds since 1970.
   */
  public static Optional<Instant> of(@Nullable Object value) {
    if (value instanceof String written) {
      String text = written.strip();
      return iso(text)
          .or(() -> Forms.EPOCH.matcher(text).matches() ? epoch(text) : Optional.empty());
    }
    if (!(value instanceof Number seconds && Math.abs(seconds.doubleValue()) < MAX_EPOCH_SECONDS)) {
      return Optional.empty();
    }
    return seconds instanceof Long whole
        ? Optional.of(Instant.ofEpochSecond(whole))
        : epoch(seconds.toString());
  }

  /**
   * Returns what is equal for two timestamps if they are the same: the instant, or else the text.
   */
  public static Object key(@Nullable Object timestamp) {
    Optional<Instant> instant = of(timestamp);
    return instant.isPresent() ? instant.get() : String.valueOf(timestamp);
  }

  /** Returns the offset from UTC that a time which {@link #of} reads is written with. */
  public static ZoneOffset offsetOf(@Nullable Object value) {
    Matcher parts = Forms.ISO.matcher(String.valueOf(value).strip());
    return parts.matches() ? offset(parts) : ZoneOffset.UTC;
  }

  /** Spells an instant as IF does, {@code 2024-01-31T12:00:00.000Z}, with more digits if needed. */
  public static String format(Instant instant) {
    LocalDateTime time = LocalDateTime.ofEpochSecond(instant.getEpochSecond(), 0, ZoneOffset.UTC);
    if (instant.getNano() != 0) {
      return instant.toString();
    }
    return time + (time.getSecond() == 0 ? ":00.000Z" : ".000Z");
  }

  private static Optional<Instant> epoch(String seconds) {
    BigDecimal exact = new BigDecimal(seconds).setScale(9, RoundingMode.HALF_EVEN);
    long nanoseconds = exact.remainder(BigDecimal.ONE).unscaledValue().longValue();
    return Optional.of(Instant.ofEpochSecond(exact.longValue(), nanoseconds));
  }

  private static Optional<Instant> iso(String text) {
    try {
      Instant usual = usual(text);
      if (usual != null) {
        return Optional.of(usual);
      }
      Matcher parts = Forms.ISO.matcher(text);
      return parts.matches() ? Optional.of(instant(parts)) : Optional.empty();
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }

  /** Reads the spellings of nearly every row without a regular expression. */
  private static @Nullable Instant usual(String written) {
    byte[] text = written.getBytes(ISO_8859_1);
    if (!isUsual(text, 0, text.length)) {
      return null;
    }
    int year = pair(text, 0) * 100 + pair(text, 2);
    long seconds = LocalDate.of(year, pair(text, 5), pair(text, 8)).toEpochDay() * SECONDS_PER_DAY;
    int end = text[text.length - 1] == 'Z' ? text.length - 1 : text.length;
    if (end > 16 && (text[end - 6] == '+' || text[end - 6] == '-')) {
      end -= 6;
      seconds -= (text[end] == '+' ? 60L : -60L) * (pair(text, end + 1) * 60 + pair(text, end + 4));
    }
    for (int at = 11, unit = 3600; at < Math.min(end, 19); at += 3, unit /= 60) {
      seconds += (long) pair(text, at) * unit;
    }
    long nanoseconds = 0;
    for (int at = 20; end > 20 && at < 29; at++) {
      nanoseconds = nanoseconds * 10 + (at < end ? text[at] - '0' : 0);
    }
    return Instant.ofEpochSecond(seconds, nanoseconds);
  }

  private static Instant instant(Matcher parts) {
    int hour = number(parts, "hour", 0);
    int minute = number(parts, "minute", 0);
    int second = number(parts, "second", 0);
    long nanoseconds = (hour * 3600L + minute * 60L + second) * NANOSECONDS;
    if (parts.group("fraction") != null) {
      long unit = parts.group("second") != null ? 1 : parts.group("minute") != null ? 60 : 3600;
      nanoseconds +=
          new BigDecimal("0." + parts.group("fraction"))
              .multiply(BigDecimal.valueOf(unit * NANOSECONDS))
              .longValue();
    }
    // 24:00 ends a day, and a leap second is the start of the next minute.
    boolean pastMidnight = hour >= 24 && nanoseconds > SECONDS_PER_DAY * NANOSECONDS;
    if (pastMidnight || minute > 59 || second > (minute == 59 ? 60 : 59)) {
      throw new DateTimeException("no such time");
    }
    return date(parts).atStartOfDay().toInstant(offset(parts)).plusNanos(nanoseconds);
  }

  private static ZoneOffset offset(Matcher parts) {
    String offset = parts.group("offset");
    return offset == null ? ZoneOffset.UTC : ZoneOffset.of(offset.replace('\u2212', '-'));
  }

  private static LocalDate date(Matcher parts) {
    int year = number(parts, "year", 0);
    if (parts.group("week") != null) {
      LocalDate firstWeek = LocalDate.of(year, 1, 4);
      int week = number(parts, "week", 1);
      if (!firstWeek.range(IsoFields.WEEK_OF_WEEK_BASED_YEAR).isValidValue(week)) {
        throw new DateTimeException("no such week");
      }
      return firstWeek
          .plusWeeks(week - 1L)
          .with(ChronoField.DAY_OF_WEEK, number(parts, "weekday", 1));
    } else if (parts.group("ordinal") != null) {
      return LocalDate.ofYearDay(year, number(parts, "ordinal", 1));
    }
    return LocalDate.of(
        year, number(parts, "month", number(parts, "wholeMonth", 1)), number(parts, "day", 1));
  }

  private static int number(Matcher parts, String group, int otherwise) {
    return parts.group(group) == null ? otherwise : Integer.parseInt(parts.group(group));
  }

  /** Compiled only when a timestamp has an unusual spelling. */
  private static final class Forms {
    static final Pattern ISO =
        Pattern.compile(
            "(?<year>\\d{4})(?:(?<dash>-?)(?:(?<month>\\d\\d)\\k<dash>(?<day>\\d\\d)"
                + "|W(?<week>\\d\\d)(?:\\k<dash>(?<weekday>\\d))?|(?<ordinal>\\d{3}))"
                + "(?:[Tt ](?<hour>\\d\\d|\\d(?=:))(?::?(?<minute>\\d\\d)(?::?(?<second>\\d\\d))?)?"
                + "(?:[.,](?<fraction>\\d{1,30}))?"
                + " ?(?:[Zz]|UTC|GMT|(?<offset>[-+\u2212]\\d\\d(?::?\\d\\d)?))?)?"
                + "|-(?<wholeMonth>\\d\\d))?");

    /** Fewer digits could be a date. */
    static final Pattern EPOCH = Pattern.compile("\\d{9,11}(?:\\.\\d{1,9})?");
  }
}
