package dev.sluice.protocol.codec;

import java.io.StringReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonToken;

/**
 * The line and column of each key and list item of a YAML or JSON document. Values do not carry
 * positions, which would double their memory; an outline is made only when an error needs one.
 */
public final class Outline {
  private final int line;
  private final int column;
  private final Map<Object, Outline> children;

  private Outline(int line, int column, Map<Object, Outline> children) {
    this.line = line;
    this.column = column;
    this.children = children;
  }

  /** Outlines {@code text}, leaving out the insides of items of lists named in {@code bulky}. */
  public static Outline of(String text, Set<String> bulky) {
    // JSON may be indented with tabs, which YAML forbids.
    String yaml = Json.looksLikeJson(text) ? text.replace('\t', ' ') : text;
    Map<Object, Outline> top = new HashMap<>();
    try (YamlTokens tokens = YamlTokens.of(new StringReader(yaml))) {
      top = new Walk(tokens, bulky).children(tokens.advance(), false);
    } catch (SyntaxException e) {
      // Some JSON is not YAML. Its errors then point at the start of the file.
      top.clear();
    }
    return new Outline(1, 1, top);
  }

  /** Follows keys and list indexes as far as they lead. */
  public Outline find(List<Object> path) {
    Outline found = this;
    for (Object step : path) {
      Outline next = found.children.get(step);
      if (next == null) {
        break;
      }
      found = next;
    }
    return found;
  }

  public int line() {
    return line;
  }

  public int column() {
    return column;
  }

  private static final class Walk {
    private final Map<String, Map<Object, Outline>> anchors = new HashMap<>();
    private final YamlTokens tokens;
    private final Set<String> bulky;

    Walk(YamlTokens tokens, Set<String> bulky) {
      this.tokens = tokens;
      this.bulky = bulky;
    }

    Map<Object, Outline> children(@Nullable JsonToken token, boolean shallow) {
      if (tokens.isCurrentAlias()) {
        return anchors.getOrDefault(tokens.text(), Map.of());
      }
      String anchor = tokens.anchor().orElse("");
      Map<Object, Outline> children =
          token == JsonToken.START_OBJECT
              ? keys()
              : token == JsonToken.START_ARRAY ? items(shallow) : Map.of();
      anchors.put(anchor, children);
      return children;
    }

    private Map<Object, Outline> items(boolean shallow) {
      Map<Object, Outline> items = new HashMap<>();
      for (JsonToken next = tokens.advance();
          next != JsonToken.END_ARRAY;
          next = tokens.advance()) {
        int line = tokens.line();
        int column = tokens.column();
        Map<Object, Outline> inside = children(next, false);
        items.put(items.size(), new Outline(line, column, shallow ? Map.of() : inside));
      }
      return items;
    }

    private Map<Object, Outline> keys() {
      Map<Object, Outline> keys = new HashMap<>();
      List<Map<Object, Outline>> merged = new ArrayList<>();
      while (tokens.advance() != JsonToken.END_OBJECT) {
        String key = tokens.text();
        int line = tokens.line();
        int column = tokens.column();
        boolean merge = tokens.isMergeKey();
        Map<Object, Outline> inside = children(tokens.advance(), bulky.contains(key));
        if (merge) {
          merged.add(inside);
        } else {
          keys.put(key, new Outline(line, column, inside));
        }
      }
      merged.forEach(source -> source.forEach(keys::putIfAbsent));
      return keys;
    }
  }
}
