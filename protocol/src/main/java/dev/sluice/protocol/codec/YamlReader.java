package dev.sluice.protocol.codec;

import dev.sluice.protocol.Observation;
import java.io.Reader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonToken;

/** Builds values from any YAML: core-schema scalars, anchors, aliases and merge keys. */
final class YamlReader {
  /** Aliases cost no memory, but each is spelled out whenever its value is written. */
  private static final long MAX_ALIASED_VALUES = 50_000_000;

  private static final int CHARACTERS_PER_VALUE = 32;

  private record Anchored(@Nullable Object value, long weight, int height) {}

  private final YamlTokens tokens;
  private final Builders builders = new Builders();
  private final Map<String, Anchored> anchors = new HashMap<>();
  private long weight;
  private long aliasedWeight;
  private int deepest;
  private boolean refusesBrokenJson;

  private Set<String> alwaysText = Set.of();
  private @Nullable Consumer<@Nullable Object> topItems;
  private final Map<String, String> paddedNumbers = new LinkedHashMap<>();

  YamlReader(Reader text) {
    this.tokens = YamlTokens.of(text);
  }

  /**
   * Reads what a program printed. It refuses what YAML allows, but a program prints only when its
   * JSON went wrong: a key in braces with no value, as a decimal comma makes, or a call such as
   * {@code Decimal('1')}.
   *
   * @param alwaysText scalars that are text even with no quotes
   * @param topItems takes the items of a top-level list as they come; the list is given as empty
   */
  YamlReader(Reader text, Set<String> alwaysText, Consumer<@Nullable Object> topItems) {
    this(text);
    this.refusesBrokenJson = true;
    this.alwaysText = alwaysText;
    this.topItems = topItems;
  }

  /** See {@link Printout#paddedNumbers}. */
  Map<String, String> paddedNumbers() {
    return paddedNumbers;
  }

  /** Returns the next document that is not empty, or null at the end. */
  @Nullable Document next() {
    for (JsonToken token = tokens.advance(); token != null; token = tokens.advance()) {
      if (token != JsonToken.VALUE_STRING || !tokens.isPlain() || !tokens.text().isEmpty()) {
        int line = tokens.line();
        return new Document(value(token, 0), line);
      }
    }
    return null;
  }

  boolean usedAliases() {
    return aliasedWeight > 0;
  }

  private @Nullable Object value(@Nullable JsonToken token, int depth) {
    if (tokens.isCurrentAlias()) {
      return alias(depth);
    }
    Optional<String> anchor = tokens.anchor();
    long weightBefore = weight++;
    int deepestBefore = deepest;
    deepest = depth;
    Object value;
    if (token == JsonToken.START_OBJECT) {
      requireTag("!!map");
      value = map(depth);
    } else if (token == JsonToken.START_ARRAY) {
      requireTag("!!seq");
      value = list(depth);
    } else {
      value = scalar();
    }
    if (anchor.isPresent()) {
      // An observation's own form of a list is shared by its aliases, where any other is copied.
      value = Observation.of("", value).valueAt(0);
      anchors.put(anchor.get(), new Anchored(value, weight - weightBefore, deepest - depth));
    }
    deepest = Math.max(deepest, deepestBefore);
    return value;
  }

  private @Nullable Object alias(int depth) {
    Anchored target = anchors.get(tokens.text());
    if (target == null) {
      throw tokens.error("alias *" + tokens.text() + " has no finished anchor before it");
    }
    weight += target.weight();
    aliasedWeight += target.weight();
    deepest = Math.max(deepest, depth + target.height());
    if (aliasedWeight > MAX_ALIASED_VALUES) {
      throw tokens.error("aliases expand to more than " + MAX_ALIASED_VALUES + " values");
    }
    if (deepest > Builders.MAX_DEPTH) {
      throw tokens.error(Builders.TOO_DEEP);
    }
    return target.value();
  }

  private List<@Nullable Object> list(int depth) {
    List<@Nullable Object> items = new ArrayList<>();
    Consumer<@Nullable Object> taker = depth == 0 && topItems != null ? topItems : items::add;
    for (JsonToken token = tokens.advance();
        token != JsonToken.END_ARRAY;
        token = tokens.advance()) {
      taker.accept(value(token, depth + 1));
    }
    return items;
  }

  private Observation map(int depth) {
    Observation.Builder own = builders.at(depth);
    List<Observation> merged = new ArrayList<>(0);
    boolean strict = refusesBrokenJson && tokens.isFlow();
    while (tokens.advance() != JsonToken.END_OBJECT) {
      String key = tokens.text();
      int line = tokens.line();
      int column = tokens.column();
      boolean merge = tokens.isMergeKey();
      if (tokens.isPlain() && key.startsWith("\u00A0")) {
        // Text pasted from a web page has them, and YAML would take them for part of the key.
        throw tokens.error("this line is indented with no-break spaces; use ordinary ones");
      }
      weight += key.length() / CHARACTERS_PER_VALUE;
      tokens.anchor().ifPresent(name -> anchors.put(name, new Anchored(key, 1, 0)));
      boolean quoted = !tokens.isPlain();
      Object value = value(tokens.advance(), depth + 1);
      if (value instanceof Long && NumberLookalikes.isPadded(tokens.text())) {
        paddedNumbers.putIfAbsent(key, tokens.text());
      }
      if (strict
          && tokens.isPlain()
          && (tokens.text().isEmpty() || (quoted && tokens.text().matches("[\\w.]*\\(.*")))) {
        throw new SyntaxException(
            "\"" + key + "\" has no value that JSON or YAML knows", line, column);
      }
      if (merge) {
        for (Object source :
            value instanceof List<?> list ? list : Collections.singletonList(value)) {
          if (!(source instanceof Observation map)) {
            throw new SyntaxException("<< takes a map or a list of maps", line, column);
          }
          merged.add(map);
        }
      } else if (own.size() == own.put(key, value).size()) {
        throw new SyntaxException(Builders.duplicate(key), line, column);
      }
    }
    Observation written = own.build();
    if (merged.isEmpty()) {
      return written;
    }
    // The first pass fixes the order; the second lets earlier sources beat later ones.
    merged.forEach(own::putAll);
    for (int i = merged.size() - 2; i >= 0; i--) {
      own.putAll(merged.get(i));
    }
    return own.putAll(written).build();
  }

  private @Nullable Object scalar() {
    String text = tokens.text();
    weight += text.length() / CHARACTERS_PER_VALUE;
    Optional<String> tag = tokens.tag();
    if (tag.isEmpty()) {
      return tokens.isPlain() && !alwaysText.contains(text) ? Scalars.fromYaml(text) : text;
    }
    String type = tag.get();
    Object value = Scalars.fromYaml(text);
    boolean fits =
        switch (type) {
          case "!", "!!str", "!!timestamp", "!!binary" -> {
            value = text;
            yield true;
          }
          case "!!int" -> value instanceof Number && !(value instanceof Double);
          case "!!float" -> {
            value = value instanceof Number number ? (Object) number.doubleValue() : text;
            yield value instanceof Double;
          }
          case "!!bool" -> value instanceof Boolean;
          case "!!null" -> value == null;
          default -> throw unknownTag(type);
        };
    if (!fits) {
      throw tokens.error("\"" + text + "\" is not a " + type);
    }
    return value;
  }

  private void requireTag(String expected) {
    String tag = tokens.tag().orElse(expected);
    if (!tag.equals(expected)) {
      throw unknownTag(tag);
    }
  }

  private SyntaxException unknownTag(String tag) {
    return tokens.error(
        "the tag " + tag + " is not plain data; write numbers, text, lists and maps");
  }
}
