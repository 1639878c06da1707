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
 */
public final class Outline {
  /** A scalar's text, or what a map or list holds. */
  private record Content(String spelling, Map<Object, Outline> children) {
    static final Content NONE = new Content("", Map.of());
  }

  private final int line;
  private final int column;
  private final Content content;

  private Outline(int line, int column, Content content) {
    this.line = line;
    this.column = column;
    this.content = content;
  }

  /** Outlines {@code text}, leaving out the insides of items of lists named in {@code bulky}. */
  public static Outline of(String text, Set<String> bulky) {
    return of(text, bulky, "");
  }

  /** Likewise, but reads no further than the value of the top map's key {@code last}. */
  public static Outline of(String text, Set<String> bulky, String last) {
    // JSON may be indented with tabs, which YAML forbids.
    String yaml = Json.looksLikeJson(text) ? text.replace('\t', ' ') : text;
    try (YamlTokens tokens = YamlTokens.of(new StringReader(yaml))) {
      return new Outline(1, 1, new Walk(tokens, bulky).content(tokens.advance(), false, last));
    } catch (SyntaxException e) {
      // Some JSON is not YAML. Its errors then point at the start of the file.
      return new Outline(1, 1, Content.NONE);
    }
  }

  /** Follows keys and list indexes as far as they lead. */
  public Outline find(List<Object> path) {
    Outline found = this;
    for (Object step : path) {
      Outline next = found.content.children().get(step);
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

  /** Returns a scalar's text as it was written, without quotes; empty for a map or a list. */
  public String spelling() {
    return content.spelling();
  }

  private static final class Walk {
    private final Map<String, Content> anchors = new HashMap<>();
    private final YamlTokens tokens;
    private final Set<String> bulky;

    Walk(YamlTokens tokens, Set<String> bulky) {
      this.tokens = tokens;
      this.bulky = bulky;
    }

    Content content(@Nullable JsonToken token, boolean shallow, String last) {
      if (tokens.isCurrentAlias()) {
        return anchors.getOrDefault(tokens.text(), Content.NONE);
      }
      String anchor = tokens.anchor().orElse("");
      Content content = Content.NONE;
      if (token == JsonToken.START_OBJECT) {
        content = new Content("", keys(last));
      } else if (token == JsonToken.START_ARRAY) {
        content = new Content("", items(shallow));
      } else if (token != null) {
        content = new Content(tokens.text(), Map.of());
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
        Content inside = content(next, false, "");
        items.put(items.size(), new Outline(line, column, shallow ? Content.NONE : inside));
      }
      return items;
    }

    private Map<Object, Outline> keys(String last) {
      Map<Object, Outline> keys = new HashMap<>();
      List<Content> merged = new ArrayList<>();
      while ((last.isEmpty() || !keys.containsKey(last))
          && tokens.advance() != JsonToken.END_OBJECT) {
        String key = tokens.text();
        int line = tokens.line();
        int column = tokens.column();
        boolean merge = tokens.isMergeKey();
        Content inside = content(tokens.advance(), bulky.contains(key), "");
        if (!merge) {
          keys.put(key, new Outline(line, column, inside));
        } else if (inside.children().containsKey(0)) {
          for (int i = 0; i < inside.children().size(); i++) {
            merged.add(Objects.requireNonNull(inside.children().get(i)).content);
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
