package dev.sluice.host.tools;

import dev.sluice.ErrorClass;
import dev.sluice.host.text.Excerpts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Finds the YAML files under a folder, as IF's tools do. */
public final class ResultFolder {
  private ResultFolder() {}

  /**
   * Returns them by name, at any depth. Leaves out what is hidden, {@code node_modules}, links to
   * folders, and the copies that a failed run keeps.
   *
   * @throws dev.sluice.InvalidManifestError if it cannot be listed, or has no such file
   */
  public static List<Path> list(Path folder, String name) {
    List<Path> files = new ArrayList<>();
    try {
      collect(folder, files);
    } catch (IOException e) {
      throw SavedResult.refusal(
          ErrorClass.INVALID_DIRECTORY, "cannot list " + name + ": " + Excerpts.cause(e));
    }
    if (files.isEmpty()) {
      throw SavedResult.refusal(ErrorClass.INVALID_DIRECTORY, name + " has no .yaml or .yml file");
    }
    return files;
  }

  private static void collect(Path folder, List<Path> files) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      for (Path entry : entries.sorted().toList()) {
        String name = String.valueOf(entry.getFileName()).toLowerCase(Locale.ROOT);
        if (name.startsWith(".") || name.equals("node_modules") || name.contains(".last-good.")) {
          continue;
        }
        if (Files.isDirectory(entry) && !Files.isSymbolicLink(entry)) {
          collect(entry, files);
        } else if (name.endsWith(".yaml") || name.endsWith(".yml")) {
          files.add(entry);
        }
      }
    }
  }
}
