package dev.sluice.host.conform;

import dev.sluice.host.text.Timestamps;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Makes the rows of a check from the author's own. */
final class SampleRows {
  static final List<Observation> PLAIN =
      repeated(
          List.of(Observation.of("timestamp", "2026-01-01T00:00:00Z").with("duration", 60)), 3);

  private SampleRows() {}

  static List<Observation> with(List<Observation> rows, Observation fields) {
    return rows.stream().map(row -> row.withAll(fields)).toList();
  }

  /** Repeats the rows until, as JSON, they are at least so long. */
  static List<Observation> filling(List<Observation> rows, int bytes) {
    return repeated(rows, rows.size() * (bytes / Json.toText(rows).length() + 1));
  }

  /** Returns {@code count} rows. Each repeat carries on in time from where the last one ended. */
  static List<Observation> repeated(List<Observation> rows, int count) {
    List<Instant> times = rows.stream().flatMap(row -> timeOf(row).stream()).sorted().toList();
    Object duration = rows.get(rows.size() - 1).get("duration");
    long lastSeconds =
        duration instanceof Number number ? (long) Math.ceil(number.doubleValue()) : 1;
    Duration span =
        times.isEmpty()
            ? Duration.ZERO
            : Duration.between(times.get(0), times.get(times.size() - 1))
                .plusSeconds(Math.max(1, Math.min(lastSeconds, Integer.MAX_VALUE)));
    List<Observation> repeated = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      Observation row = rows.get(i % rows.size());
      repeated.add(i < rows.size() ? row : later(row, span.multipliedBy(i / rows.size())));
    }
    return repeated;
  }

  private static Optional<Instant> timeOf(Observation row) {
    return row.get("timestamp") instanceof String text ? Timestamps.parse(text) : Optional.empty();
  }

  /** Changes only the digits of the date and the time, since a plugin may rely on the spelling. */
  private static Observation later(Observation row, Duration shift) {
    if (!(row.get("timestamp") instanceof String text) || timeOf(row).isEmpty()) {
      return row;
    }
    String midnight = "0000-01-01T00:00:00";
    int length = Math.min(text.length(), midnight.length());
    length = length > 16 && text.charAt(16) != ':' ? 16 : length;
    try {
      String local = text.substring(0, length).replace(' ', 'T') + midnight.substring(length);
      String moved =
          DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(LocalDateTime.parse(local).plus(shift));
      String spelled = text.indexOf(' ') == 10 ? moved.replace('T', ' ') : moved;
      return moved.length() == midnight.length() && moved.charAt(0) != '+'
          ? row.with("timestamp", spelled.substring(0, length) + text.substring(length))
          : row;
    } catch (DateTimeException otherSpelling) {
      return row;
    }
  }
}
