package dev.sluice.host.format.table;

import dev.sluice.host.format.table.ColumnType.BadCell;
import dev.sluice.host.text.Timestamps;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The zone of a column's times, from the settings or from its heading. */
final class TimeZones {
  /** Compiled only for a table that needs them. */
  private static final class Forms {
    static final Pattern OFFSET =
        Pattern.compile(
            "(?i)(?:(?<![a-z])(?:UTC|GMT) ?|[(\\[]|^)(?<sign>[-+\u2212]) ?(?<hours>\\d\\d?)(?::?(?<minutes>\\d\\d))?(?![\\w.:])");
    static final Pattern REGION = Pattern.compile("[A-Z][A-Za-z]++(/[A-Z][\\w+-]++){1,2}");

    /** CET may or may not turn into CEST in summer, and CST is in three continents. */
    static final Pattern ABBREVIATION =
        Pattern.compile(
            "(?i)(?<![a-z])([CEMP][SD]T|[CEW]ES?T|A[CEW][SD]T|NZ[SD]T|AK[SD]T|[BIJKH]ST|MES?Z|MSK|SGT|HKT"
                + "|SAST|BRT|[CEMP]T|local|pacific|eastern|central|mountain)(?![a-z])");
  }

  /** A time in the hour that comes twice when the clocks go back. */
  static final class RepeatedTime extends BadCell {
    private static final long serialVersionUID = 1;

    private final Instant earlier;
    private final Instant later;

    RepeatedTime(Instant earlier, Instant later, ZoneId zone) {
      super(
          "is a time that the clocks of "
              + zone
              + " show twice, and the order of the rows does not tell which; add its offset");
      this.earlier = earlier;
      this.later = later;
    }

    /** Returns the reading that goes on from two rising times, or null if there is none. */
    @Nullable String following(@Nullable Object beforeLast, @Nullable Object last) {
      Instant previous = Timestamps.of(last).orElse(Instant.MAX);
      boolean rising = Timestamps.of(beforeLast).orElse(Instant.MAX).isBefore(previous);
      return !rising || !later.isAfter(previous)
          ? null
          : (earlier.isAfter(previous) ? earlier : later).toString();
    }
  }

  private TimeZones() {}

  /** Returns a zone as a user writes it, such as Europe/Paris or +01:00, or null. */
  static @Nullable ZoneId parse(String name) {
    try {
      Matcher offset = Forms.OFFSET.matcher(name);
      return offset.matches() ? offset(offset) : ZoneId.of(name).normalized();
    } catch (DateTimeException unknown) {
      return null;
    }
  }

  /** Returns null for UTC. */
  static @Nullable ZoneId of(
      ColumnEvidence column, String unit, boolean isTimestamp, long headerLine, Sheet sheet) {
    ZoneId zone = sheet.dialect().timeZone().orElse(null);
    for (String heading : List.of(column.name, unit)) {
      zone =
          zone != null || heading.isEmpty() || heading.equals("timestamp")
              ? zone
              : inHeading(heading, column, isTimestamp, headerLine, sheet);
    }
    return ZoneOffset.UTC.equals(zone) ? null : zone;
  }

  /** Returns an ISO 8601 time in UTC, unless it has an offset of its own. */
  static String inUtc(String iso, ZoneId zone) {
    if (CellKind.of(iso) != CellKind.LOCAL_TIME) {
      return iso;
    }
    LocalDateTime local =
        LocalDateTime.ofInstant(Timestamps.parse(iso).orElseThrow(), ZoneOffset.UTC);
    List<Instant> instants =
        zone.getRules().getValidOffsets(local).stream().map(local::toInstant).sorted().toList();
    if (instants.isEmpty()) {
      throw new BadCell(
          "is a time that the clocks of " + zone + " skip; check the zone, or set \"time-zone\"");
    } else if (instants.size() > 1) {
      throw new RepeatedTime(instants.get(0), instants.get(1), zone);
    }
    return instants.get(0).toString();
  }

  private static @Nullable ZoneId inHeading(
      String heading, ColumnEvidence column, boolean isTimestamp, long headerLine, Sheet sheet) {
    for (Pattern form : List.of(Forms.REGION, Forms.OFFSET)) {
      Matcher found = form.matcher(heading);
      ZoneId zone = found.find() ? parse(found.group()) : null;
      if (zone != null) {
        return zone;
      }
    }
    Matcher vague = Forms.ABBREVIATION.matcher(heading);
    if (vague.find()) {
      String problem =
          "column \""
              + column.name
              + "\" is in the zone \""
              + vague.group()
              + "\", which does not tell its offset all year; set \"time-zone\""
              + " to a place such as Europe/Paris, or an offset such as +01:00";
      if (isTimestamp) {
        throw sheet.error(headerLine, problem);
      }
      sheet.warn(headerLine, problem);
    }
    return null;
  }

  private static ZoneId offset(Matcher parts) {
    int sign = parts.group("sign").equals("+") ? 1 : -1;
    return ZoneOffset.ofHoursMinutes(
        sign * Integer.parseInt(parts.group("hours")),
        sign * Integer.parseInt(Objects.requireNonNullElse(parts.group("minutes"), "0")));
  }
}
