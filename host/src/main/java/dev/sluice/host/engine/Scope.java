package dev.sluice.host.engine;

import dev.sluice.host.plugin.Plugin;
import dev.sluice.protocol.Observation;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one plugin sees of a series, and where its answers go.
 *
 * <p>Namespaces and {@code mapping} are one mechanism. Every field that the plugin sees has a
 * <em>home</em> in the stored row: {@code key::plugin} if it came from the row's namespace or from
 * node config, the manifest's name if it is mapped, and otherwise itself. {@link #show} copies
 * values from their homes, hiding other plugins' fields and any plain field of the same name.
 * {@link #takeBack} sends home what the plugin changed, and restores what was hidden.
 *
 * <p>That needs to know which input a returned row belongs to. With as many rows out as in, it is
 * the one at the same position. Otherwise a row that repeats all of an input, as after a filter,
 * belongs to that input; any other stands alone, and gets back only the plain values hidden behind
 * its own fields, where its timestamp or the whole series leaves no doubt of them.
 */
final class Scope {
  private static final int MAX_INDEXED_SHAPES = 64;

  private final String suffix;
  private final Plugin plugin;
  private final Map<String, String> mapping;
  private final Observation nodeValues;
  private final Observation settings;

  Scope(String name, Plugin plugin, Observation nodeConfig, Map<String, String> mapping) {
    this.suffix = Namespaces.suffix(name);
    this.plugin = plugin;
    this.mapping = mapping;
    Observation.Builder forRows = Observation.builder();
    Observation.Builder forSettings = Observation.builder();
    for (String key : nodeConfig.names()) {
      (plugin.takesAsSetting(key) ? forSettings : forRows).put(key, nodeConfig.get(key));
    }
    this.nodeValues = forRows.build();
    this.settings = forSettings.build();
  }

  /** Returns the part of node config that the plugin takes as settings. */
  Observation settings() {
    return settings;
  }

  /** Returns {@link #settings()} with the row's own {@code setting::plugin} fields over it. */
  Observation settings(Observation row) {
    Observation merged = settings;
    for (String field : row.names()) {
      String key = ownKey(field);
      if (key != null && plugin.takesAsSetting(key)) {
        merged = merged.with(key, row.get(field));
      }
    }
    return merged;
  }

  /** Whether the plugin sees these rows just as they are. */
  boolean isTransparent(List<Observation> rows) {
    return nodeValues.isEmpty() && mapping.isEmpty() && !Namespaces.anyQualified(rows);
  }

  List<Observation> show(List<Observation> rows) {
    List<Observation> shown = new ArrayList<>(rows.size());
    Observation.Builder view = Observation.builder();
    for (Observation row : rows) {
      for (String field : row.names()) {
        if (!Namespaces.isQualified(field)) {
          view.put(field, row.get(field));
        }
      }
      view.putAll(nodeValues);
      for (String field : row.names()) {
        String key = ownKey(field);
        if (key != null && !plugin.takesAsSetting(key)) {
          view.put(key, row.get(field));
        }
      }
      shown.add(mapped(view.build(), row));
    }
    return shown;
  }

  List<Observation> takeBack(
      List<Observation> rows, List<Observation> shown, List<Observation> returned) {
    List<Observation> stored = new ArrayList<>(returned.size());
    Observation.Builder result = Observation.builder();
    Origins origins = returned.size() == rows.size() ? null : new Origins(rows, shown);
    for (int i = 0; i < returned.size(); i++) {
      Observation answer = returned.get(i);
      int input = origins == null ? i : origins.repeatedBy(answer);
      if (origins != null && input < 0) {
        storeAlone(answer, origins, result);
      } else {
        store(rows.get(input), shown.get(input), answer, result);
      }
      stored.add(result.build());
    }
    return stored;
  }

  private Observation mapped(Observation view, Observation row) {
    Observation mapped = view;
    for (Map.Entry<String, String> names : mapping.entrySet()) {
      if (view.containsKey(names.getValue()) && !isNamespaced(names.getKey(), row)) {
        mapped = mapped.with(names.getKey(), view.get(names.getValue()));
      }
    }
    return mapped;
  }

  private void store(
      Observation row, Observation shown, Observation answer, Observation.Builder result) {
    for (String field : row.names()) {
      if (Namespaces.isQualified(field) || !home(field, row).equals(field)) {
        result.put(field, row.get(field));
      } else if (answer.containsKey(field) && !isRemovedAsMapped(field, shown, answer)) {
        result.put(field, answer.get(field));
      }
    }
    for (String field : answer.names()) {
      if (!row.containsKey(field) && home(field, row).equals(field)) {
        result.put(field, answer.get(field));
      }
    }
    for (String field : answer.names()) {
      String home = home(field, row);
      if (!home.equals(field) && !holds(shown, field, answer.get(field))) {
        result.put(home, answer.get(field));
      }
    }
  }

  /** Whether the plugin removed the field under its own name for it, as Copy does to rename. */
  private boolean isRemovedAsMapped(String field, Observation shown, Observation answer) {
    for (Map.Entry<String, String> names : mapping.entrySet()) {
      if (names.getValue().equals(field)) {
        return shown.containsKey(names.getKey()) && !answer.containsKey(names.getKey());
      }
    }
    return false;
  }

  private void storeAlone(Observation answer, Origins origins, Observation.Builder result) {
    Observation known = origins.knownOf(answer);
    for (String field : answer.names()) {
      if (home(field, origins.everyField).equals(field)) {
        result.put(field, answer.get(field));
      } else if (known.containsKey(field)) {
        result.put(field, known.get(field));
      }
    }
    for (String field : answer.names()) {
      String home = home(field, origins.everyField);
      if (!home.equals(field) && !holds(nodeValues, field, answer.get(field))) {
        result.put(home, answer.get(field));
      }
    }
  }

  private String home(String field, Observation row) {
    String name = isNamespaced(field, row) ? field : mapping.getOrDefault(field, field);
    return isNamespaced(name, row) ? name + suffix : name;
  }

  private boolean isNamespaced(String key, Observation row) {
    return nodeValues.containsKey(key)
        || (row.containsKey(key + suffix) && !plugin.takesAsSetting(key));
  }

  private @Nullable String ownKey(String field) {
    return field.length() > suffix.length() && field.endsWith(suffix)
        ? field.substring(0, field.length() - suffix.length())
        : null;
  }

  private static boolean holds(Observation row, String field, @Nullable Object value) {
    return row.containsKey(field) && Objects.equals(row.get(field), value);
  }

  /** Traces returned rows to inputs when their positions do not. */
  private static final class Origins {
    /** Has a field for every name in the series. */
    final Observation everyField;

    private final Map<List<String>, Map<List<@Nullable Object>, Deque<Integer>>> byValues =
        new LinkedHashMap<>();
    private final Map<Object, Observation> byTimestamp = new HashMap<>();
    private Observation common = Observation.EMPTY;

    Origins(List<Observation> rows, List<Observation> shown) {
      Set<String> names = new HashSet<>();
      Observation.Builder every = Observation.builder();
      for (int i = 0; i < rows.size(); i++) {
        Observation row = rows.get(i);
        row.names().stream().filter(names::add).forEach(name -> every.put(name, null));
        common = i == 0 ? row : agreed(common, row);
        Object timestamp = row.get("timestamp");
        if (timestamp != null) {
          byTimestamp.merge(timestamp, row, Origins::agreed);
        }
        List<String> shape = shown.get(i).names();
        if (byValues.size() < MAX_INDEXED_SHAPES || byValues.containsKey(shape)) {
          byValues
              .computeIfAbsent(shape, unused -> new HashMap<>())
              .computeIfAbsent(values(shown.get(i), shape), unused -> new ArrayDeque<>(1))
              .add(i);
        }
      }
      everyField = every.build();
    }

    /** Returns the input that {@code answer} repeats whole, or -1. Twins are taken in turn. */
    int repeatedBy(Observation answer) {
      Deque<Integer> best = null;
      int widest = 0;
      for (var shape : byValues.entrySet()) {
        Deque<Integer> inputs = shape.getValue().get(values(answer, shape.getKey()));
        if (inputs != null && shape.getKey().size() > widest) {
          best = inputs;
          widest = shape.getKey().size();
        }
      }
      return best == null ? -1 : best.size() > 1 ? best.remove() : best.element();
    }

    /** Returns the fields on which all the inputs that {@code answer} may stem from agree. */
    Observation knownOf(Observation answer) {
      return byTimestamp.getOrDefault(answer.get("timestamp"), common);
    }

    private static Observation agreed(Observation left, Observation right) {
      Observation agreed = left;
      for (String field : left.names()) {
        if (!holds(right, field, left.get(field))) {
          agreed = agreed.without(field);
        }
      }
      return agreed;
    }

    private static List<@Nullable Object> values(Observation row, List<String> names) {
      List<@Nullable Object> values = new ArrayList<>(names.size());
      names.forEach(name -> values.add(row.get(name)));
      return values;
    }
  }
}
