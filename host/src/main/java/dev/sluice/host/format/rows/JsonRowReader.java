package dev.sluice.host.format.rows;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.SluiceError;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.codec.SyntaxException;
import org.jspecify.annotations.Nullable;

/**
 * Reads JSON objects that follow each other or stand in an array. It finds where each ends by its
 * brackets, so that it never waits for more than a row, and leaves the rest to the parser.
 */
final class JsonRowReader implements RowReader {
  /** What may come next, outside a row. */
  private enum Expected {
    ROW_OR_ARRAY("a JSON object"),
    ROW_OR_END("a JSON object or ]"),
    COMMA_OR_END("a comma or ]"),
    ROW("a JSON object after the comma");

    final String description;

    Expected(String description) {
      this.description = description;
    }
  }

  private static final int SHOWN_BYTES = 40;

  private final RowInput input;
  private final TextWindow text;
  private final Json.LineReader parser = new Json.LineReader();
  private Expected expected = Expected.ROW_OR_ARRAY;
  private boolean mayBeWrapped;
  private long line = 1;
  private long rowLine = 1;
  private long templateLines;

  /** The brackets that are open in the current row. */
  private int depth;

  /** Whether this line opens or closes a Markdown code block. */
  private boolean inFence;

  private boolean inString;
  private boolean escaped;
  private byte previous;
  private @Nullable SluiceError failure;

  /** If it {@code mayBeWrapped}, a first object may be a document around the rows. */
  JsonRowReader(RowInput input, boolean mayBeWrapped) {
    this.input = input;
    this.text = new TextWindow(input);
    this.mayBeWrapped = mayBeWrapped;
  }

  @Override
  public @Nullable Chunk next() {
    ChunkBuilder chunk = new ChunkBuilder(input);
    try {
      while (failure == null && chunk.size() < Chunk.MAX_ROWS) {
        if (text.position < text.limit) {
          advance(chunk);
        } else if (chunk.size() > 0) {
          break;
        } else if (!text.fill(rowLine)) {
          if (depth > 0 || expected != Expected.ROW_OR_ARRAY) {
            throw input.error(
                depth > 0 ? rowLine : line,
                "the JSON ends in the middle of "
                    + (depth > 0 ? "this row" : "an array")
                    + "; is it cut short?");
          }
          break;
        }
      }
    } catch (SluiceError e) {
      // The rows before it come first, however the input happened to be cut.
      failure = e;
    }
    if (failure != null && chunk.size() == 0) {
      throw failure;
    }
    return chunk.build();
  }

  @Override
  public void close() {
    text.close();
  }

  private void advance(ChunkBuilder chunk) {
    if (depth == 0) {
      int end =
          expected == Expected.COMMA_OR_END
              ? JsonTemplate.DECLINED
              : chunk.addByTemplate(text.position, text.limit, line);
      if (end == JsonTemplate.DECLINED) {
        betweenRows(text.bytes[text.position]);
      } else {
        line += templateLines;
        text.position = end;
        passRow();
      }
    } else if (reachesEndOfRow()) {
      Object row;
      try {
        row = parser.read(text.bytes, text.start, text.position - text.start);
      } catch (SyntaxException e) {
        throw input.error(depth > 0 ? rowLine : rowLine + Math.max(0, e.line() - 1), e);
      }
      if (mayBeWrapped && expected == Expected.ROW_OR_ARRAY) {
        chunk.addDocument(row, rowLine);
      } else {
        chunk.add(row, rowLine);
        if (chunk.size() == 1) {
          chunk.useAsTemplate(text.bytes, text.start, text.position);
          templateLines = line - rowLine;
        }
      }
      passRow();
    }
  }

  private void passRow() {
    mayBeWrapped = false;
    inFence = false;
    expected = expected == Expected.ROW_OR_ARRAY ? expected : Expected.COMMA_OR_END;
    text.start = text.position;
  }

  private void betweenRows(byte next) {
    inFence =
        (next == '`' && expected == Expected.ROW_OR_ARRAY) || (inFence && Character.isLetter(next));
    if (next == '{' && expected != Expected.COMMA_OR_END) {
      depth = 1;
      rowLine = line;
      previous = next;
      text.start = text.position++;
      return;
    } else if (next == '[' && expected == Expected.ROW_OR_ARRAY) {
      expected = Expected.ROW_OR_END;
    } else if (next == ']'
        && (expected == Expected.ROW_OR_END || expected == Expected.COMMA_OR_END)) {
      expected = Expected.ROW_OR_ARRAY;
    } else if (next == ',' && expected == Expected.COMMA_OR_END) {
      expected = Expected.ROW;
    } else if (next == '\n') {
      line++;
    } else if (next != ' ' && next != '\t' && !inFence) {
      int length = Math.min(SHOWN_BYTES, text.limit - text.position);
      String found =
          new String(text.bytes, text.position, length, UTF_8).lines().findFirst().orElse("");
      throw input.error(
          line, "expected " + expected.description + ", but found " + Excerpts.of(found));
    }
    text.start = ++text.position;
  }

  /** Also stops where the row cannot go on, so that a broken one does not swallow the rest. */
  private boolean reachesEndOfRow() {
    byte[] bytes = text.bytes;
    boolean over = false;
    int at = text.position;
    for (int limit = text.limit; at < limit && !over; at++) {
      byte next = bytes[at];
      if (inString) {
        over = next == '\n';
        inString = escaped || next != '"';
        escaped = !escaped && next == '\\';
      } else if (next > ' ') {
        if (next == '{' || next == '[') {
          over = previous != ':' && previous != ',' && previous != '[';
          depth++;
        } else if (next == '}' || next == ']') {
          over = --depth == 0;
        }
        inString = next == '"';
        previous = next;
      } else if (next == '\n') {
        line++;
      }
    }
    text.position = at;
    return over;
  }
}
