package dev.sluice.spark;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.SparkFiles;

/**
 * Where an executor finds the driver's files. Shipped ones keep their whole path under a scratch
 * folder, so that every relative path means what it did, {@code ..} included.
 *
 * @param scratch empty if the executor sees the driver's own folders
 */
record Workspace(Optional<Path> scratch) {
  static final Workspace SHARED = new Workspace(Optional.empty());

  private static final String FILES = "files";
  private static final String HOME = "home";
  private static final String STAMP = "unpacked";
  private static final Set<String> NOT_USERS_FILES =
      Set.of(".sluice", "__pycache__", "node_modules");

  /** Returns the name in a bundle of one of the driver's absolute paths. */
  static String entry(Path path) {
    return FILES + path.normalize();
  }

  /** Returns the name in a bundle of an installed package. */
  static String installedEntry(String name, String version) {
    return HOME + "/plugins/" + name + "/" + version;
  }

  /** Returns the jar that holds Sluice, and with it the SDKs that plugins use. */
  static Path code() {
    return Path.of(
        URI.create(Workspace.class.getProtectionDomain().getCodeSource().getLocation().toString()));
  }

  /**
   * Unpacks the executor's copy of a bundle, and deletes it, as Spark keeps an executor's folder.
   */
  static Workspace unpack(String bundle) throws IOException {
    Path file = Path.of(SparkFiles.get(bundle));
    Path scratch =
        Files.createTempDirectory(Path.of(SparkFiles.getRootDirectory()), "sluice-").toRealPath();
    try (Bundle copy = new Bundle(file)) {
      copy.unpack(scratch);
    }
    Files.createFile(scratch.resolve(STAMP));
    return new Workspace(Optional.of(scratch));
  }

  /** Returns the place here of one of the driver's absolute paths. */
  Path locate(Path onDriver) {
    return scratch.map(folder -> folder.resolve(entry(onDriver))).orElse(onDriver);
  }

  /** Returns the folder of installed packages and their builds, unless the user's own serves. */
  Optional<Path> home() {
    return scratch.map(folder -> folder.resolve(HOME));
  }

  /** Returns text with the paths of shipped files as the user knows them. */
  String asOnDriver(String text) {
    return scratch.map(folder -> text.replace(folder.resolve(FILES).toString(), "")).orElse(text);
  }

  /** Whether a plugin has made or changed a file among the shipped ones. */
  boolean hasNewFiles() {
    return scratch
        .filter(
            folder ->
                isNewer(
                    folder.resolve(FILES).toFile(), folder.resolve(STAMP).toFile().lastModified()))
        .isPresent();
  }

  private static boolean isNewer(File file, long sinceMillis) {
    File[] children = Files.isSymbolicLink(file.toPath()) ? null : file.listFiles();
    return children == null
        ? file.lastModified() >= sinceMillis
        : Stream.of(children)
            .anyMatch(
                child -> !NOT_USERS_FILES.contains(child.getName()) && isNewer(child, sinceMillis));
  }
}
