package dev.sluice.host.external.wrap.folder;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.sluice.host.external.wrap.resume.Journal;
import dev.sluice.host.text.FileTrees;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Frees a {@code .sluice} folder. It removes only what bears one of Sluice's own names, follows no
 * link inside that, and leaves all that a running run uses.
 */
public final class Cleaner {
  /** What there is to remove. */
  public enum Kind {
    RUN_FOLDER,
    RECORD,
    KEPT_FILE,
    SAVED_CALL
  }

  /** A file or a folder, with the size of all that is in it. */
  public record Item(Kind kind, Path path, long bytes) {}

  private static final Pattern STORED = Pattern.compile("\"([0-9a-f]{20})[0-9a-f]{44}/");

  private final Path state;
  private final Instant before;
  private final boolean dryRun;
  private final Consumer<Item> removed;
  private final Consumer<String> notices;

  /** Only what was last written before that time goes. In a dry run it is only reported. */
  public Cleaner(
      Path state,
      Instant before,
      boolean dryRun,
      Consumer<Item> removed,
      Consumer<String> notices) {
    this.state = state;
    this.before = before;
    this.dryRun = dryRun;
    this.removed = removed;
    this.notices = notices;
  }

  /** Removes run folders, and with {@code all} the journal, kept files and saved calls too. */
  public void clean(boolean all) throws IOException {
    if (!Files.isDirectory(state)) {
      return;
    }
    try (Closeable gate = all && !dryRun ? RunLock.excludeRuns(state) : () -> {}) {
      boolean running = cleanRunFolders();
      if (all && running) {
        notices.accept("the journal and the kept files stay, since a run is using them");
      } else if (all) {
        cleanJournal();
        for (Path file :
            entries(state.resolve("failed"), "[\\w-]+-\\d+\\.(env|json|jsonl|yaml|csv)")) {
          remove(Kind.SAVED_CALL, file);
        }
      }
    }
  }

  /** Returns whether any is in use. */
  private boolean cleanRunFolders() throws IOException {
    // A run takes its lock before it makes its folder, so the folders are listed first.
    Set<Path> roots = new TreeSet<>(entries(state.resolve("runs"), "[\\w-]+-\\d+"));
    Map<Path, Path> stale = new HashMap<>();
    Set<String> live = new HashSet<>();
    for (Path lock : entries(RunLock.folder(state), ".*")) {
      Optional<String> name = RunLock.rootName(lock);
      if (name.isPresent() && RunLock.isHeld(lock)) {
        live.add(name.get());
      } else if (name.isPresent() && Files.exists(lock)) {
        Path root = Path.of(Files.readString(lock));
        // A project that was copied has the locks of the original, whose folders are not its own.
        boolean elsewhere =
            root.endsWith(name.get())
                && !root.endsWith(Path.of(FileNames.OWN_FOLDER, "runs", name.get()));
        stale.put(lock, elsewhere ? root : state.resolve("runs").resolve(name.get()));
      }
    }
    roots.addAll(stale.values());
    List<Path> inUse = workingFolders();
    for (Path root :
        roots.stream().filter(path -> Files.isDirectory(path, NOFOLLOW_LINKS)).toList()) {
      Path real = root.toRealPath();
      if (live.contains(FileNames.nameOf(root))
          || inUse.stream().anyMatch(used -> used.startsWith(real))) {
        live.add(FileNames.nameOf(root));
        notices.accept(FileNames.nameOf(root) + " stays, since it is in use");
      } else {
        cleanRoot(root);
      }
    }
    for (Map.Entry<Path, Path> lock : stale.entrySet()) {
      if (!dryRun && !Files.exists(lock.getValue())) {
        Files.deleteIfExists(lock.getKey());
      }
    }
    return !live.isEmpty();
  }

  private void cleanRoot(Path root) throws IOException {
    boolean all = true;
    for (Path folder : entries(root, "\\d+")) {
      all &=
          Files.isDirectory(folder, NOFOLLOW_LINKS)
              && remove(
                  Kind.RUN_FOLDER,
                  folder,
                  RunFolder.beside(folder, "stdout"),
                  RunFolder.beside(folder, "stderr"));
    }
    for (Path shared : all ? entries(root, "linked") : List.<Path>of()) {
      remove(Kind.RUN_FOLDER, shared);
    }
    if (!dryRun && entries(root, ".*").isEmpty()) {
      Files.deleteIfExists(root);
    }
  }

  /** A kept file stays for as long as a record names it. */
  private void cleanJournal() throws IOException {
    Set<String> needed = new HashSet<>();
    for (Path record :
        entries(state.resolve(Journal.FOLDER), "([0-9a-f]{16}-)?[0-9a-f]{64}\\.json")) {
      if (!remove(Kind.RECORD, record)) {
        String text = new String(Files.readAllBytes(record), StandardCharsets.ISO_8859_1);
        STORED.matcher(text).results().forEach(file -> needed.add(file.group(1)));
      }
    }
    for (Path folder : entries(state.resolve("files"), "[0-9a-f]{20}")) {
      if (!needed.contains(FileNames.nameOf(folder))) {
        remove(Kind.KEPT_FILE, folder);
      }
    }
  }

  /**
   * Removes a file or folder with those that belong to it. Returns whether they were old enough.
   */
  private boolean remove(Kind kind, Path path, Path... belongings) throws IOException {
    List<Path> beside =
        Stream.of(belongings).filter(file -> Files.isRegularFile(file, NOFOLLOW_LINKS)).toList();
    long bytes = 0;
    try (Stream<Path> all = Files.walk(path)) {
      for (Iterator<Path> files = Stream.concat(all, beside.stream()).iterator();
          files.hasNext(); ) {
        BasicFileAttributes file =
            Files.readAttributes(files.next(), BasicFileAttributes.class, NOFOLLOW_LINKS);
        if (file.lastModifiedTime().toInstant().isAfter(before)) {
          return false;
        }
        bytes += file.isRegularFile() ? file.size() : 0;
      }
    } catch (UncheckedIOException e) {
      throw new IOException(e.getMessage(), e);
    }
    if (!dryRun) {
      for (Path file : beside) {
        Files.deleteIfExists(file);
      }
      FileTrees.delete(path);
    }
    removed.accept(new Item(kind, path, bytes));
    return true;
  }

  /** Returns where processes work, on Linux: a program can outlive its run, or have no lock. */
  private static List<Path> workingFolders() throws IOException {
    List<Path> folders = new ArrayList<>();
    for (Path process : entries(Path.of("/proc"), "\\d+")) {
      try {
        folders.add(Files.readSymbolicLink(process.resolve("cwd")));
      } catch (IOException goneOrAnotherUsers) {
        // Then it is not running in a folder of this user's.
      }
    }
    return folders;
  }

  private static List<Path> entries(Path folder, String regex) throws IOException {
    Predicate<String> wanted = Pattern.compile(regex, Pattern.DOTALL).asMatchPredicate();
    try (Stream<Path> all = Files.isDirectory(folder) ? Files.list(folder) : Stream.empty()) {
      return all.filter(entry -> wanted.test(FileNames.nameOf(entry))).sorted().toList();
    }
  }
}
