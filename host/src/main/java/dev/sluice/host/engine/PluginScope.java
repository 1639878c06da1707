package dev.sluice.host.engine;

import dev.sluice.ProcessExecutionError;
import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.SluiceError;
import dev.sluice.host.columns.RowLists;
import dev.sluice.host.plan.Component;
import dev.sluice.host.plan.PluginSet;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.Plugin;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.host.text.Names;
import dev.sluice.host.text.RowError;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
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
 * <p>A returned row gets those from the input that its batch names. One with no input gets what the
 * whole series leaves no doubt of: the plain values hidden behind its own fields and, if it has the
 * inputs' shape, their namespaces.
 *
 * <p>A field such as {@code aws::region} may be data. If no plugin has that name, a step that names
 * the field, in its settings or under {@code send}, sees it as it sees a plain one.
 */
final class PluginScope {
  private final String name;
  private final Set<String> pluginNames;
  private final Set<String> named;
  private final String suffix;
  private final Plugin plugin;
  private final Map<String, String> mapping;
  private final Observation nodeValues;
  private final Observation settings;

  /** The fields that its settings name. As in IF, a mapped one never stands in for its source. */
  private final Set<String> configured = new HashSet<>();

  PluginScope(PluginSet plugins, String name, Component component) {
    PluginDefinition definition = plugins.definition(name);
    Observation nodeConfig = component.nodeConfig(name);
    this.name = name;
    this.pluginNames = plugins.names();
    this.suffix = Namespaces.suffix(name);
    this.plugin = plugins.get(name);
    this.mapping = definition.mapping();
    Observation.Builder forRows = Observation.builder();
    Observation.Builder forSettings = Observation.builder();
    for (String key : nodeConfig.names()) {
      (plugin.takesAsSetting(key) ? forSettings : forRows).put(key, nodeConfig.get(key));
    }
    this.nodeValues = forRows.build();
    this.settings = forSettings.build();
    this.named = plugin.step(settings).reads();
    if (!mapping.isEmpty()) {
      configured.addAll(named);
      configured.removeAll(plugin.metadata().inputs().keySet());
      configured.remove("duration");
      addTexts(definition.config().values().withAll(settings), configured);
    }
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

  /** Whether the plugin sees rows that have no namespaced field just as they are. */
  boolean isTransparent() {
    return nodeValues.isEmpty() && mapping.isEmpty();
  }

  List<Observation> show(List<Observation> rows) {
    List<Observation> shown = new ArrayList<>(rows.size());
    Observation.Builder view = Observation.builder();
    for (Observation row : rows) {
      for (String field : row.names()) {
        if (!isHidden(field)) {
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

  /**
   * Returns what stores each batch that a step returns for {@code rows}.
   *
   * @param lost is told each namespaced field that some returned row could not be given
   */
  UnaryOperator<Batch> takeBack(
      List<Observation> rows, List<Observation> shown, Consumer<String> lost) {
    CommonFields[] common = new CommonFields[1];
    return answers -> {
      List<Observation> stored = new ArrayList<>(answers.size());
      Observation.Builder result = Observation.builder();
      for (Observation answer : answers.rows()) {
        int input = answers.inputOf(stored.size());
        if (input != Batch.NO_INPUT) {
          store(rows.get(input), shown.get(input), answer, result);
        } else {
          common[0] = common[0] != null ? common[0] : new CommonFields(rows, shown);
          storeAlone(answer, common[0], result, lost);
        }
        stored.add(result.build());
      }
      return answers.withRows(stored);
    };
  }

  /** Returns the fields that it is not shown, though they are for no plugin of the manifest. */
  List<String> hiddenData(List<String> fields) {
    return fields.stream()
        .filter(field -> isHidden(field) && !pluginNames.contains(Namespaces.owner(field)))
        .toList();
  }

  /** Returns a program's own output, unless it would set what another plugin is given. */
  Batch checkOwnNamespace(Batch output) {
    for (String field : RowLists.fields(output.rows())) {
      String owner = Namespaces.owner(field);
      if (!owner.equals(name) && pluginNames.contains(owner)) {
        throw new ProcessExecutionError(
            name,
            Reason.UNREADABLE_OUTPUT,
            OptionalInt.empty(),
            "",
            "plugin \""
                + name
                + "\" printed \""
                + field
                + "\", which is in the namespace of plugin \""
                + owner
                + "\"",
            Map.of(
                "hint",
                "print a plain field; \"mapping\" on that plugin, or a Copy step, can pass it on"));
      }
    }
    return output;
  }

  private boolean isHidden(String field) {
    return Namespaces.isQualified(field)
        && (!named.contains(field) || pluginNames.contains(Namespaces.owner(field)));
  }

  private Observation mapped(Observation view, Observation row) {
    Observation mapped = view;
    for (Map.Entry<String, String> names : mapping.entrySet()) {
      if (isNamespaced(names.getKey(), row)) {
        continue;
      }
      if (view.containsKey(names.getValue())) {
        mapped = mapped.with(names.getKey(), view.get(names.getValue()));
      } else if (configured.contains(names.getKey())) {
        mapped = mapped.without(names.getKey());
      }
    }
    return mapped;
  }

  /** Gives the manifest's name in an error about a mapped field that the plugin was not shown. */
  SluiceError explained(SluiceError error, List<Observation> shown) {
    if (error instanceof RowError missing && mapping.containsKey(missing.field())) {
      String own = missing.field();
      String theirs = Objects.requireNonNull(mapping.get(own));
      for (Observation row : shown) {
        if (!row.containsKey(own)) {
          return missing.reworded(
              "\""
                  + theirs
                  + "\", the mapping of \""
                  + own
                  + "\", is missing"
                  + Names.hint(theirs, row.names()));
        }
      }
    }
    return error;
  }

  private static void addTexts(@Nullable Object value, Set<String> texts) {
    if (value instanceof String text) {
      texts.add(text);
    } else if (value instanceof List<?> list) {
      list.forEach(item -> addTexts(item, texts));
    } else if (value instanceof Observation map) {
      map.values().forEach(item -> addTexts(item, texts));
    }
  }

  private void store(
      Observation row, Observation shown, Observation answer, Observation.Builder result) {
    for (String field : row.names()) {
      if (isHidden(field) || !home(field, row).equals(field)) {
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

  private void storeAlone(
      Observation answer, CommonFields common, Observation.Builder result, Consumer<String> lost) {
    Observation known = common.agreed();
    Observation every = common.everyField();
    for (String field : answer.names()) {
      if (home(field, every).equals(field)) {
        result.put(field, answer.get(field));
      } else if (known.containsKey(field)) {
        result.put(field, known.get(field));
      }
    }
    for (String field : common.isContinuedBy(answer) ? every.names() : List.<String>of()) {
      if (isHidden(field) && known.containsKey(field)) {
        result.put(field, known.get(field));
      } else if (isHidden(field) && ownKey(field) == null) {
        lost.accept(field);
      }
    }
    for (String field : answer.names()) {
      String home = home(field, every);
      if (!home.equals(field) && !holds(nodeValues, field, answer.get(field))) {
        result.put(home, answer.get(field));
      }
    }
  }

  private String home(String field, Observation row) {
    String mapped = isNamespaced(field, row) ? field : mapping.getOrDefault(field, field);
    return isNamespaced(mapped, row) ? mapped + suffix : mapped;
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
}
