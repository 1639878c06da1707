package dev.sluice.host.external.wrap.resume;

import dev.sluice.host.external.shell.FileWords;
import dev.sluice.host.external.shell.FileWords.Role;
import dev.sluice.host.external.shell.FileWords.Use;
import dev.sluice.host.external.shell.ShellWords;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a call names outside its run folder: programs on PATH, and files by their full paths. They
 * are part of its key, so their order is a stored format.
 */
public final class NamedFiles {
  public static final Pattern VARIABLE = Pattern.compile("\\$\\{?([A-Za-z_]\\w*)}?");

  private static final Pattern SYSTEM = Pattern.compile("/|/(dev|proc|sys)(/.*)?");

  final Map<String, String> environment;
  final List<Path> found = new ArrayList<>();
  final List<Path> folders = new ArrayList<>();
  final List<FileWords> commands = new ArrayList<>();
  private final List<Use> lookups = new ArrayList<>();
  private final List<String> searchPaths = new ArrayList<>();

  public NamedFiles(Map<String, String> environment) {
    this.environment = environment;
    searchPaths.add(environment.getOrDefault("PATH", ""));
  }

  /** Adds the files of a command whose scripts have their full paths: the call's own first. */
  public void add(FileWords command) {
    commands.add(command);
    for (Use use : command.uses()) {
      boolean literal = use.word().literal();
      if (use.role() == Role.STDOUT) {
        continue;
      } else if (use.role() == Role.SHELL_TEXT) {
        ShellWords.split(use.text()).forEach(word -> addIfAbsolute(word.text()));
      }
      boolean setsPath = use.text().startsWith("PATH=");
      if (!use.command().quoted() && (!literal || setsPath || isSearched(use, use.text()))) {
        lookUp(use);
      }
      if (!setsPath && (literal || !use.isRun())) {
        addIfAbsolute(use.isRun() ? use.text() : use.text().substring(use.text().indexOf('=') + 1));
      }
    }
  }

  /** Adds what a full path names. Its last part may have a wildcard. */
  public void addIfAbsolute(String word) {
    if (!word.startsWith("/") || SYSTEM.matcher(word).matches()) {
      return;
    }
    try {
      Path path = Path.of(word);
      Path parent = path.getParent();
      if (Files.isRegularFile(path)) {
        found.add(path);
      } else if (Files.isDirectory(path)) {
        folders.add(path);
      } else if (parent != null && (word.contains("*") || word.contains("?"))) {
        List<Path> matches = new ArrayList<>();
        try (DirectoryStream<Path> all =
            Files.newDirectoryStream(parent, "" + path.getFileName())) {
          all.forEach(matches::add);
        }
        matches.stream().filter(Files::isRegularFile).sorted().forEach(found::add);
      }
    } catch (IOException | IllegalArgumentException notAName) {
      // Other text starts with a slash too, such as a pattern for sed.
    }
  }

  /** Whether another call has the same commands and variables, and names the same files. */
  boolean isSameAs(NamedFiles other) {
    boolean same = commands.size() == other.commands.size();
    for (int i = 0; same && i < commands.size(); i++) {
      same = commands.get(i).script().text().equals(other.commands.get(i).script().text());
    }
    return same && found.equals(other.found) && environment.equals(other.environment);
  }

  /** Returns the files that the variables in the commands lead to in another environment. */
  List<Path> foundWith(Map<String, String> other) {
    NamedFiles again = new NamedFiles(other);
    lookups.forEach(again::lookUp);
    return again.found;
  }

  private void lookUp(Use use) {
    lookups.add(use);
    Matcher names = VARIABLE.matcher(use.text());
    String word =
        names.replaceAll(
            name -> Matcher.quoteReplacement(environment.getOrDefault(name.group(1), "$")));
    if (word.startsWith("PATH=")) {
      searchPaths.add(word.substring("PATH=".length()));
    } else if (isSearched(use, word)) {
      // An assignment may hold for one program alone, so each path that has been set counts.
      searchPaths.forEach(
          path -> PathSearch.first(word, path, earlier -> {}).ifPresent(found::add));
    } else {
      addIfAbsolute(word);
    }
  }

  private static boolean isSearched(Use use, String word) {
    return (use.role() == Role.PROGRAM || use.role() == Role.SOURCED) && !word.contains("/");
  }
}
