package dev.sluice.host.text;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Writes a file whole or not at all. */
public final class AtomicFiles {
  /** Produces a file's bytes. */
  @FunctionalInterface
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private AtomicFiles() {}

  /** Whether the name is of a stream, such as a pipe, or stdout wherever that leads. */
  public static boolean isDevice(Path file) {
    boolean descriptor = file.startsWith("/dev/fd") || file.toString().startsWith("/dev/std");
    return descriptor
        || (Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file));
  }

  /** Writes all of {@code content} as a {@link PartialFile}, and commits it. */
  public static void write(Path file, Content content) throws IOException {
    try (PartialFile partial = PartialFile.create(file)) {
      content.writeTo(partial.stream());
      partial.commit();
    }
  }
}
