package dev.sluice.host.external.wrap.resume;

import java.io.File;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Finds the programs of one {@link DependencySearch} on PATH. For one thread. */
final class PathSearch {
  /** The places before each program that was found, in any of which a new one would take over. */
  final Set<Path> passedOver = new HashSet<>();

  private final FileCache cache;
  private final Map<List<String>, Optional<Path>> found = new HashMap<>();
  private final Map<String, List<Set<Path>>> listings = new HashMap<>();

  PathSearch(FileCache cache) {
    this.cache = cache;
  }

  /** Returns the first executable file of that name in the absolute folders of {@code path}. */
  static Optional<Path> first(String name, String path, Consumer<List<Path>> passedOver) {
    List<Path> earlier = new ArrayList<>();
    for (Path folder : folders(path)) {
      Optional<Path> file = resolve(folder, name);
      if (file.filter(PathSearch::isProgram).isPresent()) {
        passedOver.accept(earlier);
        return file;
      }
      file.ifPresent(earlier::add);
    }
    return Optional.empty();
  }

  static boolean isProgram(Path path) {
    File file = path.toFile();
    return file.isFile() && file.canExecute();
  }

  Optional<Path> find(String name, String path) {
    return found.computeIfAbsent(List.of(name, path), key -> first(name, path, passedOver::addAll));
  }

  /** For any plain word. Most are no program, which listings show with no system call. */
  Optional<Path> findIfListed(String word, String path) {
    Path name = Path.of(word);
    for (Set<Path> names :
        listings.computeIfAbsent(path, key -> folders(path).stream().map(cache::names).toList())) {
      if (names.contains(name)) {
        return find(word, path);
      }
    }
    return Optional.empty();
  }

  private static List<Path> folders(String path) {
    List<Path> folders = new ArrayList<>();
    for (String entry : path.split(":")) {
      if (entry.startsWith("/")) {
        resolve(Path.of("/"), entry).ifPresent(folders::add);
      }
    }
    return folders;
  }

  private static Optional<Path> resolve(Path folder, String name) {
    try {
      return Optional.of(folder.resolve(name));
    } catch (InvalidPathException notInThisLocale) {
      return Optional.empty();
    }
  }
}
