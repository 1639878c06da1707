package dev.sluice.host.text;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Folders with all that is in them. */
public final class FileTrees {
  private FileTrees() {}

  /** Deletes a file or a folder, if it is there, and even if it is read-only. Follows no link. */
  public static void delete(Path file) throws IOException {
    if (!Files.isDirectory(file, NOFOLLOW_LINKS)) {
      Files.deleteIfExists(file);
      return;
    }
    boolean unused = Files.isWritable(file) || file.toFile().setWritable(true);
    try (DirectoryStream<Path> listing = Files.newDirectoryStream(file)) {
      List<Path> entries = new ArrayList<>();
      listing.forEach(entries::add);
      for (Path entry : entries) {
        delete(entry);
      }
      // While it is open. Linux would else free its blocks under its parent's lock, and so keep
      // others from making folders there.
      Files.deleteIfExists(file);
    }
  }
}
