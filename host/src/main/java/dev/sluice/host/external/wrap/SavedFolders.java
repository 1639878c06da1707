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
import java.util.stream.Collectors;

/**
 * The folders that {@code save} has filled from a wildcard. What an earlier run left in one is the
 * user's, so it stays, but it would pass for a part of this run's results. Thread-safe.
 */
final class SavedFolders {
  private final Map<Path, Set<String>> folders = new HashMap<>();
  private final long startedMillis = System.currentTimeMillis();

  synchronized void add(Path folder, String name) {
    folders.computeIfAbsent(folder, unused -> new HashSet<>()).add(name);
  }

  /** Returns a warning of older files that are named like saved ones, and starts afresh. */
  synchronized Optional<String> leftovers(Folders places) {
    List<Path> older = new ArrayList<>();
    folders.forEach(
        (folder, saved) -> {
          Set<String> kinds = saved.stream().map(SavedFolders::kindOf).collect(Collectors.toSet());
          File[] files = folder.toFile().listFiles();
          for (File file : files == null ? new File[0] : files) {
            // A newer one is the work of another plugin.
            if (!saved.contains(file.getName())
                && kinds.contains(kindOf(file.getName()))
                && file.lastModified() < startedMillis) {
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

  private static String kindOf(String name) {
    return name.replaceAll("\\d+", "0");
  }
}
