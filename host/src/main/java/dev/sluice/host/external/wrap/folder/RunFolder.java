package dev.sluice.host.external.wrap.folder;

import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.wrap.resume.Digests;
import dev.sluice.host.format.template.FieldTemplate;
import dev.sluice.host.step.Call;
import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/** The folder of one attempt at one call. It knows what was put in it before the program ran. */
public final class RunFolder {
  /** Up to this size a link saves nothing, and a copy is safe to patch. */
  private static final long ALWAYS_COPIED_BYTES = 1 << 20;

  private static final int NAMES_SHOWN = 10;

  /** A file as it was just before the program ran. */
  private record Given(long size, FileTime modified, String digest) {}

  private final Path path;
  private final Links links;
  private final Call call;
  private final Capture stdout;
  private final Capture stderr;
  private final Map<Path, Links.Target> linked = new LinkedHashMap<>();
  private final Map<String, Path> origins = new HashMap<>();
  private final Map<Path, Given> given = new HashMap<>();

  RunFolder(Path path, Links links, Call call) throws IOException {
    this.path = path;
    this.links = links;
    this.call = call;
    stdout = new Capture(beside(path, "stdout"));
    stderr = new Capture(beside(path, "stderr"));
    Files.createDirectory(path);
  }

  /** Returns one of Sluice's own files in a run folder. */
  public static Path own(Path folder, String name) {
    return folder.resolve(FileNames.OWN_FOLDER).resolve(name);
  }

  /** Returns where a stream goes while its call runs, so that the program never sees it appear. */
  static Path beside(Path folder, String stream) {
    return folder.resolveSibling(folder.getFileName() + "." + stream);
  }

  /** Makes the folder for {@linkplain #own Sluice's own files}, which most calls do without. */
  public void makeOwnFolder() throws IOException {
    boolean unused = Files.isWritable(path) || path.toFile().setWritable(true);
    Files.createDirectories(path.resolve(FileNames.OWN_FOLDER));
  }

  /** Moves what the call printed into the folder, which is to be left for the user. */
  public void keepStreams() throws IOException {
    makeOwnFolder();
    stdout.moveTo(own(path, "stdout"));
    stderr.moveTo(own(path, "stderr"));
  }

  public Path path() {
    return path;
  }

  public Capture stdout() {
    return stdout;
  }

  public Capture stderr() {
    return stderr;
  }

  /** Returns {@link #stdout} or {@link #stderr}, by its name. */
  public Capture stream(String name) {
    return name.equals("stdout") ? stdout : stderr;
  }

  public String nameOf(Path file) {
    return path.relativize(file).toString();
  }

  public void copy(Path source, Path file) throws IOException {
    clear(file);
    origins.put(nameOf(file), source);
    // The old date shows later whether the program wrote the file anew.
    Files.copy(source, file, StandardCopyOption.COPY_ATTRIBUTES);
    boolean unused = file.toFile().setWritable(true);
  }

  public void link(Path source, Path file) throws IOException {
    if (Files.size(source) <= ALWAYS_COPIED_BYTES) {
      copy(source, file);
      return;
    }
    clear(file);
    origins.put(nameOf(file), source);
    Links.Target target = links.targetFor(source, call);
    Files.createSymbolicLink(file, target.file());
    linked.put(file, target);
  }

  /** Returns where each file that was copied or linked came from, by its name here. */
  public Map<String, Path> origins() {
    return new HashMap<>(origins);
  }

  /** Notes what is in the folder now, and returns the digest of each file by its name. */
  public Map<String, String> seal(Digests digests) throws IOException {
    Map<String, String> contents = new TreeMap<>();
    linked.keySet().removeIf(file -> !Files.isSymbolicLink(file));
    for (Path file : files()) {
      BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
      String digest = linked.containsKey(file) ? digests.ofShared(file) : Digests.ofContents(file);
      given.put(file, new Given(now.size(), now.lastModifiedTime(), digest));
      contents.put(nameOf(file), digest);
    }
    return contents;
  }

  /** Whether {@code file} was there when the folder was sealed, and has not been written since. */
  public boolean isAsGiven(Path file) throws IOException {
    Given before = given.get(file);
    if (before == null || !Files.isRegularFile(file)) {
      return false;
    }
    BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
    // Dates are coarse, and a program can set them back. A link is checked by its stamp.
    return now.size() == before.size()
        && now.lastModifiedTime().equals(before.modified())
        && ((linked.containsKey(file) && Files.isSymbolicLink(file)) || startsAsGiven(file));
  }

  /** Returns how many bytes at the start of {@code file} are those that it was given with. */
  public long givenBytes(Path file) throws IOException {
    Given before = given.get(file);
    return before != null && startsAsGiven(file) ? before.size() : 0;
  }

  private boolean startsAsGiven(Path file) throws IOException {
    Given before = Objects.requireNonNull(given.get(file));
    return Digests.ofStart(file, before.size()).equals(before.digest());
  }

  /** Returns the files that a name means here, which may hold a wildcard. */
  public List<Path> matching(FieldTemplate name, Observation fields) throws IOException {
    return FileNames.matching(
        name, FileNames.values(name, fields, Set.of()), part -> path.resolve(part).normalize());
  }

  /** Fails unless the program made {@code file}, or changed the one that it was given. */
  public void requireWritten(Path file) throws IOException, ProcessFailure {
    if (!Files.exists(file) || isAsGiven(file)) {
      throw missing(
          "did not write "
              + nameOf(file)
              + (Files.exists(file) ? ", which is still as it was staged" : ""));
    }
  }

  /** Returns the failure for a file that is not there, with the names of those that are. */
  public ProcessFailure missing(String what) throws IOException {
    List<String> names = written();
    String shown = String.join(", ", names.subList(0, Math.min(names.size(), NAMES_SHOWN)));
    return new ProcessFailure(Reason.CHECK_FAILED, what)
        .detail(
            "wrote",
            names.isEmpty() ? "no files" : shown + (names.size() > NAMES_SHOWN ? ", ..." : ""));
  }

  /** Returns the names of the files that the program made or changed, in order. */
  public List<String> written() throws IOException {
    List<String> names = new ArrayList<>();
    for (Path file : files()) {
      if (!isAsGiven(file)) {
        names.add(nameOf(file));
      }
    }
    return names;
  }

  /** Fails if a shared file changed, since this call or another may have read the change. */
  public void requireLinksIntact() throws IOException, ProcessFailure {
    for (Map.Entry<Path, Links.Target> link : linked.entrySet()) {
      if (!link.getValue().stamp().holdsFor(link.getValue().file())) {
        throw new ProcessFailure(
                Reason.CHECK_FAILED,
                "ran while its linked file " + nameOf(link.getKey()) + " changed")
            .detail("hint", "list a file that the program changes under copy, not link");
      }
    }
  }

  private List<Path> files() throws IOException {
    List<Path> files = new ArrayList<>();
    addFiles(path, files);
    Collections.sort(files);
    return files;
  }

  private void addFiles(Path folder, List<Path> files) throws IOException {
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      for (Path entry : entries) {
        if (Files.isRegularFile(entry)) {
          files.add(entry);
        } else if (!entry.equals(path.resolve(FileNames.OWN_FOLDER))
            && Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS)) {
          addFiles(entry, files);
        }
      }
    } catch (DirectoryIteratorException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private void clear(Path file) throws IOException {
    if (!path.equals(file.getParent())) {
      Files.createDirectories(Objects.requireNonNull(file.getParent()));
    }
    Files.deleteIfExists(file);
    linked.remove(file);
  }
}
