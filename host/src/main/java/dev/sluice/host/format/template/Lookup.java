package dev.sluice.host.format.template;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.codec.Scalars;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The inside of a placeholder: a field's name or quoted text, then filters after bars.
 *
 * @param fallback stands in for a field that is missing or null
 */
record Lookup(
    String name, boolean quoted, @Nullable Object fallback, List<Filters.Filter> filters) {

  /** Throws {@link IllegalArgumentException} with what is wrong. */
  static Lookup parse(String written) {
    List<String> pieces = splitAtBars(written);
    if (pieces.get(0).isEmpty()) {
      throw new IllegalArgumentException("the field's name is missing");
    }
    Object fallback = null;
    List<Filters.Filter> filters = new ArrayList<>();
    for (String piece : pieces.subList(1, pieces.size())) {
      String[] words = piece.split("\\s+", 2);
      String argument = words.length < 2 ? null : words[1];
      if (!words[0].equals("default")) {
        filters.add(Filters.named(words[0], argument == null ? null : unquote(argument)));
      } else if (argument == null || !filters.isEmpty()) {
        throw new IllegalArgumentException("default comes first and takes a value: | default 0");
      } else {
        fallback = isQuoted(argument) ? unquote(argument) : Scalars.fromYaml(argument);
      }
    }
    return new Lookup(unquote(pieces.get(0)), isQuoted(pieces.get(0)), fallback, filters);
  }

  Object require(Bindings scope) {
    Object value = quoted ? name : scope.find(name);
    if (value == null && fallback == null) {
      throw missing(scope);
    }
    value = value != null ? value : Objects.requireNonNull(fallback);
    try {
      for (Filters.Filter filter : filters) {
        value =
            filter.apply(
                value, warning -> scope.warnings().accept("in {{" + name + "}}, " + warning));
      }
    } catch (IllegalArgumentException e) {
      throw wrong(String.valueOf(e.getMessage()));
    }
    return value;
  }

  String text(Bindings scope) {
    Object value = require(scope);
    if (value instanceof List || value instanceof Map) {
      throw wrong("it is " + Excerpts.of(value) + "; use {{#each " + name + "}}, | join or | json");
    } else if (value instanceof Double real && !Double.isFinite(real)) {
      throw wrong("it is " + real);
    }
    return Template.spell(value);
  }

  /** False, zero, null and empty text or lists do not hold. A missing field is still an error. */
  boolean holds(Bindings scope) {
    if (fallback == null && scope.find(name) == null && scope.names().contains(name)) {
      return false;
    }
    Object value = require(scope);
    return !(value.equals(false)
        || value.equals("")
        || (value instanceof Number number && number.doubleValue() == 0)
        || (value instanceof List<?> list && list.isEmpty()));
  }

  SluiceError wrong(String problem) {
    return new SluiceError(
        ErrorClass.INPUT_VALIDATION, "cannot fill in {{" + name + "}}: " + problem);
  }

  private SluiceError missing(Bindings scope) {
    String problem =
        scope.names().contains(name)
            ? "the field is null; give it a value, or add | default VALUE"
            : "the row has no such field" + Names.hint(name, scope.names());
    return new SluiceError(
        ErrorClass.MISSING_INPUT_DATA, "cannot fill in {{" + name + "}}: " + problem);
  }

  private static List<String> splitAtBars(String written) {
    List<String> pieces = new ArrayList<>();
    int start = 0;
    for (int bar; (bar = TemplateParser.findUnquoted(written, "|", start)) >= 0; start = bar + 1) {
      pieces.add(written.substring(start, bar).strip());
    }
    pieces.add(written.substring(start).strip());
    return pieces;
  }

  private static boolean isQuoted(String text) {
    return text.length() > 1
        && (text.charAt(0) == '"' || text.charAt(0) == '\'')
        && text.indexOf(text.charAt(0), 1) == text.length() - 1;
  }

  private static String unquote(String text) {
    return isQuoted(text) ? text.substring(1, text.length() - 1) : text;
  }
}
