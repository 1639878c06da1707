package dev.sluice.host.external.wrap.resume;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What the searches of one plugin have read. A file that cannot be read counts as one that is not
 * there, since the call could not use it either. Thread-safe.
 */
final class FileCache {
  /** Above this size, a file that is not code is known by its size and date. */
  private static final long MAX_DIGESTED_BYTES = 4 << 20;

  private static final int MAX_MATCHES = 10_001;

  private final Digests digests;
  private final FileMemo<FileContents> contents = new FileMemo<>(FileContents::read);
  private final FileMemo<Set<Path>> listings = new FileMemo<>(FileCache::list);
  private final Map<Path, PythonInstall> pythons = new ConcurrentHashMap<>();

  FileCache(Digests digests) {
    this.digests = digests;
  }

  FileContents contents(Path file) {
    try {
      return contents.get(file);
    } catch (IOException gone) {
      return FileContents.of("");
    }
  }

  boolean isCode(Path file) {
    FileContents read = contents(file);
    return read.isCompiled() || read.language(file).isPresent();
  }

  Optional<Dependencies.Used> used(Path file, Dependencies.Kind kind) {
    try {
      FileStamp stamp = FileStamp.of(file);
      String version =
          kind != Dependencies.Kind.CODE && stamp.size() > MAX_DIGESTED_BYTES
              ? stamp.size() + " bytes of " + stamp.modified()
              : digests.ofProgram(file, stamp);
      return Optional.of(new Dependencies.Used(kind, version, stamp));
    } catch (IOException gone) {
      return Optional.empty();
    }
  }

  PythonInstall python(Path program, String home) {
    return pythons.computeIfAbsent(program, key -> PythonInstall.of(program, home, this));
  }

  Path realPath(Path file) {
    try {
      return file.toRealPath();
    } catch (IOException gone) {
      return file;
    }
  }

  /** Returns what a full path with wildcards matches. One without is returned as it is. */
  List<Path> matching(Path pattern) {
    Path parent = pattern.getParent();
    if (parent == null || !hasWildcard(pattern.toString())) {
      return List.of(pattern);
    }
    String name = String.valueOf(pattern.getFileName());
    // A wildcard at the root would walk the whole machine.
    if (parent.getParent() == null) {
      return List.of();
    } else if (!hasWildcard(name)) {
      return matching(parent).stream().map(folder -> folder.resolve(name)).toList();
    }
    String start = name.split("[*?]", 2)[0];
    PathMatcher matcher =
        FileSystems.getDefault()
            .getPathMatcher("glob:" + name.replaceAll("[\\[\\]{}\\\\]", "\\\\$0"));
    return matching(parent).stream()
        .flatMap(
            folder ->
                names(folder).stream()
                    .filter(
                        entry ->
                            entry.toString().startsWith(start)
                                && (!start.isEmpty() || !entry.toString().startsWith("."))
                                && matcher.matches(entry))
                    .map(folder::resolve))
        .limit(MAX_MATCHES)
        .toList();
  }

  /** Returns the names in a folder, in order. */
  Set<Path> names(Path folder) {
    try {
      return Files.isDirectory(folder) ? listings.get(folder) : Set.of();
    } catch (IOException | UncheckedIOException unreadable) {
      return Set.of();
    }
  }

  private static boolean hasWildcard(String name) {
    return name.contains("*") || name.contains("?");
  }

  private static Set<Path> list(Path folder) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries
          .map(folder::relativize)
          .sorted()
          .collect(Collectors.toCollection(LinkedHashSet::new));
    }
  }
}
