package dev.sluice.host.external.wrap.resume;

import dev.sluice.host.external.wrap.resume.SourceStatements.Statement;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Follows a script that is not for a shell: its modules, the programs that it may start, and the
 * files that it names in full or from its own folder. Any other name means the run folder.
 */
final class SourceDependencies {
  private static final Pattern PATH = Pattern.compile("[\\p{L}\\d_./+@*-]++");
  private static final int MAX_JOINED = 5;
  private static final int MAX_FOLDERS = 16;

  private final DependencySearch search;
  private final Language language;
  private final Optional<Path> folder;
  private final Map<String, Set<Path>> variables = new HashMap<>();

  /** The folder is the script's own, if it is a file. */
  SourceDependencies(DependencySearch search, Language language, Optional<Path> folder) {
    this.search = search;
    this.language = language;
    this.folder = folder;
  }

  void follow(SourceStatements source) {
    for (Statement statement : source.all()) {
      Set<Path> bases = bases(statement);
      Set<Path> folders = new LinkedHashSet<>(bases);
      List<String> parts = parts(statement);
      for (int first = 0; first < parts.size(); first++) {
        for (int end = first + 1; end <= Math.min(parts.size(), first + MAX_JOINED); end++) {
          String name = String.join("/", parts.subList(first, end));
          List<String> paths = new ArrayList<>(name.startsWith("/") ? List.of(name) : List.of());
          bases.forEach(base -> paths.add(base + "/" + name));
          paths.forEach(path -> named(path, statement, folders));
        }
      }
      if (!statement.assigned().isEmpty()) {
        variables
            .computeIfAbsent(statement.assigned(), name -> new LinkedHashSet<>())
            .addAll(folders);
      }
      if (statement.names().stream()
          .anyMatch(name -> name.matches("(?i)(add|load_)?path|lib|inc|addsitedir"))) {
        search.moduleFolders.addAll(folders);
      }
      for (String literal : statement.literals()) {
        if (source.startsPrograms()) {
          Stream.of(literal.split("[\\s;|&]+", 8)).forEach(search::addIfOnPath);
        }
      }
    }
    // Once all the folders are known, since a function may import before they are set.
    for (Statement statement : source.all()) {
      statement.modules().forEach(this::module);
      if (language == Language.OCTAVE) {
        statement.names().forEach(this::module);
      } else if (statement.names().stream()
          .anyMatch(
              name ->
                  name.matches(
                      "_*(import|require|library|source|include|load|do|from|run_).*|use"))) {
        statement
            .literals()
            .forEach(
                name ->
                    module(
                        language == Language.PYTHON
                            ? name.replace('.', '/')
                            : name.replace("::", "/")));
      }
    }
  }

  /** Adds a module and each package above it, wherever the language may find them. */
  void module(String name) {
    if (!PATH.matcher(name).matches() || name.startsWith("/")) {
      return;
    }
    Set<Path> folders = new LinkedHashSet<>(folder.stream().toList());
    if (!name.startsWith(".")) {
      folders.addAll(search.moduleFolders);
      folders.addAll(search.folders(language.searchPath));
      if (language == Language.PYTHON) {
        search.addPythonPackage(name.split("/")[0]);
      } else if (language == Language.JAVASCRIPT) {
        folder.ifPresent(own -> folders.add(own.resolve("node_modules")));
      }
    }
    for (Path base : folders) {
      String path = base.toString();
      for (String part : name.split("/")) {
        String parent = path;
        path += "/" + part;
        for (String ending : language.endings()) {
          search.files(path + ending).forEach(file -> search.add(file, Optional.of(language)));
        }
        if (language == Language.PYTHON) {
          search.files(path + ".*so").forEach(file -> search.add(file, Optional.empty()));
        } else {
          search.files(parent + "/" + part).forEach(file -> search.add(file, Optional.empty()));
        }
        if (search.folder(path).isEmpty()) {
          break;
        }
      }
    }
  }

  /** Returns the folders that the statement's relative names may start from. */
  private Set<Path> bases(Statement statement) {
    Set<Path> bases = new LinkedHashSet<>();
    folder.filter(own -> statement.namesOwnPlace()).ifPresent(bases::add);
    for (String name : statement.names()) {
      bases.addAll(variables.getOrDefault(name, Set.of()));
      if (statement.readsEnvironment() && !statement.writes() && name.matches("[A-Z][A-Z\\d_]*")) {
        for (String value : search.read(name)) {
          named(value, statement, bases);
        }
      }
    }
    for (int up = 0; up < statement.ups(); up++) {
      bases.addAll(bases.stream().flatMap(base -> Stream.ofNullable(base.getParent())).toList());
    }
    return bases.stream().limit(MAX_FOLDERS).collect(Collectors.toCollection(LinkedHashSet::new));
  }

  private static List<String> parts(Statement statement) {
    List<String> parts = new ArrayList<>();
    for (String literal : statement.literals()) {
      List<String> words =
          PATH.matcher(literal.replaceAll("[$#]?\\{[^}]*}|\\$[\\w:]+", " "))
              .results()
              .map(word -> word.group())
              .toList();
      parts.addAll(words);
      if (words.size() > 1 && literal.matches("[^{}\\\\%]*[./][^{}\\\\%]*")) {
        parts.add(literal);
      }
    }
    parts.removeIf(part -> part.matches("[*/]*"));
    return parts;
  }

  private void named(String path, Statement statement, Set<Path> folders) {
    search.folder(path).ifPresent(folders::add);
    for (Path file : search.files(path)) {
      if (!statement.writes() || search.isCode(file)) {
        search.add(file, Optional.empty());
      }
    }
  }
}
