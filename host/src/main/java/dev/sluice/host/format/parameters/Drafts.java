package dev.sluice.host.format.parameters;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.TextFiles;
import dev.sluice.host.text.TextFiles.Encoding;
import dev.sluice.host.text.TextFiles.Saved;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The text files of a run folder while they are changed in memory.
 *
 * <p>What is in the folder may be a link to the user's own file, so a file is replaced and never
 * written through.
 */
public final class Drafts {
  private final @Nullable Path folder;
  private final Consumer<String> warnings;
  private final Map<String, Saved> files = new HashMap<>();
  private final Map<String, Path> origins = new HashMap<>();
  private final Set<String> changed = new LinkedHashSet<>();

  /** With no folder it can only try changes out. */
  Drafts(@Nullable Path folder, Consumer<String> warnings) {
    this.folder = folder;
    this.warnings = warnings;
  }

  /** Whether {@code name} is a relative path that stays below where it starts. */
  static boolean staysInside(String name) {
    return !name.isEmpty()
        && !name.startsWith("/")
        && !name.endsWith("/")
        && name.indexOf('\0') < 0
        && !List.of(name.split("/")).contains("..");
  }

  /** Starts {@code name} as a copy of a user's file. */
  String copy(String name, Path source, String shown, Encoding encoding) {
    Saved saved = TextFiles.load(source, shown, encoding, warnings);
    files.put(name, saved);
    origins.put(name, source);
    changed.add(name);
    return saved.text();
  }

  /** Returns a draft, or else the folder's file, or else starts a copy of one in {@code home}. */
  Optional<String> find(String name, @Nullable Path home, Encoding encoding) {
    Saved saved = files.get(name);
    Path staged = existing(folder, name);
    Path original = existing(home, name);
    if (saved == null && (staged != null || (original != null && name.startsWith("/")))) {
      Path source = staged != null ? staged : Path.of(name);
      saved = TextFiles.load(source, name, encoding, warnings);
      files.put(name, saved);
      origins.put(name, source);
    } else if (saved == null && original != null) {
      return Optional.of(copy(name, original, name, encoding));
    }
    return Optional.ofNullable(saved).map(Saved::text);
  }

  void save(String name, String text, Encoding encoding) {
    Saved before = files.get(name);
    if (before == null) {
      files.put(
          name, new Saved(text, encoding.stated() == null ? UTF_8 : encoding.stated(), false));
      changed.add(name);
    } else if (!before.text().equals(text)) {
      files.put(name, new Saved(text, before.charset(), before.hasByteOrderMark()));
      changed.add(name);
    }
  }

  /** Fortran takes a byte-order mark for part of the first key, and cannot read UTF-16. */
  void suitFortran(String name) {
    Saved saved = files.get(name);
    if (saved != null && (saved.hasByteOrderMark() || "a".getBytes(saved.charset()).length > 1)) {
      files.put(name, new Saved(saved.text(), UTF_8, false));
      changed.add(name);
    }
  }

  /** Writes what has changed, and returns the names. */
  List<String> commit() {
    for (String name : changed) {
      Saved saved = files.get(name);
      if (!staysInside(name)) {
        throw cannotWrite(name, "it is outside the run folder; include it by a name inside it");
      } else if (folder != null && saved != null) {
        replace(folder, name, saved.encode(saved.text(), name));
      }
    }
    return List.copyOf(changed);
  }

  private void replace(Path root, String name, byte[] bytes) {
    try {
      Path file = root.resolve(name).normalize();
      for (Path above = file.getParent();
          above != null && !above.equals(root.normalize());
          above = above.getParent()) {
        if (Files.isSymbolicLink(above)) {
          throw cannotWrite(
              name, above.getFileName() + " is a link to your own folder; copy it in");
        }
      }
      Path origin = origins.get(name);
      boolean executable = origin != null && Files.isExecutable(origin);
      if (name.contains("/")) {
        Files.createDirectories(file.toAbsolutePath().getParent());
      }
      Files.deleteIfExists(file);
      Files.write(file, bytes, StandardOpenOption.CREATE_NEW);
      if (executable && !file.toFile().setExecutable(true)) {
        throw cannotWrite(name, "it cannot be made executable");
      }
    } catch (IOException e) {
      throw cannotWrite(name, Excerpts.cause(e));
    } catch (InvalidPathException e) {
      throw cannotWrite(name, e.getReason());
    }
  }

  public static @Nullable Path existing(@Nullable Path folder, String name) {
    try {
      return folder != null && Files.isRegularFile(folder.resolve(name))
          ? folder.resolve(name)
          : null;
    } catch (InvalidPathException e) {
      return null;
    }
  }

  private static SluiceError cannotWrite(String name, String cause) {
    return new SluiceError(ErrorClass.WRITE_FILE, "cannot write " + name + ": " + cause);
  }
}
