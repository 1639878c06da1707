package dev.sluice.host.format.parameters;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lays settings over the values of a JSON or YAML file. A program passes over a key that it does
 * not know, so a new key that looks like a slip gets a warning.
 */
record DocumentMerge(Observation document, Consumer<String> warnings) {
  Observation with(Observation settings) {
    return merge(document, settings);
  }

  private Observation merge(Observation base, Observation changes) {
    Observation merged = base;
    for (String key : changes.names()) {
      merged = set(merged, key, changes.get(key));
    }
    return merged;
  }

  /** A key with dots is a path, unless the file has that very key. */
  private Observation set(Observation map, String key, @Nullable Object value) {
    if (map.containsKey(key)) {
      return map.with(key, over(map.get(key), value));
    }
    for (int dot = key.lastIndexOf('.'); dot > 0; dot = key.lastIndexOf('.', dot - 1)) {
      Object inner = map.get(key.substring(0, dot));
      if (inner instanceof Observation || inner instanceof List) {
        return map.with(key.substring(0, dot), setIn(inner, key.substring(dot + 1), value));
      }
    }
    warnOfNew(key, map);
    return map.with(key, value);
  }

  private Object setIn(@Nullable Object parent, String path, @Nullable Object value) {
    if (parent instanceof Observation map) {
      return set(map, path, value);
    }
    String[] steps = path.split("\\.", 2);
    if (!(parent instanceof List<?> list)
        || !steps[0].matches("\\d{1,9}")
        || Integer.parseInt(steps[0]) >= list.size()) {
      throw new SluiceError(
          ErrorClass.INPUT_VALIDATION,
          "cannot set \"" + path + "\" in " + Excerpts.of(parent) + "; a list's first index is 0");
    }
    List<@Nullable Object> items = new ArrayList<>(list);
    int index = Integer.parseInt(steps[0]);
    items.set(
        index,
        steps.length == 1
            ? over(items.get(index), value)
            : setIn(items.get(index), steps[1], value));
    return items;
  }

  private @Nullable Object over(@Nullable Object old, @Nullable Object value) {
    return old instanceof Observation inner && value instanceof Observation part
        ? merge(inner, part)
        : value;
  }

  private void warnOfNew(String key, Observation map) {
    Optional<String> meant =
        Names.misspelt(key, map.names())
            .or(() -> elsewhere(document, key, ""))
            .or(() -> asPath(key, map))
            .or(() -> map.names().stream().filter(name -> abbreviates(name, key)).findFirst());
    boolean dotted =
        key.contains(".") && map.names().stream().noneMatch(name -> name.contains("."));
    if (meant.isPresent() || dotted) {
      warnings.accept(
          "\""
              + key
              + "\" is added as a new key"
              + meant.map(near -> "; was \"" + near + "\" meant?").orElse(", dots and all"));
    }
  }

  /** Returns a key such as {@code z[0]} or {@code grid/nx} with dots, if it leads into a value. */
  private static Optional<String> asPath(String key, Observation map) {
    String[] steps = key.split("[\\[\\]()/:%]+");
    Object inner = steps.length > 1 ? map.get(steps[0]) : null;
    return inner instanceof Observation || inner instanceof List
        ? Optional.of(String.join(".", steps))
        : Optional.empty();
  }

  /** Whether one word is the start of the other, as with tol and tolerance. */
  private static boolean abbreviates(String one, String other) {
    return one.length() > other.length()
        ? abbreviates(other, one)
        : one.length() > 2 && other.startsWith(one) && other.matches("[a-z]+");
  }

  /** Returns the path of a key of this name at any depth. */
  private static Optional<String> elsewhere(Observation map, String key, String path) {
    if (map.containsKey(key)) {
      return Optional.of(path + key);
    }
    return map.names().stream()
        .flatMap(
            name ->
                map.get(name) instanceof Observation inner
                    ? elsewhere(inner, key, path + name + ".").stream()
                    : Stream.empty())
        .findFirst();
  }
}
