package dev.sluice.host.format.parameters;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.format.FileFormat;
import dev.sluice.host.format.fortran.LineIndex;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.codec.SyntaxException;
import dev.sluice.protocol.codec.Yaml;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.MappingStartEvent;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/**
 * Sets values in a YAML or JSON file by replacing their text alone. Maps merge key by key, a list
 * of the same length changes item by item, and all else is replaced whole. The result is read back,
 * and refused unless just those values changed.
 */
final class DocumentPatcher {
  /** Where a value is written. A key's span is that of its text, without the colon. */
  private record Span(
      int start,
      int end,
      boolean isMap,
      boolean isBlock,
      Map<String, Entry> entries,
      List<Span> items) {}

  private record Entry(Span key, Span value) {}

  private record Edit(int start, int end, String text) {}

  private final String text;
  private final boolean json;
  private final boolean byItem;
  private final List<Edit> edits = new ArrayList<>();

  private DocumentPatcher(String text, boolean json, boolean byItem) {
    this.text = text;
    this.json = json;
    this.byItem = byItem;
  }

  static String patch(
      String name,
      String text,
      FileFormat format,
      Observation settings,
      Consumer<String> warnings) {
    boolean json = format == FileFormat.JSON;
    Object original;
    try {
      original = Yaml.read(text);
    } catch (SyntaxException e) {
      throw new SluiceError(ErrorClass.READ_FILE, name + ": line " + e.line() + ": " + e.problem());
    }
    if (original == null) {
      String fresh = json ? spellLines(settings) : Yaml.toText(settings);
      return LineIndex.terminated(text) + fresh.replace("\n", LineIndex.ending(text));
    }
    if (!(original instanceof Observation map)) {
      throw new SluiceError(
          ErrorClass.READ_FILE,
          name + ": \"set\" needs a map of keys, but found " + Excerpts.of(original));
    }
    Observation wanted = new DocumentMerge(map, warnings).with(settings);
    // A list whose items share an anchor can only be replaced whole.
    return new DocumentPatcher(text, json, true)
        .checked(map, wanted)
        .or(() -> new DocumentPatcher(text, json, false).checked(map, wanted))
        .orElseThrow(() -> cannotPatch(settings));
  }

  private Optional<String> checked(Observation before, Observation after) {
    try {
      return Optional.of(apply(before, after)).filter(patched -> after.equals(Yaml.read(patched)));
    } catch (SyntaxException | YamlEngineException spoilt) {
      return Optional.empty();
    }
  }

  private String apply(Observation before, Observation after) {
    // The parser counts code points, and JSON may be indented with tabs.
    StringBuilder plain = new StringBuilder(text);
    for (int i = 0; i < plain.length(); i++) {
      char c = plain.charAt(i);
      plain.setCharAt(i, Character.isSurrogate(c) ? '?' : json && c == '\t' ? ' ' : c);
    }
    LoadSettings limits = LoadSettings.builder().setCodePointLimit(Integer.MAX_VALUE).build();
    Iterator<Event> events = new Parse(limits).parseString(plain.toString()).iterator();
    Event first = events.next();
    while (!(first instanceof NodeEvent)) {
      first = events.next();
    }
    edit(span(first, events), before, after);
    StringBuilder edited = new StringBuilder(text);
    // Edits were made outermost last, and those at one offset must stay in that order.
    Collections.reverse(edits);
    edits.sort((a, b) -> Integer.compare(b.start(), a.start()));
    edits.forEach(edit -> edited.replace(edit.start(), edit.end(), edit.text()));
    return edited.toString();
  }

  private Span span(Event event, Iterator<Event> events) {
    int start = offset(event.getStartMark());
    int end = offset(event.getEndMark());
    Map<String, Entry> entries = new LinkedHashMap<>();
    List<Span> items = new ArrayList<>();
    if (!(event instanceof CollectionStartEvent collection)) {
      while (end > start && Character.isWhitespace(text.charAt(end - 1))) {
        end--;
      }
      return new Span(start, end, false, false, entries, items);
    }
    Event next = events.next();
    for (; !(next instanceof CollectionEndEvent); next = events.next()) {
      Span item = span(next, events);
      end = item.end();
      if (event instanceof MappingStartEvent) {
        Span value = span(events.next(), events);
        entries.put(next instanceof ScalarEvent key ? key.getValue() : "", new Entry(item, value));
        end = value.end();
      } else {
        items.add(item);
      }
    }
    end = collection.isFlow() ? offset(next.getEndMark()) : end;
    return new Span(
        start, end, event instanceof MappingStartEvent, !collection.isFlow(), entries, items);
  }

