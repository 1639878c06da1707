package dev.sluice.host.builtin;

import dev.sluice.ErrorClass;
import dev.sluice.host.config.Section;
import dev.sluice.host.text.Arithmetic;
import dev.sluice.host.text.Timestamps;
import java.time.Instant;
import java.util.Optional;

/** Times and spans as whole microseconds, which add up exactly over any number of rows. */
final class Timeline {
  static final long SECOND = 1_000_000;
  static final long MAX_ROWS = 10_000_000;

  /** Some 30,000 years, so that no sum of a time and a span overflows. */
  static final double MAX_SECONDS = 1e12;

  private Timeline() {}

  static long of(Instant instant) {
    return instant.getEpochSecond() * SECOND + instant.getNano() / 1000;
  }

  static long span(double seconds) {
    return Math.round(seconds * SECOND);
  }

  static Number seconds(long span) {
    return Arithmetic.of((double) span / SECOND);
  }

  static String format(long time) {
    return Timestamps.format(Instant.ofEpochSecond(time / SECOND, time % SECOND * 1000));
  }

  /** Returns how many steps it takes to cover a span. */
  static long steps(long span, long step) {
    return span <= 0 ? 0 : (span - 1) / step + 1;
  }

  /** Reads a required setting that is a time. */
  static Optional<Long> time(Section settings, String key) {
    settings.require(key);
    return settings
        .read(key, Timestamps.EXPECTED, value -> Timestamps.of(value).orElse(null))
        .map(Timeline::of);
  }

  /** Reads a required setting that is a positive number of seconds. */
  static Optional<Long> span(Section settings, String key) {
    settings.require(key);
    Optional<Double> seconds = settings.number(key).map(Number::doubleValue);
    if (seconds.isPresent() && !(span(seconds.get()) > 0 && seconds.get() <= MAX_SECONDS)) {
      settings.expected(key, "a number of seconds, from 0.000001 to 1e12");
      return Optional.empty();
    }
    return seconds.map(Timeline::span);
  }

  /** Reports a setting that would make more rows than the limit. */
  static void checkRows(Section settings, String key, double rows) {
    if (rows > MAX_ROWS) {
      String message =
          "this would make %s rows, past the limit of %s; make \"%s\" longer, or the period shorter"
              .formatted((long) rows, MAX_ROWS, key);
      settings.reportingAs(ErrorClass.LIMIT).error(key, message);
    }
  }
}
