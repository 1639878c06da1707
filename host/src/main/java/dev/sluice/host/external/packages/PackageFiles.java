package dev.sluice.host.external.packages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.host.step.Jobs;
import dev.sluice.host.text.Sha256;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Lists, digests, copies and deletes the files of a package. */
final class PackageFiles {
  private static final int MAX_FILES = 100_000;
  private static final int REVISION_DIGITS = 40;

  /** What tools leave in a folder is no part of the package. */
  private static final Set<String> IGNORED =
      Set.of(".git", ".hg", ".svn", ".sluice", ".venv", ".mypy_cache", "__pycache__", ".DS_Store");

  private PackageFiles() {}

  /** Returns the regular files, relative to {@code folder} and in order. Links are followed. */
  static List<Path> list(Path folder) throws IOException {
    return walk(folder, Set.of(FileVisitOption.FOLLOW_LINKS)).stream()
        .filter(file -> Files.isRegularFile(folder.resolve(file)))
        .toList();
  }

  /** Returns a name for these files' names and contents. */
  static String revision(Path folder, List<Path> files) throws IOException {
    return "sha256:" + digest(folder, files, "").substring(0, REVISION_DIGITS);
  }

  /** Returns the SHA-256, in hexadecimal, of {@code salt} and the files. */
  static String digest(Path folder, List<Path> files, String salt) throws IOException {
    MessageDigest digest = Sha256.start();
    try (OutputStream out = new DigestOutputStream(OutputStream.nullOutputStream(), digest)) {
      out.write(salt.getBytes(UTF_8));
      for (Path name : files) {
        Jobs.checkCancelled();
        Path file = folder.resolve(name);
        out.write(("\0" + name + "\0" + Files.size(file) + "\0").getBytes(UTF_8));
        Files.copy(file, out);
      }
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  /** Copies files with their times, which {@code make} goes by, and makes the copies writable. */
  static void copy(Path from, List<Path> files, Path to) throws IOException {
    for (Path name : files) {
      Jobs.checkCancelled();
      Path copy = to.resolve(name);
      Files.createDirectories(Objects.requireNonNull(copy.getParent()));
      Files.copy(from.resolve(name), copy);
      Files.setLastModifiedTime(copy, Files.getLastModifiedTime(from.resolve(name)));
      copy.toFile().setWritable(true);
    }
  }

  /** Copies a package. A link stays a link, and must lead to something inside the package. */
  static void copyAll(Path from, Path to) throws IOException {
    Path root = from.toRealPath();
    for (Path name : walk(root, Set.of())) {
      Path file = root.resolve(name);
      if (Files.isSymbolicLink(file)) {
        if (!Files.exists(file) || !file.toRealPath().startsWith(root)) {
          throw new IOException(
              name + " is a link to nothing inside the package; put a copy in its place");
        }
        Path link = to.resolve(name);
        Files.createDirectories(Objects.requireNonNull(link.getParent()));
        Path target = Objects.requireNonNull(file.getParent()).relativize(file.toRealPath());
        Files.createSymbolicLink(link, target.toString().isEmpty() ? Path.of(".") : target);
      } else if (Files.isRegularFile(file)) {
        copy(root, List.of(name), to);
      }
    }
  }

  /** Returns a folder's entries in order; none if it is no folder. */
  static List<Path> children(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.sorted().toList();
    }
  }

  /** Returns the files and the empty folders, relative to {@code folder} and in order. */
  static List<Path> walk(Path folder, Set<FileVisitOption> options) throws IOException {
    List<Path> files = new ArrayList<>();
    Files.walkFileTree(
        folder,
        options,
        Integer.MAX_VALUE,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult preVisitDirectory(Path inner, BasicFileAttributes attributes)
              throws IOException {
            if (!inner.equals(folder) && isIgnored(inner)) {
              return FileVisitResult.SKIP_SUBTREE;
            } else if (children(inner).isEmpty()) {
              files.add(folder.relativize(inner));
            }
            return FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes)
              throws IOException {
            if (files.size() >= MAX_FILES) {
              throw new IOException(
                  "it has more than " + MAX_FILES + " files; give the package a folder of its own");
            }
            if (!isIgnored(file)) {
              files.add(folder.relativize(file));
            }
            return FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFileFailed(Path file, IOException cause) throws IOException {
            if (cause instanceof FileSystemLoopException || isIgnored(file)) {
              return FileVisitResult.CONTINUE;
            }
            throw cause;
          }
        });
    files.sort(Comparator.comparing(Path::toString));
    return files;
  }

  private static boolean isIgnored(Path file) {
    return IGNORED.contains(String.valueOf(file.getFileName()));
  }
}
