package dev.sluice.host.result;

import dev.sluice.host.text.Timestamps;
import dev.sluice.protocol.Observation;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Fills the placeholders {@code {name}}, {@code {start}} and {@code {end}} of a file's name. */
public final class OutputName {
  private final TreeSet<Instant> bounds = new TreeSet<>();

  private OutputName() {}

  /** The dates are the first and the last day, in UTC, that any observation covers. */
  public static String fill(String pattern, Observation document) {
    String name = pattern;
    if (name.contains("{start}") || name.contains("{end}")) {
      OutputName span = new OutputName();
      span.visit(document.get(ResultDocument.rootKey(document)));
      boolean undated = span.bounds.isEmpty();
      name =
          name.replace("{start}", undated ? "undated" : day(span.bounds.first()))
              .replace("{end}", undated ? "undated" : day(span.bounds.last()));
    }
    if (name.contains("{name}")) {
      // The name is the manifest author's text, and must not choose the folder.
      String safe =
          String.valueOf(Optional.ofNullable(document.get("name")).orElse(""))
              .replaceAll("[^\\p{L}\\p{N}_]+", "-")
              .replaceAll("^-|-$", "");
      name = name.replace("{name}", safe.isEmpty() ? "unnamed" : safe);
    }
    return name;
  }

  private void visit(@Nullable Object value) {
    if (value instanceof List<?> list) {
      list.forEach(this::visit);
    } else if (value instanceof Observation map) {
      Optional<Instant> start = Timestamps.of(map.get("timestamp"));
      if (start.isEmpty()) {
        map.values().forEach(this::visit);
        return;
      }
      double seconds = map.get("duration") instanceof Number number ? number.doubleValue() : 0;
      bounds.add(start.get());
      bounds.add(start.get().plusMillis(Math.max(0, Math.round(seconds * 1000) - 1)));
      while (bounds.size() > 2) {
        bounds.remove(bounds.higher(bounds.first()));
      }
    }
  }

  private static String day(Instant instant) {
    return instant.atOffset(ZoneOffset.UTC).toLocalDate().toString();
  }
}
