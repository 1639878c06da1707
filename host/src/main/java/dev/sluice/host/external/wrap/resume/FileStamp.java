package dev.sluice.host.external.wrap.resume;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Map;

/** What the file system says of a file. Any write changes it, even one that restores the date. */
public record FileStamp(Map<String, Object> attributes) {
  public static FileStamp of(Path file) throws IOException {
    return new FileStamp(Files.readAttributes(file, "unix:dev,ino,size,lastModifiedTime,ctime"));
  }

  /** Whether {@code file} exists, and is as it was. */
  public boolean holdsFor(Path file) {
    try {
      return attributes.equals(of(file).attributes);
    } catch (IOException gone) {
      return false;
    }
  }

  public boolean isAfter(FileStamp other) {
    return changed().isAfter(other.changed());
  }

  /** File systems keep coarse time, so a second write soon after the first may not show. */
  public boolean isSettled() {
    return changed().isBefore(Instant.now().minusSeconds(2));
  }

  boolean isBefore(Instant time) {
    return changed().isBefore(time);
  }

  long size() {
    return attributes.get("size") instanceof Long bytes ? bytes : 0;
  }

  String modified() {
    return String.valueOf(attributes.get("lastModifiedTime"));
  }

  private Instant changed() {
    return attributes.get("ctime") instanceof FileTime time ? time.toInstant() : Instant.MAX;
  }
}
