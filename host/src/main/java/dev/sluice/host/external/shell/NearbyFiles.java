package dev.sluice.host.external.shell;

import dev.sluice.host.external.shell.FileWords.Role;
import dev.sluice.host.external.shell.FileWords.Use;
import dev.sluice.host.text.ShellText;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Points a command at files that are beside the manifest and not in the folder where it runs.
 *
 * <p>A word is taken for a file's name only if it looks like one (it has a dot or a slash), or
 * stands where one is due. So {@code make test} keeps its meaning beside a folder named test. A
 * name that the command is seen to write or remove stays in the folder where it runs. After a
 * {@code ;} or {@code &&}, an earlier command may have written it unseen, so the shell decides.
 *
 * @param directory null if the other folder's files come first, as a package's must
 */
record NearbyFiles(FileWords files, @Nullable Path directory, Path manifestFolder) {
  static final Pattern CODE = Pattern.compile(".*\\.(sh|py|pl|rb|js|R|jl|java|c|f90)");

  String located() {
    return files.replace(use -> find(use).map(file -> spell(use, file.toString())));
  }

  private Optional<Path> find(Use use) {
    String name = use.value();
    if (use.role() == Role.PRINTED
        || name.matches("[./]*|[-/].*")
        || (use.position() == 0 && !name.contains("/"))
        || files.uses().stream().anyMatch(other -> forbids(other, use))) {
      return Optional.empty();
    }
    try {
      Path beside = manifestFolder.resolve(name);
      boolean meantAsPath =
          name.contains("/")
              || name.contains(".")
              || use.role() == Role.PATH
              || use.role() == Role.STDIN
              || (use.position() == 1 && name.equals(use.text()) && Files.isRegularFile(beside));
      boolean here = directory != null && Files.exists(directory.resolve(name));
      return Optional.of(beside).filter(file -> meantAsPath && !here && Files.exists(file));
    } catch (InvalidPathException notAPath) {
      return Optional.empty();
    }
  }

  /** Whether {@code other} writes the same name, or is a cd after which the folder is not known. */
  private static boolean forbids(Use other, Use use) {
    return (other.role() == Role.OUTPUT || other.role() == Role.STDOUT)
        ? other.value().equals(use.value())
        : other.role() == Role.PROGRAM
            && other.text().equals("cd")
            && other.command().words().stream().allMatch(word -> word.end() < use.word().start());
  }

  private String spell(Use use, String file) {
    String key = use.text().substring(0, use.text().length() - use.value().length());
    boolean code = use.isRun() || use.role() == Role.PATH || CODE.matcher(file).matches();
    String choice = "\"$([ -e %1$s ] && printf %%s %1$s || printf %%s %2$s)\"";
    return (key.isEmpty() ? "" : ShellText.quote(key))
        + (use.command().later() && (directory != null || !code)
            ? choice.formatted(ShellText.quote(use.value()), ShellText.quote(file))
            : ShellText.quote(file));
  }
}
