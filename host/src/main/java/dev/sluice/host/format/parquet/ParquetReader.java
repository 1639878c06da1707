package dev.sluice.host.format.parquet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.columns.Column;
import dev.sluice.host.columns.ColumnRows;
import dev.sluice.host.columns.ValueColumn;
import dev.sluice.host.format.rows.Chunk;
import dev.sluice.host.format.rows.RowInput;
import dev.sluice.host.format.rows.RowReader;
import dev.sluice.host.format.rows.ScratchFile;
import dev.sluice.host.text.Excerpts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/** Goes through a file's row groups, holding one page of each column. */
final class ParquetReader implements RowReader {
  private static final int CHUNK_BYTES = 4 << 20;

  private final RowInput input;
  private final FileChannel file;
  private final Iterator<RowGroup> groups;
  private final SchemaNode root;
  private final List<Leaf> leaves = new ArrayList<>();
  private long leftInGroup;
  private long rowsRead;

  private ParquetReader(RowInput input, FileChannel file) throws IOException {
    this.input = input;
    this.file = file;
    FileMetaData footer = footer(file);
    groups = footer.getRow_groups().iterator();
    root = SchemaNode.root(footer.getSchema(), leaves, warning -> input.warn(": " + warning));
    ArrowDurations.apply(footer, leaves);
  }

  static ParquetReader open(RowInput input) {
    try (ScratchFile local = ScratchFile.holding(input.source())) {
      FileChannel file = FileChannel.open(local.path());
      try {
        return new ParquetReader(input, file);
      } catch (IOException | RuntimeException e) {
        file.close();
        throw e;
      }
    } catch (IOException | RuntimeException e) {
      throw failure(input, "", e);
    }
  }

  @Override
  public @Nullable Chunk next() {

    long first = rowsRead + 1;
    try {
      while (leftInGroup == 0) {
        if (!groups.hasNext()) {
          return null;
        }
        enter(groups.next());
      }
      int most =
          (int)
              Math.min(
                  leftInGroup,
                  Math.min(
                      Chunk.MAX_ROWS, CHUNK_BYTES / Leaf.VALUE_BYTES / (leaves.size() + 1) + 1));
      List<SchemaNode> fields = root.children();
      @Nullable Object[][] values = new Object[fields.size()][most];
      int count = 0;
      // A row's size shows only as it is read.
      for (long bytes = 0; count < most && bytes < CHUNK_BYTES; count++) {
        for (int field = 0; field < values.length; field++) {
          values[field][count] = fields.get(field).rowValue();
        }
        leftInGroup--;
        rowsRead++;
        for (Leaf leaf : leaves) {
          bytes += leaf.takeBytesRead();
        }
      }
      if (leftInGroup == 0 && leaves.stream().anyMatch(Leaf::hasMore)) {
        throw new IllegalStateException("a column has more values than its rows");
      }
      List<Column> columns = new ArrayList<>();
      for (@Nullable Object[] column : values) {
        columns.add(new ValueColumn(count == most ? column : Arrays.copyOf(column, count)));
      }
      return new Chunk(
          new ColumnRows(fields.stream().map(SchemaNode::name).toList(), columns, count),
          row -> first + row);
    } catch (IOException | RuntimeException e) {
      throw failure(input, ", row " + (rowsRead + 1), e);
    }
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException onlyRead) {
      // Nothing is lost.
    }
  }

  private void enter(RowGroup group) throws IOException {
    leftInGroup = group.getNum_rows();
    if (leftInGroup < 0 || group.getColumnsSize() != leaves.size()) {
      throw new IllegalStateException("a row group does not fit the schema");
    }
    for (int i = 0; leftInGroup > 0 && i < leaves.size(); i++) {
      leaves.get(i).start(new ColumnPages(file, group.getColumns().get(i)));
    }
  }

  private static FileMetaData footer(FileChannel file) throws IOException {
    long size = file.size();
    String head = new String(new FileRange(file, 0, Math.min(size, 4)).readAllBytes(), ISO_8859_1);
    if (head.equals("PARE")) {
      throw new IOException("it is encrypted; save a copy that is not");
    } else if (!head.equals(ParquetFormat.MAGIC)) {
      throw new IOException(size == 0 ? "it is empty" : "it is not a Parquet file");
    }
    byte[] tail = new FileRange(file, Math.max(0, size - 8), size).readAllBytes();
    int length = ByteBuffer.wrap(tail).order(ByteOrder.LITTLE_ENDIAN).getInt();
    if (!new String(tail, ISO_8859_1).endsWith(head) || length < 0 || length > size - 12) {
      throw new IOException("it is cut short, or still being written: Parquet's footer is missing");
    }
    try {
      return Util.readFileMetaData(new FileRange(file, size - 8 - length, size - 8).buffered());
    } catch (IOException e) {
      throw new IOException("its footer is damaged", e);
    }
  }

  /** The libraries tell of damage by unchecked exceptions of many classes. */
  private static RuntimeException failure(RowInput input, String place, Exception cause) {
    if (Thread.currentThread().isInterrupted()) {
      return new CancellationException();
    } else if (cause instanceof SluiceError known) {
      return known;
    }
    Throwable inner = cause instanceof UncheckedIOException wrapper ? wrapper.getCause() : cause;
    String why =
        inner instanceof IOException io
            ? Excerpts.cause(io)
            : "it is damaged: " + Excerpts.shorten(String.valueOf(cause.getMessage()), 200);
    return new SluiceError(
        ErrorClass.READ_FILE, "cannot read " + input.name() + place + ": " + why, cause);
  }
}
