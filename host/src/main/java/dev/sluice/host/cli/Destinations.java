package dev.sluice.host.cli;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Checks of a file that a flag names, made before the work that would fill it. */
final class Destinations {
  private Destinations() {}

  static void checkWritable(String flag, String written, Path file) {
    if (written.isEmpty() || written.endsWith("/") || Files.isDirectory(file)) {
      throw isAFolder(flag, written);
    }
    Path existing = file;
    while (!Files.exists(existing) && existing.getParent() != null) {
      existing = existing.getParent();
    }
    if (!Files.isWritable(existing) || (!existing.equals(file) && !Files.isDirectory(existing))) {
      throw new SluiceError(
          ErrorClass.WRITE_FILE,
          "cannot write " + written + ": " + existing + " does not allow it");
    }
  }

  static SluiceError isAFolder(String flag, String written) {
    return Usage.error(flag + " needs the name of a file, but \"" + written + "\" is a folder");
  }

  static void checkApart(String flag, Path file, Path other) {
    if (isSame(file.normalize(), other.normalize())) {
      throw Usage.error(
          flag + " would overwrite " + other.getFileName() + "; give it another name");
    }
  }

  private static boolean isSame(Path left, Path right) {
    try {
      return Files.isSameFile(left, right);
    } catch (IOException oneIsMissing) {
      return false;
    }
  }
}
