package dev.sluice.host.external.wrap.resume;

import java.io.File;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Where a search of PATH ended.
 *
 * @param passedOver the earlier places, in each of which a new program would take over
 */
record PathLookup(Path program, List<Path> passedOver) {
  /** Finds the first executable file of that name in the absolute folders of {@code path}. */
  static Optional<PathLookup> of(String name, String path) {
    List<Path> passedOver = new ArrayList<>();
    try {
      for (String folder : path.split(":")) {
        if (folder.startsWith("/")) {
          Path file = Path.of(folder, name);
          if (isProgram(file)) {
            return Optional.of(new PathLookup(file, passedOver));
          }
          passedOver.add(file);
        }
      }
    } catch (InvalidPathException notAName) {
      // Then no program has it.
    }
    return Optional.empty();
  }

  static boolean isProgram(Path path) {
    // Unlike Files, File throws nothing inside for a missing file, which is the usual case.
    File file = path.toFile();
    return file.isFile() && file.canExecute();
  }
}
