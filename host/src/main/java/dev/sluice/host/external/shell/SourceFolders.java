package dev.sluice.host.external.shell;

import dev.sluice.host.format.template.FieldTemplate;
import dev.sluice.host.text.ShellText;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Where a wrapped program's relative file names are looked for.
 *
 * @param user the caller's folder, then the manifest's
 * @param own its package's folder, if it comes from one
 */
public record SourceFolders(List<Path> user, Optional<Path> own) {
  /** A package's own files beat the user's, except for a name that the user's fields supply. */
  public List<Path> forName(FieldTemplate name) {
    List<Path> folders = new ArrayList<>(user);
    own.ifPresent(folder -> folders.add(name.fields().isEmpty() ? 0 : folders.size(), folder));
    return folders;
  }

  public Optional<Path> findFile(String name) {
    return Stream.concat(own.stream(), user.stream())
        .map(folder -> folder.resolve(name).normalize())
        .filter(Files::isRegularFile)
        .findFirst();
  }

  /**
   * Returns a command's text with full paths for what it runs, unless that is staged in {@code
   * folder}. Any other word might name an output, so it is never pointed at a file of the user's.
   */
  public String locate(FileWords command, Path folder) {
    return command.replace(use -> locate(use, folder).map(ShellText::quote));
  }

  private Optional<String> locate(FileWords.Use use, Path folder) {
    String word = use.text();
    if (use.isRun()) {
      boolean onPath = use.role() == FileWords.Role.PROGRAM && !word.contains("/");
      return onPath || Files.exists(folder.resolve(word))
          ? Optional.empty()
          : findFile(word).map(Path::toString);
    }
    // A package's command names its files in full, even one that is staged or patched here.
    return own.map(path -> path + "/")
        .filter(prefix -> use.value().startsWith(prefix) && use.role() != FileWords.Role.STDOUT)
        .filter(prefix -> Files.exists(folder.resolve(use.value().substring(prefix.length()))))
        .map(prefix -> word.replace(prefix, ""));
  }
}
