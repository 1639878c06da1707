package dev.sluice.host.external.wrap.resume;

import dev.sluice.host.step.Jobs;
import dev.sluice.host.text.Sha256;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;

/** SHA-256 sums, in hexadecimal. Reads a file that many calls share only once. Thread-safe. */
public final class Digests {
  private final FileMemo<String> known = new FileMemo<>(Digests::ofContents);

  public static String of(String text) {
    return HexFormat.of().formatHex(Sha256.of(text));
  }

  public static String ofContents(Path file) throws IOException {
    return ofStart(file, Long.MAX_VALUE);
  }

  /** Returns the digest of a file's first {@code bytes}, or of all of a shorter one. */
  public static String ofStart(Path file, long bytes) throws IOException {
    MessageDigest digest = Sha256.start();
    long left = bytes;
    byte[] buffer = new byte[1 << 13];
    try (InputStream in = Files.newInputStream(file)) {
      for (int count = in.read(buffer); count >= 0 && left > 0; count = in.read(buffer)) {
        Jobs.checkCancelled();
        digest.update(buffer, 0, (int) Math.min(count, left));
        left -= count;
      }
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  public String ofShared(Path file) throws IOException {
    return known.get(file);
  }

  /** A program can be fit to run and not to read. */
  String ofProgram(Path file, FileStamp stamp) throws IOException {
    return Files.isReadable(file) ? known.get(file, stamp) : stamp.toString();
  }
}
