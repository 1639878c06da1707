package dev.sluice.host.text;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations such as {@code 1h30m}, and sizes such as {@code 4MB}. */
public final class Quantities {
  private static final Pattern TERM =
      Pattern.compile("\\G\\s*(\\d{1,18}(?:\\.\\d{1,18})?)\\s*([a-z]*)");

  private static final Map<String, Long> MILLISECONDS =
      Map.ofEntries(
          Map.entry("", 1000L),
          Map.entry("ms", 1L),
          Map.entry("s", 1000L),
          Map.entry("sec", 1000L),
          Map.entry("m", 60_000L),
          Map.entry("min", 60_000L),
          Map.entry("h", 3_600_000L),
          Map.entry("d", 86_400_000L));

  private static final Map<String, Long> BYTES =
      Map.ofEntries(
          Map.entry("", 1L),
          Map.entry("b", 1L),
          Map.entry("kb", 1000L),
          Map.entry("mb", 1_000_000L),
          Map.entry("gb", 1_000_000_000L),
          Map.entry("tb", 1_000_000_000_000L),
          Map.entry("kib", 1L << 10),
          Map.entry("mib", 1L << 20),
          Map.entry("gib", 1L << 30),
          Map.entry("tib", 1L << 40));

  /** Some 290 years, so that any duration fits a long count of nanoseconds. */
  private static final long MAX_MILLISECONDS = Long.MAX_VALUE / 1_000_000;

  private Quantities() {}

  /** Parses a positive duration. A bare number is seconds. */
  public static Optional<Duration> duration(String text) {
    return total(text, MILLISECONDS, MAX_MILLISECONDS).map(Duration::ofMillis);
  }

  /** Parses a positive size. A bare number is bytes. */
  public static Optional<Long> bytes(String text) {
    return total(text, BYTES, Long.MAX_VALUE);
  }

  public static String describe(Duration duration) {
    long milliseconds = duration.toMillis();
    for (String unit : new String[] {"d", "h", "m", "s"}) {
      long size = MILLISECONDS.getOrDefault(unit, 1L);
      if (milliseconds > 0 && milliseconds % size == 0) {
        return milliseconds / size + unit;
      }
    }
    return milliseconds + "ms";
  }

  public static String describeBytes(long bytes) {
    for (String unit : new String[] {"TB", "GB", "GiB", "MB", "MiB", "kB", "KiB"}) {
      long size = BYTES.getOrDefault(unit.toLowerCase(Locale.ROOT), 1L);
      if (bytes > 0 && bytes % size == 0) {
        return bytes / size + unit;
      }
    }
    return bytes + " bytes";
  }

  private static Optional<Long> total(String written, Map<String, Long> units, long most) {
    String text = written.strip().toLowerCase(Locale.ROOT);
    Matcher term = TERM.matcher(text);
    BigDecimal total = BigDecimal.ZERO;
    for (int at = 0; at < text.length(); at = term.end()) {
      Long size = term.find() ? units.get(term.group(2)) : null;
      // In "1h30" the last unit would be a guess.
      if (size == null || (term.group(2).isEmpty() && term.group().length() < text.length())) {
        return Optional.empty();
      }
      total = total.add(new BigDecimal(term.group(1)).multiply(BigDecimal.valueOf(size)));
    }
    return total.signum() == 0 || total.compareTo(BigDecimal.valueOf(most)) > 0
        ? Optional.empty()
        : Optional.of(total.setScale(0, RoundingMode.CEILING).longValue());
  }
}
