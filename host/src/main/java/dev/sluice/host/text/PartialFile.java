package dev.sluice.host.text;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.concurrent.ThreadLocalRandom;

/**
 * A file that is being written beside its place, and is renamed into it when whole. A link is
 * followed, the old file's permissions are kept, and a device or pipe is written directly.
 */
public final class PartialFile implements AutoCloseable {
  private final Path path;
  private final Path target;
  private final OutputStream stream;

  private PartialFile(Path path, Path target, StandardOpenOption how) throws IOException {
    this.path = path;
    this.target = target;
    this.stream = Files.newOutputStream(path, how);
  }

  /** Starts to write what is to become {@code file}, making folders as needed. */
  public static PartialFile create(Path file) throws IOException {
    if (AtomicFiles.isDevice(file)) {
      return new PartialFile(file, file, StandardOpenOption.APPEND);
    }
    boolean exists = Files.exists(file);
    Path target = exists ? file.toRealPath() : file.toAbsolutePath();
    Path folder = target.getParent();
    if (folder != null && !Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    PartialFile partial = beside(target);
    try {
      if (exists && Files.getFileAttributeView(target, PosixFileAttributeView.class) != null) {
        Files.setPosixFilePermissions(partial.path, Files.getPosixFilePermissions(target));
      }
      return partial;
    } catch (IOException e) {
      partial.close();
      throw e;
    }
  }

  private static PartialFile beside(Path target) throws IOException {
    while (true) {
      String name = ".sluice-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".part";
      try {
        return new PartialFile(target.resolveSibling(name), target, StandardOpenOption.CREATE_NEW);
      } catch (FileAlreadyExistsException taken) {
        // Another writer has drawn the same name.
      }
    }
  }

  /** Returns the stream, which has no buffer. */
  public OutputStream stream() {
    return stream;
  }

  /** Returns where the bytes are until {@link #commit}. */
  public Path path() {
    return path;
  }

  /** Closes the stream, and puts the file in its place. */
  public void commit() throws IOException {
    stream.close();
    if (!path.equals(target)) {
      Files.move(path, target, StandardCopyOption.ATOMIC_MOVE);
    }
  }

  /** Removes the file unless it was committed. Safe to repeat. */
  @Override
  public void close() {
    try (stream) {
      if (!path.equals(target)) {
        Files.deleteIfExists(path);
      }
    } catch (IOException e) {
      // The failure that led here is the one to report.
    }
  }
}
