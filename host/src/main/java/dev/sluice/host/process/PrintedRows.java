package dev.sluice.host.process;

import dev.sluice.host.text.Arithmetic;
import dev.sluice.host.text.Timestamps;
import dev.sluice.protocol.Format;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Csv;
import dev.sluice.protocol.codec.Scalars;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Joins what a program printed to what it was sent.
 *
 * <p>A program that echoes a value may respell it: a timestamp in another style, 5.0 as 5, or the
 * text {@code 1e3} without the quotes that YAML 1.2 needs. Each value is therefore reduced to its
 * {@link #meaning}; where that of a printed value is that of the value sent, the one sent is kept.
 */
public final class PrintedRows {
  /** Numbers in YAML 1.2 that 1.1 writers, PyYAML for one, take for text and leave unquoted. */
  private static final Pattern NUMBER_ONLY_IN_YAML_1_2 =
      Pattern.compile(
          "[-+]?(0o[0-7]+|0[0-9]*[89][0-9]*|[0-9]+[eE][-+]?[0-9]+|[0-9]*\\.[0-9]*[eE][0-9]+)"
              + "|[-+]\\.[0-9]+([eE][-+]?[0-9]+)?");

  private final Format format;
  private final Observation.Builder builder = Observation.builder();

  private PrintedRows(Format format) {
    this.format = format;
  }

  /** With as many rows out as in, merges each onto its input. Otherwise they stand alone. */
  public static List<Observation> merge(
      List<Observation> sent, List<Observation> printed, Format format) {
    PrintedRows rows = new PrintedRows(format);
    return sent.size() == printed.size() ? rows.merged(sent, printed) : rows.alone(sent, printed);
  }

  private List<Observation> merged(List<Observation> sent, List<Observation> printed) {
    // CSV gives every row a cell in every column, whether the row had that field or not.
    Set<String> padded = format == Format.CSV ? Csv.columns(sent) : Set.of();
    List<Observation> merged = new ArrayList<>(sent.size());
    for (int i = 0; i < sent.size(); i++) {
      Observation input = sent.get(i);
      Observation output = printed.get(i);
      for (int field = 0; field < output.size(); field++) {
        String name = output.names().get(field);
        Object value = output.valueAt(field);
        if (input.containsKey(name)) {
          builder.put(name, restore(input.get(name), value));
        } else if (value != null || !padded.contains(name)) {
          builder.put(name, value);
        }
      }
      merged.add(input.withAll(builder.build()));
    }
    return merged;
  }

  /** With no input of its own, a value is compared with all that were sent in its field. */
  private List<Observation> alone(List<Observation> sent, List<Observation> printed) {
    Map<String, Map<Object, Object>> spellings = new HashMap<>();
    List<Observation> restored = new ArrayList<>(printed.size());
    for (Observation row : printed) {
      for (String name : row.names()) {
        Object value = row.get(name);
        Map<Object, Object> known =
            spellings.computeIfAbsent(name, field -> spellings(sent, field));
        builder.put(
            name,
            value == null || known.isEmpty() || known.containsKey(new Exactly(value))
                ? value
                : known.getOrDefault(meaning(value), value));
      }
      restored.add(builder.build());
    }
    return restored;
  }

  /** Marks a value that was sent in just this spelling. */
  private record Exactly(Object value) {}

  private Map<Object, Object> spellings(List<Observation> sent, String field) {
    Map<Object, Object> spellings = new HashMap<>();
    for (Observation row : sent) {
      Object value = row.get(field);
      if (value != null && spellings.put(new Exactly(value), value) == null) {
        spellings.putIfAbsent(meaning(value), value);
      }
    }
    return spellings;
  }

  private @Nullable Object restore(@Nullable Object sent, @Nullable Object printed) {
    if (Objects.equals(sent, printed)) {
      return sent;
    }
    if (sent instanceof Observation before && printed instanceof Observation after) {
      Observation.Builder nested = Observation.builder();
      after.forEach(
          (key, value) ->
              nested.put(key, before.containsKey(key) ? restore(before.get(key), value) : value));
      return nested.build();
    }
    if (sent instanceof List<?> before
        && printed instanceof List<?> after
        && before.size() == after.size()) {
      List<@Nullable Object> items = new ArrayList<>();
      after.forEach(item -> items.add(restore(before.get(items.size()), item)));
      return items;
    }
    // Python's print() spells null so.
    boolean echo =
        sent == null ? "None".equals(printed) : Objects.equals(meaning(sent), meaning(printed));
    return echo ? sent : printed;
  }

  private @Nullable Object meaning(@Nullable Object value) {
    Object meaning = value;
    if (format == Format.CSV && !(value instanceof Number)) {
      meaning = Scalars.fromCell(Csv.cell(value));
    } else if (value instanceof String text && NUMBER_ONLY_IN_YAML_1_2.matcher(text).matches()) {
      meaning = format == Format.YAML ? Scalars.fromYaml(text) : text;
    }
    if (meaning instanceof String text) {
      Optional<Instant> instant = Timestamps.parse(text);
      return instant.isPresent() ? instant.get() : text;
    }
    return meaning instanceof Double number ? Arithmetic.of(number) : meaning;
  }
}
