package dev.sluice.host.cli;

import dev.sluice.host.tools.ResultFolder;
import dev.sluice.host.tools.SavedResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns the arguments that name results into files, or into what stdin holds. */
final class ResultArguments {
  private ResultArguments() {}

  /** Reads stdin if there is no file, or it is {@code -}. */
  static SavedResult read(@Nullable Path file, Console console) {

    if (file != null && !file.toString().equals("-")) {
      return SavedResult.read(console.directory().resolve(file), file.toString(), console::warn);
    }
    // Waiting for a person to type a result would look like a hang.
    if (file == null && console.in().equals(System.in) && Terminal.isTerminal(0)) {
      throw Usage.error("name a result file, or pipe one in from: sluice run");
    }
    return SavedResult.read("stdin", console::readStdin);
  }

  /** Replaces each folder by the results under it. */
  static List<Path> expand(List<Path> arguments, Console console) {
    List<Path> files = new ArrayList<>();
    for (Path argument : arguments) {
      Path absolute = console.directory().resolve(argument);
      if (!Files.exists(absolute)) {
        throw Usage.error("there is no file or folder " + argument);
      } else if (Files.isDirectory(absolute)) {
        for (Path file : ResultFolder.list(absolute, argument.toString())) {
          files.add(argument.resolve(absolute.relativize(file)).normalize());
        }
      } else {
        files.add(argument);
      }
    }
    return files;
  }
}
