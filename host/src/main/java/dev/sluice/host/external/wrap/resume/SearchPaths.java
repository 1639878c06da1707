package dev.sluice.host.external.wrap.resume;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Finds programs on PATH. Quick calls ask the same thing many times a second, so an answer is kept
 * for a moment, for as long as its file is there. Thread-safe.
 */
public final class SearchPaths {
  private static final long KEPT_NANOS = 500_000_000;

  private final Map<List<String>, Optional<Path>> known = new ConcurrentHashMap<>();
  private volatile long since = System.nanoTime();

  /** Returns the first executable file of that name in the absolute folders of {@code path}. */
  Optional<Path> find(String name, String path) {
    long unused = generation();
    Optional<Path> file = known.computeIfAbsent(List.of(name, path), query -> search(name, path));
    return file.isEmpty() || Files.exists(file.get()) ? file : search(name, path);
  }

  /** Returns a number that changes when the answers are forgotten. */
  long generation() {
    if (System.nanoTime() - since > KEPT_NANOS) {
      known.clear();
      since = System.nanoTime();
    }
    return since;
  }

  private static Optional<Path> search(String name, String path) {
    try {
      return Arrays.stream(path.split(":"))
          .filter(entry -> entry.startsWith("/"))
          .map(entry -> Path.of(entry, name))
          .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
          .findFirst();
    } catch (InvalidPathException notAName) {
      return Optional.empty();
    }
  }
}
