package dev.sluice.host.cli;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.tools.ResultFolder;
import dev.sluice.host.tools.SavedResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns the arguments that name results into files, or into what stdin holds. */
final class ResultArguments {
  private ResultArguments() {}

  /** Reads stdin if there is no file, or it is {@code -}. */
  static SavedResult read(@Nullable Path file, Console console) {
    Consumer<String> warnings = warning -> console.err().println("warning: " + warning);
    if (file != null && !file.toString().equals("-")) {
      return SavedResult.read(console.directory().resolve(file), file.toString(), warnings);
    }
    if (file == null && console.in().equals(System.in) && stdinIsTerminal()) {
      throw usage("name a result file, or pipe one in from: sluice run");
    }
    return SavedResult.read(console.in(), warnings);
  }

  /** Replaces each folder by the results under it. */
  static List<Path> expand(List<Path> arguments, Console console) {
    List<Path> files = new ArrayList<>();
    for (Path argument : arguments) {
      Path absolute = console.directory().resolve(argument);
      if (!Files.exists(absolute)) {
        throw usage("there is no file or folder " + argument);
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

  static SluiceError usage(String message) {
    return new SluiceError(ErrorClass.PARSE_CLI_PARAMS, message);
  }

  /** Waiting for a person to type a result would look like a hang. */
  private static boolean stdinIsTerminal() {
    try {
      return Path.of("/dev/stdin").toRealPath().toString().matches("/dev/(pts/|tty).*");
    } catch (IOException pipe) {
      return false;
    }
  }
}
