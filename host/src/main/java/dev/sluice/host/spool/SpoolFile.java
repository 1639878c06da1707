package dev.sluice.host.spool;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.text.Excerpts;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.ref.WeakReference;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A file that spools append to. Only its owner may read it, and it loses its name as soon as it is
 * open, so it is gone however the JVM ends. Before that it goes with the last list that uses it.
 *
 * <p>All spools share one file until it is full, so many small spools need few descriptors, and a
 * process that runs for long gives space back a file at a time. Thread-safe.
 */
final class SpoolFile {
  private static final long FULL_BYTES = 256L << 20;

  private static WeakReference<@Nullable SpoolFile> current = new WeakReference<>(null);

  /** Not a channel, which the interrupt that follows a signal would close. */
  private final RandomAccessFile file;

  private long lengthBytes;

  /** Where some bytes are. It keeps its file open. */
  record Extent(SpoolFile file, long offset, int length) {
    byte[] read() {
      return file.read(offset, length);
    }
  }

  private SpoolFile() throws IOException {
    Path path = create();
    try {
      this.file = new RandomAccessFile(path.toFile(), "rw");
    } finally {
      Files.delete(path);
    }
  }

  static synchronized Extent append(byte[] bytes, int length) {
    try {
      SpoolFile open = current.get();
      if (open == null || open.lengthBytes >= FULL_BYTES) {
        open = new SpoolFile();
        current = new WeakReference<>(open);
      }
      return open.write(bytes, length);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private synchronized Extent write(byte[] bytes, int length) throws IOException {
    file.seek(lengthBytes);
    file.write(bytes, 0, length);
    lengthBytes += length;
    return new Extent(this, lengthBytes - length, length);
  }

  private synchronized byte[] read(long offset, int length) {
    byte[] bytes = new byte[length];
    try {
      file.seek(offset);
      file.readFully(bytes);
    } catch (IOException e) {
      throw failure(e);
    }
    return bytes;
  }

  /** As {@code Files.createTempFile} does, without its slow start of a secure random generator. */
  private static Path create() throws IOException {
    while (true) {
      String name = "sluice-rows-" + Long.toHexString(ThreadLocalRandom.current().nextLong());
      try {
        return Files.createFile(
            folder().resolve(name),
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
      } catch (FileAlreadyExistsException taken) {
        // Another name will do.
      }
    }
  }

  /** The JVM ignores TMPDIR, which other programs honour. Its own setting still comes first. */
  private static Path folder() {
    String property = System.getProperty("java.io.tmpdir");
    String variable = System.getenv("TMPDIR");
    return Path.of(
        variable == null || variable.isEmpty() || !property.equals("/tmp") ? property : variable);
  }

  private static SluiceError failure(IOException cause) {
    String problem = "cannot keep rows in " + folder() + ": " + Excerpts.cause(cause);
    return new SluiceError(
        ErrorClass.WRITE_FILE, problem + "; set TMPDIR to a folder with room", cause);
  }
}
