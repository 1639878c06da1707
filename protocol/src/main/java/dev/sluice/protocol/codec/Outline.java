package dev.sluice.protocol.codec;

import java.io.StringReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonToken;

/**
 * The line, column and spelling of each key and list item of a YAML or JSON document. Values do not
 * carry these, which would double their memory; an outline is made only when one is needed.
 *
 * @param spelling a scalar's text as it was written, without quotes; empty for a map or a list
 * @param children by key or list index
 */
public record Outline(int line, int column, String spelling, Map<Object, Outline> children) {
  private static final Outline NONE = new Outline(1, 1, "", Map.of());

  /** Outlines {@code text}, leaving out the insides of items of lists named in {@code bulky}. */
  public static Outline of(String text, Set<String> bulky) {
    return of(text, bulky, "");
  }

  /** Likewise, but reads no further than the value of the top map's key {@code last}. */
  public static Outline of(String text, Set<String> bulky, String last) {
    // JSON may be indented with tabs, which YAML forbids.
    String yaml = Json.looksLikeJson(text) ? text.replace('\t', ' ') : text;
    try (YamlTokens tokens = YamlTokens.of(new StringReader(yaml))) {
      return new Walk(tokens, bulky).content(tokens.advance(), false, last);
    } catch (SyntaxException e) {
      // Some JSON is not YAML. Its errors then point at the start of the file.
      return NONE;
    }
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

  private Outline at(int otherLine, int otherColumn) {
    return new Outline(otherLine, otherColumn, spelling, children);
  }

  private static final class Walk {
    private final Map<String, Outline> anchors = new HashMap<>();
    private final YamlTokens tokens;
    private final Set<String> bulky;

    Walk(YamlTokens tokens, Set<String> bulky) {
      this.tokens = tokens;
      this.bulky = bulky;
    }

    /** Returns a value, placed at the start of the text until its key or item places it. */
    Outline content(@Nullable JsonToken token, boolean shallow, String last) {
      if (tokens.isCurrentAlias()) {
        return anchors.getOrDefault(tokens.text(), NONE);
      }
      String anchor = tokens.anchor().orElse("");
      Outline content = NONE;
      if (token == JsonToken.START_OBJECT) {
        content = new Outline(1, 1, "", keys(last));
      } else if (token == JsonToken.START_ARRAY) {
        content = new Outline(1, 1, "", items(shallow));
      } else if (token != null) {
        content = new Outline(1, 1, tokens.text(), Map.of());
      }
      anchors.put(anchor, content);
      return content;
    }

    private Map<Object, Outline> items(boolean shallow) {
      Map<Object, Outline> items = new HashMap<>();
      for (JsonToken next = tokens.advance();
          next != JsonToken.END_ARRAY;
          next = tokens.advance()) {
        int line = tokens.line();
        int column = tokens.column();
        Outline inside = content(next, false, "");
        items.put(items.size(), (shallow ? NONE : inside).at(line, column));
      }
      return items;
    }

    private Map<Object, Outline> keys(String last) {
      Map<Object, Outline> keys = new HashMap<>();
      List<Outline> merged = new ArrayList<>();
      while ((last.isEmpty() || !keys.containsKey(last))
          && tokens.advance() != JsonToken.END_OBJECT) {
        String key = tokens.text();
        int line = tokens.line();
        int column = tokens.column();
        boolean merge = tokens.isMergeKey();
        Outline inside = content(tokens.advance(), bulky.contains(key), "");
        if (!merge) {
          keys.put(key, inside.at(line, column));
        } else if (inside.children().containsKey(0)) {
          for (int i = 0; i < inside.children().size(); i++) {
            merged.add(Objects.requireNonNull(inside.children().get(i)));
          }
        } else {
          merged.add(inside);
        }
      }
      merged.forEach(source -> source.children().forEach(keys::putIfAbsent));
      return keys;
    }
  }
}
