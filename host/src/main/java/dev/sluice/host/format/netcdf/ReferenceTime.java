package dev.sluice.host.format.netcdf;

import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads what follows "since" as UDUNITS does: a date, then a time of day, then a zone. */
final class ReferenceTime {
  /** 2020-05-10 or 20200510. The day may be left out, and then the month. */
  private static final String DATE =
      "(?<year>[+-]?(?:\\d{1,7}(?=-)|\\d{4}(?=\\d\\d)|\\d{1,4}(?!\\d)))"
          + "(?:(?<month>-\\d\\d?+|\\d\\d)(?<day>-\\d\\d?+|\\d\\d)?+)?+(?!\\d)";

  /** 6:30:15.5 or 063015.5. The seconds may be left out, and then the minutes. */
  private static final String CLOCK =
      "(?<hour>\\d\\d?+)"
          + "(?:(?<minute>:\\d\\d?+|\\d\\d)(?<second>(?::\\d\\d?+|\\d\\d)(?:\\.\\d*)?)?+)?+(?!\\d)";

  /** Digits are a zone only if they have a sign, or come after a time of day. */
  private static final String ZONE =
      "Z|UTC|GMT|(?<sign>[+-]|(?<=\\s))(?<zoneHour>\\d\\d?)(?<zoneMinute>:\\d\\d?|\\d\\d)?";

  private static final Pattern WHOLE =
      Pattern.compile("(?i)" + DATE + "(?:[T\\s_]\\s*" + CLOCK + ")?+\\s*(?:" + ZONE + ")?");

  private ReferenceTime() {}

  /**
   * Returns the seconds from the start of the calendar's day zero.
   *
   * @throws IllegalArgumentException with the reason why the text is no such time
   */
  static double seconds(String text, Calendar calendar, Consumer<String> warnings) {
    Matcher parts = WHOLE.matcher(text);
    if (!parts.matches() || (parts.group("hour") == null && "".equals(parts.group("sign")))) {
      throw new IllegalArgumentException(
          "\"" + text + "\" is not a time such as 2000-01-31 12:00:00 -6:00");
    }
    Calendar.Date date =
        new Calendar.Date(
            Integer.parseInt(parts.group("year")),
            (int) number(parts, "month", 1),
            (int) number(parts, "day", 1));
    double hour = number(parts, "hour", 0);
    double minute = number(parts, "minute", 0);
    double second = number(parts, "second", 0);
    double zoneHour = number(parts, "zoneHour", 0);
    double zoneMinute = number(parts, "zoneMinute", 0);
    if (!calendar.has(date) || hour > 24 || minute > 59 || second >= 61) {
      String why = date.year() == 0 && !calendar.hasYearZero() ? ", which has no year 0" : "";
      throw new IllegalArgumentException("\"" + text + "\" names no date of its calendar" + why);
    } else if (zoneHour > 23 || zoneMinute > 59) {
      throw new IllegalArgumentException("\"" + text + "\" names no time zone");
    }
    double zone = (zoneHour * 60 + zoneMinute) * ("-".equals(parts.group("sign")) ? -60 : 60);
    if (zone != 0 && parts.group("hour") == null) {
      warnings.accept(
          "the end of \"%s\" is read as a time zone, though UDUNITS reads it as a time of day; put 00:00 before a zone in the units"
              .formatted(text));
    }
    return (double) calendar.number(date) * TimeUnits.DAY_SECONDS
        + ((hour * 60 + minute) * 60 + second - zone);
  }

  private static double number(Matcher parts, String group, double otherwise) {
    String text = parts.group(group);
    if (text == null) {
      return otherwise;
    }
    return Double.parseDouble(Character.isDigit(text.charAt(0)) ? text : text.substring(1));
  }
}
