package dev.sluice.spark;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.SparkFiles;

/**
 * Where an executor finds the driver's files. Shipped ones keep their whole path under a scratch
 * folder, so that every relative path means what it did, {@code ..} included.
 *
 * @param scratch empty if the executor sees the driver's own folders
 */
record Workspace(Optional<Path> scratch, long shippedFiles) {
  static final Workspace SHARED = new Workspace(Optional.empty(), 0);

  private static final String FILES = "files";
  private static final String HOME = "home";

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
    return new Workspace(Optional.of(scratch), countFiles(scratch));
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

  boolean hasNewFiles() {
    try {
      return scratch.isPresent() && countFiles(scratch.get()) > shippedFiles;
    } catch (IOException | UncheckedIOException changing) {
      return false;
    }
  }

  private static long countFiles(Path scratch) throws IOException {
    Path root = scratch.resolve(FILES);
    try (Stream<Path> paths = Files.walk(root)) {
      return paths
          .filter(
              path -> !root.relativize(path).toString().matches("(.*/)?(\\.sluice|__pycache__)/.*"))
          .filter(Files::isRegularFile)
          .count();
    }
  }
}
