package dev.sluice.host.external.wrap.resume;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.host.external.shell.FileWords;
import dev.sluice.host.external.shell.ShellWords;
import dev.sluice.host.text.ShellText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The variables that a call has once the prelude has run. Only a shell can tell what {@code module
 * load} does, so the shell writes them down.
 *
 * @param folder the call's run folder
 * @param file where in it the report goes
 */
public record PreludeEffect(NamedFiles files, Path folder, Path file) {
  /** Returns the shell text to run after the prelude. */
  public String report() {
    return "(umask 077; set >" + ShellText.quote(file.toString()) + ")\n";
  }

  /** Removes the report, which may hold a secret. */
  public void forget() throws IOException {
    Files.deleteIfExists(file);
  }

  /** Returns when the prelude ended, if it has run. */
  Optional<FileStamp> reported() throws IOException {
    return Files.exists(file) ? Optional.of(FileStamp.of(file)) : Optional.empty();
  }

  Map<String, String> environment() throws IOException {
    if (!Files.exists(file)) {
      return files.environment;
    }
    Map<String, String> after = new HashMap<>(files.environment);
    for (ShellWords.Word word : ShellWords.split(new String(Files.readAllBytes(file), UTF_8))) {
      if (FileWords.isAssignment(word.text())) {
        String[] parts = word.text().split("=", 2);
        after.put(parts[0], parts[1]);
      }
    }
    return after;
  }

  /** Returns the files outside the run folder that the command itself names by these variables. */
  List<Path> namedFiles() throws IOException {
    Path real = folder.toRealPath();
    return files.foundWith(environment()).stream()
        .filter(found -> !found.startsWith(folder) && !found.startsWith(real))
        .toList();
  }

  /** Returns a value less the run folder's name, which no two calls share. */
  String withoutFolder(String value, FileCache cache) {
    return value.replace(cache.realPath(folder).toString(), ".").replace(folder.toString(), ".");
  }
}
