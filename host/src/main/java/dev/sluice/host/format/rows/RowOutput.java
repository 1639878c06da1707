package dev.sluice.host.format.rows;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.text.AtomicFiles;
import dev.sluice.host.text.ByteSource;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.PartialFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** Where a {@link RowWriter} writes: a stream, or a file that appears whole or not at all. */
public final class RowOutput {
  private static final int BUFFER_BYTES = 1 << 16;

  private final String name;
  private final @Nullable Path file;
  private final List<PartialFile> drafts = new ArrayList<>();
  private @Nullable OutputStream stream;

  private RowOutput(String name, @Nullable Path file, @Nullable OutputStream stream) {
    this.name = name;
    this.file = file;
    this.stream = stream;
  }

  /** Returns a file, compressed if its {@code name}, as the user wrote it, ends in {@code .gz}. */
  public static RowOutput file(Path file, String name) {
    return new RowOutput(name, file, null);
  }

  /** Returns a stream such as stdout, which is left open. */
  public static RowOutput stream(OutputStream out, String name) {
    return new RowOutput(name, null, out);
  }

  public String name() {
    return name;
  }

  /** Returns the stream to write to, which an encoder must not close. */
  public OutputStream stream() throws IOException {
    if (stream == null) {
      PartialFile draft = PartialFile.create(Objects.requireNonNull(file));
      drafts.add(draft);
      stream =
          RowFormats.isCompressed(name)
              ? new GZIPOutputStream(draft.stream(), BUFFER_BYTES)
              : draft.stream();
    }
    return stream;
  }

  /** Whether nobody sees the bytes before the end, so that {@link #restart} is possible. */
  public boolean isFile() {
    return file != null && !AtomicFiles.isDevice(file);
  }

  /** Returns what has been written so far, and makes {@link #stream} a new and empty one. */
  public InputStream restart() throws IOException {
    stream().close();
    stream = null;
    return ByteSource.of(drafts.get(drafts.size() - 1).path(), name).open();
  }

  void flush() throws IOException {
    stream().flush();
  }

  void commit() throws IOException {
    flush();
    if (file != null) {
      stream().close();
      drafts.get(drafts.size() - 1).commit();
    }
  }

  void close() {
    drafts.forEach(PartialFile::close);
  }

  SluiceError failure(IOException cause) {
    return new SluiceError(
        ErrorClass.WRITE_FILE, "cannot write " + name + ": " + Excerpts.cause(cause), cause);
  }
}
