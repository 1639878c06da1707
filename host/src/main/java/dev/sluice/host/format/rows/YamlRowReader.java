package dev.sluice.host.format.rows;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.protocol.codec.SyntaxException;
import dev.sluice.protocol.codec.Yaml;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reads a YAML list some items at a time, and any other document whole. It finds where an item ends
 * by the indentation of the next, so an item waits for that line, and leaves the rest to the
 * parser.
 */
final class YamlRowReader implements RowReader {
  /** An alias reaches back to the anchors in this much of the items that have any. */
  private static final int MAX_ANCHORED_CHARACTERS = 1 << 24;

  private static final Pattern ANCHOR = Pattern.compile("[\\s\\[{,]&\\S");
  private static final int NO_DOCUMENT = -2;
  private static final int NOT_A_LIST = -1;

  /** One item of a list, or a whole document. */
  private record Part(String text, long line) {}

  private final RowInput input;
  private final TextWindow text;
  private final List<Part> items = new ArrayList<>();
  private final ArrayDeque<String> anchored = new ArrayDeque<>();
  private long anchoredCharacters;
  private long line = 1;
  private long partLine = 1;

  /** The column of the current list's dashes. */
  private int indent = NO_DOCUMENT;

  private boolean ended;

  YamlRowReader(RowInput input) {
    this.input = input;
    this.text = new TextWindow(input);
  }

  @Override
  public @Nullable Chunk next() {
    ChunkBuilder chunk = new ChunkBuilder(input);
    while (!ended && chunk.size() + items.size() < Chunk.MAX_ROWS) {
      int end = text.position;
      while (end < text.limit && text.bytes[end] != '\n') {
        end++;
      }
      if (end < text.limit) {
        take(end, chunk);
        text.position++;
      } else if (chunk.size() + items.size() > 0) {
        break;
      } else if (!text.fill(partLine)) {
        take(text.limit, chunk);
        endDocument(chunk);
        ended = true;
      }
    }
    parseItems(chunk);
    return chunk.build();
  }

  @Override
  public void close() {
    text.close();
  }

  /** Takes the line from the window's position to {@code end}. */
  private void take(int end, ChunkBuilder chunk) {
    int first = text.position;
    while (first < end && text.bytes[first] == ' ') {
      first++;
    }
    int column = first - text.position;
    boolean isItem = startsWith("-", first, end);
    if (column == 0 && (startsWith("---", first, end) || startsWith("...", first, end))) {
      endDocument(chunk);
      // What follows the marker on its line belongs to the next document.
      text.position = first + "---".length();
      take(end, chunk);
      return;
    } else if (column == 0 && isFence(first, end)) {
      endDocument(chunk);
    } else if (indent == NO_DOCUMENT) {
      boolean content = first < end && text.bytes[first] != '#' && text.bytes[first] != '%';
      indent = !content ? NO_DOCUMENT : isItem ? column : NOT_A_LIST;
      text.start = text.position;
      partLine = line;
    } else if (isItem && column == indent) {
      items.add(cut());
    }
    text.position = end;
    line++;
  }

  private boolean isFence(int from, int end) {
    return from < end
        && text.bytes[from] == '`'
        && new String(text.bytes, from, end - from, UTF_8).matches("```\\w* *");
  }

  private boolean startsWith(String mark, int from, int end) {
    int after = from + mark.length();
    for (int at = from; at < after; at++) {
      if (at == end || text.bytes[at] != mark.charAt(0)) {
        return false;
      }
    }
    return after == end || text.bytes[after] == ' ' || text.bytes[after] == '\t';
  }

  private Part cut() {
    Part part =
        new Part(new String(text.bytes, text.start, text.position - text.start, UTF_8), partLine);
    text.start = text.position;
    partLine = line;
    return part;
  }

  private void endDocument(ChunkBuilder chunk) {
    if (indent == NOT_A_LIST) {
      Part document = cut();
      chunk.addDocument(parse(document.text(), document.line()), document.line());
    } else if (indent != NO_DOCUMENT) {
      items.add(cut());
      parseItems(chunk);
    }
    indent = NO_DOCUMENT;
    anchored.clear();
    anchoredCharacters = 0;
  }

  private void parseItems(ChunkBuilder chunk) {
    if (items.isEmpty()) {
      return;
    }
    String list = items.stream().map(Part::text).collect(Collectors.joining());
    String before = list.indexOf('*') < 0 ? "" : String.join("", anchored);
    List<?> values =
        (List<?>)
            Objects.requireNonNull(
                parse(before + list, items.get(0).line() - before.lines().count()));
    int skipped = before.isEmpty() ? 0 : anchored.size();
    for (int i = skipped; i < values.size(); i++) {
      chunk.add(values.get(i), items.get(Math.min(i - skipped, items.size() - 1)).line());
    }
    for (Part item : items) {
      if (item.text().indexOf('&') >= 0 && ANCHOR.matcher(item.text()).find()) {
        anchored.add(item.text());
        anchoredCharacters += item.text().length();
      }
    }
    while (anchoredCharacters > MAX_ANCHORED_CHARACTERS) {
      anchoredCharacters -= anchored.remove().length();
    }
    items.clear();
  }

  private @Nullable Object parse(String yaml, long firstLine) {
    try {
      return Yaml.read(yaml);
    } catch (SyntaxException e) {
      throw input.error(firstLine + Math.max(0, e.line() - 1), e);
    }
  }
}
