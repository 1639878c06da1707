package dev.sluice.host.conform;

import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Compares rows, and puts the first difference into words. */
final class RowDiff {
  /** For figures that a person wrote down. */
  static final double GOLDEN_TOLERANCE = 1e-9;

  private RowDiff() {}

  /** Compares the fields that {@code expected} lists. */
  static Optional<String> ofListed(
      List<Observation> expected, List<Observation> found, double tolerance) {
    return first(expected, found, tolerance, (row, index) -> row.keySet());
  }

  /** Compares all fields but the ignored. */
  static Optional<String> ofAll(
      List<Observation> expected, List<Observation> found, Set<String> ignored) {
    return first(
        expected,
        found,
        0,
        (row, index) -> {
          Set<String> names = new LinkedHashSet<>(row.names());
          names.addAll(found.get(index).names());
          names.removeAll(ignored);
          return names;
        });
  }

  /** Returns the fields that differ between two runs with as many rows. */
  static Set<String> unsteadyFields(List<Observation> first, List<Observation> second) {
    Set<String> fields = new HashSet<>();
    for (int i = 0; i < first.size(); i++) {
      for (String name : first.get(i).names()) {
        if (!same(first.get(i).get(name), second.get(i).get(name), 0)) {
          fields.add(name);
        }
      }
    }
    return fields;
  }

  static boolean same(@Nullable Object expected, @Nullable Object found, double tolerance) {
    if (Objects.equals(expected, found)) {
      return true;
    } else if (expected instanceof Number a && found instanceof Number b) {
      return Double.isFinite(a.doubleValue())
          && Double.isFinite(b.doubleValue())
          && isNear(a, b, tolerance);
    } else if (expected instanceof List<?> a && found instanceof List<?> b) {
      return a.size() == b.size()
          && IntStream.range(0, a.size()).allMatch(i -> same(a.get(i), b.get(i), tolerance));
    }
    return expected instanceof Observation a
        && found instanceof Observation b
        && a.keySet().equals(b.keySet())
        && a.names().stream().allMatch(name -> same(a.get(name), b.get(name), tolerance));
  }

  private static boolean isNear(Number expected, Number found, double tolerance) {
    BigDecimal wanted = exact(expected);
    BigDecimal allowed = wanted.abs().multiply(BigDecimal.valueOf(tolerance));
    return wanted.subtract(exact(found)).abs().compareTo(allowed) <= 0;
  }

  private static BigDecimal exact(Number number) {
    return number instanceof Double value
        ? new BigDecimal(value.doubleValue())
        : new BigDecimal(number.toString());
  }

  private static Optional<String> first(
      List<Observation> expected,
      List<Observation> found,
      double tolerance,
      BiFunction<Observation, Integer, Set<String>> fields) {
    if (expected.size() != found.size()) {
      return Optional.of(
          "gave " + Excerpts.count(found.size(), "row") + " in place of " + expected.size());
    }
    for (int i = 0; i < expected.size(); i++) {
      Observation wanted = expected.get(i);
      Observation row = found.get(i);
      for (String name : fields.apply(wanted, i)) {
        if (wanted.containsKey(name) != row.containsKey(name)
            || !same(wanted.get(name), row.get(name), tolerance)) {
          return Optional.of(mismatch(wanted, row, name, i));
        }
      }
    }
    return Optional.empty();
  }

  static String mismatch(Observation wanted, Observation found, String name, int index) {
    return "gave %s in place of %s for \"%s\" in row %s"
        .formatted(show(found, name), show(wanted, name), name, index + 1);
  }

  static String show(Observation row, String name) {
    return row.containsKey(name) ? Json.toText(row.get(name)) : "nothing";
  }
}