  private void edit(Span map, Observation before, Observation after) {
    List<String> added = new ArrayList<>();
    for (String key : after.names()) {
      Object value = after.get(key);
      Entry entry = map.entries().get(key);
      if (before.containsKey(key) && Objects.equals(before.get(key), value)) {
        continue;
      }
      if (entry == null) {
        added.add(spell(key) + ": " + spell(value));
      } else if (!editWithin(entry.value(), before.get(key), value)) {
        Span old = entry.value();
        edits.add(
            old.isBlock() || old.start() == old.end()
                ? new Edit(entry.key().end(), old.end(), ": " + spell(value))
                : new Edit(old.start(), old.end(), spell(value)));
      }
    }
    if (!added.isEmpty()) {
      add(map, added);
    }
  }

  /** Changes the parts of a map or a list that loses none, and returns whether it was one. */
  private boolean editWithin(Span span, @Nullable Object before, @Nullable Object after) {
    if (span.isMap()
        && before instanceof Observation old
        && after instanceof Observation map
        && map.names().containsAll(old.names())) {
      edit(span, old, map);
      return true;
    }
    if (!(byItem && before instanceof List<?> old && after instanceof List<?> list)
        || list.size() != old.size()
        || list.size() != span.items().size()) {
      return false;
    }
    for (int i = 0; i < list.size(); i++) {
      Span item = span.items().get(i);
      if (!Objects.equals(old.get(i), list.get(i)) && !editWithin(item, old.get(i), list.get(i))) {
        String gap = item.start() == item.end() ? " " : "";
        edits.add(new Edit(item.start(), item.end(), gap + spell(list.get(i))));
      }
    }
    return true;
  }

  private void add(Span map, List<String> added) {
    if (map.entries().isEmpty()) {
      edits.add(new Edit(map.end() - 1, map.end() - 1, String.join(", ", added)));
      return;
    }
    Entry last = new ArrayList<>(map.entries().values()).get(map.entries().size() - 1);
    String margin = LineIndex.before(text, last.key().start());
    // The first key of a list's item stands behind its dash.
    margin = map.isBlock() ? " ".repeat(margin.length()) : margin;
    String gap = margin.isBlank() ? LineIndex.ending(text) + margin : " ";
    String separator = map.isBlock() ? gap : "," + gap;
    int at = map.isBlock() ? LineIndex.end(text, last.value().end()) : last.value().end();
    edits.add(new Edit(at, at, separator + String.join(separator, added)));
  }

  private String spell(@Nullable Object value) {
    boolean word = !json && value instanceof String name && name.matches("[A-Za-z_][\\w./-]*");
    if (word) {
      return Yaml.toText(value).strip();
    } else if (value instanceof List<?> list) {
      return list.stream().map(this::spell).collect(Collectors.joining(", ", "[", "]"));
    } else if (value instanceof Observation map) {
      return map.names().stream()
          .map(key -> spell(key) + ": " + spell(map.get(key)))
          .collect(Collectors.joining(", ", "{", "}"));
    }
    return Json.toText(value);
  }

  private static String spellLines(Observation settings) {
    DocumentPatcher speller = new DocumentPatcher("", true, false);
    return settings.names().stream()
        .map(key -> "  " + speller.spell(key) + ": " + speller.spell(settings.get(key)))
        .collect(Collectors.joining(",\n", "{\n", "\n}\n"));
  }

  private static int offset(Optional<Mark> mark) {
    return mark.orElseThrow().getIndex();
  }

  private static SluiceError cannotPatch(Observation settings) {
    return new SluiceError(
        ErrorClass.INPUT_VALIDATION,
        "cannot set "
            + String.join(", ", settings.names())
            + " without changing other values, such as those that share an anchor; use a template");
  }
}
