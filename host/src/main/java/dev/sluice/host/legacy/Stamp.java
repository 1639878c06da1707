package dev.sluice.host.legacy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Map;

/** What the file system says of a file. Any write changes it, even one that restores the date. */
record Stamp(Map<String, Object> attributes) {
  static Stamp of(Path file) throws IOException {
    return new Stamp(Files.readAttributes(file, "unix:dev,ino,size,lastModifiedTime,ctime"));
  }

  /** Whether {@code file} exists, and is as it was. */
  boolean holdsFor(Path file) throws IOException {
    return Files.exists(file) && equals(of(file));
  }

  boolean isAfter(Stamp other) {
    return changed().isAfter(other.changed());
  }

  /** File systems keep coarse time, so a second write soon after the first may not show. */
  boolean isSettled() {
    return changed().isBefore(Instant.now().minusSeconds(2));
  }

  private Instant changed() {
    return attributes.get("ctime") instanceof FileTime time ? time.toInstant() : Instant.MAX;
  }
}
