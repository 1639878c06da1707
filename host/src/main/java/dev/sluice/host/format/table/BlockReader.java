package dev.sluice.host.format.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.SluiceError;
import dev.sluice.protocol.codec.CsvLexer;
import dev.sluice.protocol.codec.SyntaxException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * Reads the records under a header in blocks, and checks that each fits it. Empty records, repeats
 * of the header, a stated footer and the lines that it is told to skip are left out.
 */
final class BlockReader {
  private static final int MAX_ROWS = 8192;

  private final Header header;
  private final Sheet sheet;
  private final CsvLexer lexer;
  private final byte[] firstName;
  private final long[] skipped;
  private final long dataLine;
  private final int footerLines;
  private final boolean isWhole;

  /** The blocks that may yet turn out to be of the footer. */
  private final ArrayDeque<CellBlock> held = new ArrayDeque<>();

  private long heldRows;
  private int nextSkipped;
  private int capacity = 4;
  private boolean started;
  private boolean ended;

  /** A row that does not fit is forgiven if it turns out to be in the footer. */
  private @Nullable SluiceError misfit;

  private int sinceMisfit;

  /**
   * Takes the text from its first line, and the lines to skip in rising order. If it is not the
   * whole table, then a record that does not fit just ends it.
   */
  BlockReader(InputStream text, boolean isWhole, Header header, long[] skipped, Sheet sheet) {
    this.header = header;
    this.sheet = sheet;
    this.lexer = new CsvLexer(text, header.layout().separator(), true);
    this.firstName = header.cells().get(0).getBytes(UTF_8);
    this.skipped = skipped;
    this.dataLine = sheet.dialect().dataLine().orElse(0);
    this.footerLines = sheet.dialect().footerLines().orElse(0);
    this.isWhole = isWhole;
  }

  /** Blocks for a row, and returns it with those that have arrived. Returns null at the end. */
  @Nullable CellBlock next() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException();
    }
    try {
      while (!ended && (held.isEmpty() || heldRows - held.getFirst().size < footerLines)) {
        readBlock();
      }
    } catch (SyntaxException e) {
      throw sheet.error(e.line(), e.problem(), e);
    }
    CellBlock block = held.poll();
    heldRows -= block == null ? 0 : block.size;
    return block;
  }

  private void readBlock() {
    if (!started) {
      lexer.skipTo(header.layout().headerLine());
      lexer.next();
      started = true;
    }
    if (misfit != null && sinceMisfit > footerLines) {
      if (isWhole) {
        throw misfit;
      }
      ended = true;
    } else if (lexer.next()) {
      CellBlock block = new CellBlock(lexer.bytes(), header.positions().length, capacity);
      while (take(block) && block.size < MAX_ROWS && lexer.nextInBuffer()) {
        // Each turn has taken a record.
      }
      capacity = block.size + block.size / 16 + 4;
      if (block.size > 0) {
        held.add(block);
        heldRows += block.size;
      }
    } else {
      ended = true;
    }
    if (ended) {
      dropFooter();
    }
  }

  /** Adds the lexer's record if it is a row. Returns whether to go on with this block. */
  private boolean take(CellBlock block) {
    if (header.layout().isFenced() && isFence()) {
      passRest();
      return false;
    } else if (isSkipped() || isBlank() || repeatsHeader()) {
      return true;
    }
    String problem = misfit == null ? header.misfit(lexer) : null;
    if (problem != null) {
      misfit = sheet.error(lexer.line(), problem);
    }
    if (misfit != null) {
      return ++sinceMisfit <= footerLines;
    }
    block.add(lexer, header.positions());
    return true;
  }

  private boolean isSkipped() {
    while (nextSkipped < skipped.length && skipped[nextSkipped] < lexer.line()) {
      nextSkipped++;
    }
    return lexer.line() < dataLine
        || (nextSkipped < skipped.length && skipped[nextSkipped] == lexer.line());
  }

  private boolean isBlank() {
    for (int i = 0; i < lexer.size(); i++) {
      if (lexer.end(i) > lexer.start(i)) {
        return false;
      }
    }
    return true;
  }

  private boolean repeatsHeader() {
    return lexer.end(0) - lexer.start(0) == firstName.length
        && Arrays.equals(
            lexer.bytes(), lexer.start(0), lexer.end(0), firstName, 0, firstName.length)
        && lexer.cells().equals(header.cells());
  }

  private boolean isFence() {
    return lexer.cells().get(0).startsWith(Layout.FENCE);
  }

  private void passRest() {
    while (lexer.next()) {
      if (isFence()) {
        throw sheet.error(
            lexer.line(), "a second code fence starts here; keep one table in a file");
      }
    }
    ended = true;
  }

  private void dropFooter() {
    for (int left = footerLines - sinceMisfit; left > 0 && !held.isEmpty(); left--) {
      if (--held.getLast().size == 0) {
        held.removeLast();
      }
    }
  }
}
