package dev.sluice.host.external.packages;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.FileTrees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The installed packages: {@code NAME/VERSION/record.json}, with the files beside it in {@code
 * package}. A version appears and goes by one rename, so that a reader never sees half of it.
 */
public record Store(Caller caller) {
  private static final long FORMAT = 1;
  private static final String RECORD = "record.json";
  private static final String CONTENTS = "package";

  private record InstallRecord(long format, @Nullable String source, @Nullable String revision) {}

  /** Returns every package, by name and then from the oldest version to the newest. */
  public List<Installed> all() {
    List<Installed> all = new ArrayList<>();
    for (String name : names()) {
      for (String version : versions(name)) {
        try {
          all.add(read(name, version));
        } catch (SluiceError damaged) {
          caller.log().warn(damaged.getMessage());
        }
      }
    }
    return all;
  }

  /** Returns the newest version in the range of {@code NAME} or {@code NAME@RANGE}. */
  public Optional<Installed> find(String reference) {
    String[] parts = reference.split("@", 2);
    return find(parts[0], parts.length > 1 ? Optional.of(parts[1]) : Optional.empty());
  }

  /** Returns the version spelled {@code range}, or else the newest that it admits. */
  Optional<Installed> find(String name, Optional<String> range) {
    List<String> versions = versions(name);
    return range
        .filter(versions::contains)
        .or(
            () ->
                versions.stream()
                    .filter(version -> range.isEmpty() || Versions.admits(range.get(), version))
                    .max(Versions.ORDER))
        .map(version -> read(name, version));
  }

  public List<String> names() {
    return UserFolders.store(caller).map(Store::entries).orElse(List.of());
  }

  public List<String> versions(String name) {
    return UserFolders.store(caller)
        .filter(root -> PluginPackage.isName(name))
        .map(root -> entries(root.resolve(name)).stream().sorted(Versions.ORDER).toList())
        .orElse(List.of());
  }

  /** Installs a copy of a folder. Adding the same files again changes nothing. */
  public Installed addFolder(Path folder, boolean replace) {
    PluginPackage contents = PluginPackage.load(folder, caller);
    return change(
        work -> add(contents, contents.folder().toString(), Optional.empty(), replace, work));
  }

  /**
   * Installs from a git repository.
   *
   * @param revision a tag, branch or commit
   * @param inner the package's folder within the repository
   */
  public Installed addGit(String address, String revision, String inner, boolean replace) {
    return change(
        work -> {
          Git git = new Git(address, work.resolve("clone"), caller);
          String commit = git.checkOut(revision);
          PluginPackage contents =
              PluginPackage.load(
                  git.packageFolder(inner), Path.of(inner, PluginPackage.FILE).toString(), caller);
          String source = git.shownAddress() + (inner.isEmpty() ? "" : "#" + inner);
          return add(contents, source, Optional.of(commit), replace, work);
        });
  }

  /** Removes one of the {@link #versions} of a package, even if its record is damaged. */
  public void remove(String name, String version) {
    if (!versions(name).contains(version)) {
      throw new SluiceError(
          ErrorClass.PARSE_CLI_PARAMS, name + " " + version + " is not installed");
    }
    change(
        work ->
            locked(
                () -> {
                  Path versions = root().resolve(name);
                  Files.move(versions.resolve(version), work.resolve("removed"));
                  return PackageFiles.children(versions).isEmpty()
                      && Files.deleteIfExists(versions);
                }));
  }

  private Installed add(
      PluginPackage contents, String source, Optional<String> commit, boolean replace, Path work)
      throws IOException {
    if (root().toRealPath().startsWith(contents.folder().toRealPath())) {
      throw new IOException("it is inside the package; set SLUICE_HOME to a folder elsewhere");
    }
    String name = contents.name();
    String version = contents.version();
    Optional<String> missing = Placeholders.find(contents.folder(), commit.isPresent());
    if (missing.isPresent()) {
      throw new SluiceError(
          ErrorClass.FETCHING_FILE, "cannot install from " + source + ": " + missing.get());
    }
    Path staged = work.resolve("staged");
    Path copy = staged.resolve(CONTENTS);
    PackageFiles.copyAll(contents.folder(), copy);
    String revision =
        commit.isPresent() ? commit.get() : PackageFiles.revision(copy, PackageFiles.list(copy));
    RecordFiles.write(staged.resolve(RECORD), new InstallRecord(FORMAT, source, revision));
    return locked(
        () -> {
          Path target = Files.createDirectories(root().resolve(name)).resolve(version);
          if (Files.exists(target) && replace) {
            Files.move(target, work.resolve("replaced"));
          }
          if (!Files.exists(target)) {
            Files.move(staged, target, StandardCopyOption.ATOMIC_MOVE);
          }
          Installed present = read(name, version);
          if (!present.revision().equals(revision)) {
            throw new SluiceError(
                ErrorClass.PLUGIN_INITIALIZATION,
                "%s %s is installed already, at revision %s; give this one another version, or replace that one with --force"
                    .formatted(name, version, present.revision()));
          }
          return present;
        });
  }

  private Installed read(String name, String version) {
    Path folder = root().resolve(name).resolve(version);
    String subject = "cannot use " + name + " " + version + " in " + folder + ": its record is ";
    try {
      InstallRecord record = RecordFiles.read(folder.resolve(RECORD), InstallRecord.class);
      if (record.format() > FORMAT) {
        throw new SluiceError(
            ErrorClass.PLUGIN_INITIALIZATION,
            "%sof format %d, and this Sluice reads format %d; upgrade Sluice"
                .formatted(subject, record.format(), FORMAT));
      } else if (record.source() == null || record.revision() == null) {
        throw new IOException("a field is missing");
      }
      return new Installed(
          name, version, record.source(), record.revision(), folder.resolve(CONTENTS));
    } catch (IOException e) {
      throw new SluiceError(
          ErrorClass.PLUGIN_INITIALIZATION, subject + "damaged; add it again with --force", e);
    }
  }

  private interface Change<T> {
    T make(Path work) throws IOException;
  }

  /** Lends a change a scratch folder on the store's own file system. */
  private <T> T change(Change<T> change) {
    try {
      Path work = Files.createTempDirectory(Files.createDirectories(root()), ".work-");
      try {
        return change.make(work);
      } finally {
        FileTrees.delete(work);
      }
    } catch (IOException e) {
      Jobs.checkCancelled();
      throw new SluiceError(
          ErrorClass.WRITE_FILE,
          "cannot change the store in " + root() + ": " + Excerpts.cause(e),
          e);
    }
  }

  private <T> T locked(FolderLock.Work<T> work) throws IOException {
    return FolderLock.with(root(), () -> caller.log().debug("waiting for the store"), work);
  }

  private Path root() {
    return UserFolders.store(caller)
        .orElseThrow(
            () ->
                new SluiceError(
                    ErrorClass.WRITE_FILE,
                    "there is no folder for installed plugins; set SLUICE_HOME or HOME"));
  }

  private static List<String> entries(Path folder) {
    try {
      return PackageFiles.children(folder).stream()
          .filter(Files::isDirectory)
          .map(entry -> String.valueOf(entry.getFileName()))
          .filter(name -> !name.startsWith("."))
          .toList();
    } catch (IOException e) {
      throw new SluiceError(
          ErrorClass.READ_FILE, "cannot read " + folder + ": " + Excerpts.cause(e), e);
    }
  }
}
