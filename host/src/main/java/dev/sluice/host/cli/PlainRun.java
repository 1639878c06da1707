package dev.sluice.host.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * A fast path for {@code run MANIFEST [-o FILE] [--jobs N]}, since loading picocli takes a third of
 * a short run. It declines all else, mistakes too; a property test holds it equal to picocli.
 */
final class PlainRun {
  private static final int MAX_JOBS_DIGITS = 6;

  private PlainRun() {}

  static Optional<RunCommand> parse(List<String> arguments) {
    if (arguments.isEmpty() || !arguments.get(0).equals("run")) {
      return Optional.empty();
    }
    String manifest = null;
    String output = null;
    Integer jobs = null;
    for (int i = 1; i < arguments.size(); i++) {
      String flag = arguments.get(i).startsWith("-") ? arguments.get(i++) : "";
      String value = i < arguments.size() ? arguments.get(i) : "";
      if (value.isEmpty() || value.startsWith("-") || value.indexOf('\0') >= 0) {
        return Optional.empty();
      } else if (manifest == null
          && (flag.isEmpty() || flag.equals("-m") || flag.equals("--manifest"))) {
        manifest = value;
      } else if (output == null && (flag.equals("-o") || flag.equals("--output"))) {
        output = value;
      } else if (jobs == null && (flag.equals("-j") || flag.equals("--jobs")) && isCount(value)) {
        jobs = Integer.valueOf(value);
      } else {
        return Optional.empty();
      }
    }
    return manifest == null
        ? Optional.empty()
        : Optional.of(new RunCommand(new ManifestArguments(Path.of(manifest)), output, jobs));
  }

  private static boolean isCount(String text) {
    return text.length() <= MAX_JOBS_DIGITS && text.chars().allMatch(c -> c >= '0' && c <= '9');
  }
}
