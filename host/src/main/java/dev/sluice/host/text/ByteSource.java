package dev.sluice.host.text;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.protocol.codec.BulkInputStream;
import java.io.ByteArrayInputStream;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The bytes of a user's file, download or stream, unpacked if they are compressed with gzip. */
public final class ByteSource {
  private interface Opener {
    InputStream open() throws IOException;
  }

  private final String name;
  private final Opener opener;
  private final boolean repeatable;
  private final @Nullable Path file;

  private ByteSource(String name, Opener opener, boolean repeatable, @Nullable Path file) {
    this.name = name;
    this.opener = opener;
    this.repeatable = repeatable;
    this.file = file;
  }

  /** Opens nothing. The {@code name} is the file as the user wrote it, for messages. */
  public static ByteSource of(Path file, String name) {
    if (Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file)) {
      // Only this stream can say how much has arrived in a pipe.
      return new ByteSource(name, () -> new FileInputStream(file.toFile()), false, null);
    }
    return new ByteSource(name, () -> Files.newInputStream(file), true, file);
  }

  public static ByteSource of(byte[] bytes, String name) {
    return new ByteSource(name, () -> new ByteArrayInputStream(bytes), true, null);
  }

  /** Returns a stream that can be opened once, and that is left open. */
  public static ByteSource of(InputStream in, String name) {
    InputStream borrowed =
        new FilterInputStream(in) {
          @Override
          public void close() {}
        };
    return new ByteSource(name, () -> borrowed, false, null);
  }

  public String name() {
    return name;
  }

  /** Whether it can be opened again, and never waits for a writer. */
  public boolean isRepeatable() {
    return repeatable;
  }

  /**
   * Returns the regular file that holds the bytes, still compressed if they are, if there is one.
   */
  public Optional<Path> file() {
    return Optional.ofNullable(file);
  }

  /** Returns the bytes from their start. */
  public InputStream open() {
    try {
      return Gunzip.ifPacked(opener.open(), name);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /**
   * Returns the same bytes in a form that can be read again. Those of a stream are read to their
   * end into a private file that has no name, and so is gone once nothing refers to it.
   */
  public ByteSource repeatable() {
    if (repeatable) {
      return this;
    }
    try (InputStream in = opener.open()) {
      FileChannel copy =
          FileChannel.open(
              Files.createTempFile("sluice-", ".input"),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
      in.transferTo(Channels.newOutputStream(copy));
      return new ByteSource(name, () -> fromStart(copy), true, null);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Keeps a position of its own, so that several can read at once. */
  private static InputStream fromStart(FileChannel channel) {
    return new BulkInputStream() {
      private long position;

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        int count = channel.read(ByteBuffer.wrap(into, offset, length), position);
        position += Math.max(count, 0);
        return count;
      }

      @Override
      public int available() throws IOException {
        return (int) Math.min(Integer.MAX_VALUE, channel.size() - position);
      }
    };
  }

  public SluiceError failure(UncheckedIOException wrapped) {
    return failure(Objects.requireNonNull(wrapped.getCause()));
  }

  /** Returns the error for a failure to read. */
  public SluiceError failure(IOException cause) {
    return new SluiceError(
        ErrorClass.READ_FILE, "cannot read " + name + ": " + Excerpts.cause(cause), cause);
  }
}
