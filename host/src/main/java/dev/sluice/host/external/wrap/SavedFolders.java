package dev.sluice.host.external.wrap;

import dev.sluice.host.step.Folders;
import dev.sluice.host.text.Excerpts;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The folders that {@code save} has filled from a wildcard. What an earlier run left in one is the
 * user's, so it stays, but it would pass for a part of this run's results. Thread-safe.
 */
final class SavedFolders {
  private record Contents(Map<String, Predicate<String>> wildcards, Set<String> saved) {}

  private final Map<Path, Contents> folders = new HashMap<>();
  private final long startedMillis = System.currentTimeMillis();

  synchronized void add(Path folder, String wildcard, Predicate<String> matches, String name) {
    Contents contents =
        folders.computeIfAbsent(folder, unused -> new Contents(new HashMap<>(), new HashSet<>()));
    contents.wildcards().put(wildcard, matches);
    contents.saved().add(name);
  }

  /** Returns a warning of the matching files that are older than the plugin, and starts afresh. */
  synchronized Optional<String> leftovers(Folders places) {
    List<Path> older = new ArrayList<>();
    folders.forEach(
        (folder, contents) -> {
          File[] files = folder.toFile().listFiles();
          for (File file : files == null ? new File[0] : files) {
            // A newer one is the work of another plugin.
            if (!contents.saved().contains(file.getName())
                && file.lastModified() < startedMillis
                && contents.wildcards().values().stream().anyMatch(it -> it.test(file.getName()))) {
              older.add(file.toPath());
            }
          }
        });
    folders.clear();
    return older.stream()
        .sorted()
        .findFirst()
        .map(
            first ->
                "saved its files beside %s of the same kind, such as %s; remove what is out of date"
                    .formatted(Excerpts.count(older.size(), "older file"), places.display(first)));
  }
}
