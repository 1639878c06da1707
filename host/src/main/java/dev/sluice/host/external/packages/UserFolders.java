package dev.sluice.host.external.packages;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Predicate;

/** Where Sluice keeps a user's files: under SLUICE_HOME, or else in the XDG base folders. */
public final class UserFolders {
  private UserFolders() {}

  static Optional<Path> store(Caller caller) {
    return base(caller, "XDG_DATA_HOME", ".local/share").map(folder -> folder.resolve("plugins"));
  }

  /**
   * Returns a folder, made if need be, for files that can be made again. Without a home that can be
   * written, as on a cluster's node, it is under the caller's folder.
   *
   * @param isFilled whether a folder already holds all that is wanted, and so need not be writable
   */
  public static Path cache(Caller caller, String name, Predicate<Path> isFilled)
      throws IOException {
    Optional<Path> shared =
        base(caller, "XDG_CACHE_HOME", ".cache")
            .map(folder -> folder.resolve(name))
            .filter(isFilled.or(UserFolders::isWritable));
    return shared.isPresent()
        ? shared.get()
        : Files.createDirectories(caller.folders().stateFolder().resolve(name));
  }

  private static boolean isWritable(Path folder) {
    try {
      return Files.isWritable(Files.createDirectories(folder));
    } catch (IOException e) {
      return false;
    }
  }

  private static Optional<Path> base(Caller caller, String variable, String underHome) {
    Optional<Path> own = path(caller, "SLUICE_HOME");
    if (own.isPresent()) {
      return Optional.of(caller.folders().directory().resolve(own.get()).normalize());
    }
    return path(caller, variable)
        .filter(Path::isAbsolute)
        .or(
            () ->
                path(caller, "HOME").filter(Path::isAbsolute).map(home -> home.resolve(underHome)))
        .map(folder -> folder.resolve("sluice"));
  }

  private static Optional<Path> path(Caller caller, String variable) {
    return Optional.ofNullable(caller.variables().environment().get(variable))
        .filter(text -> !text.isEmpty())
        .map(Path::of);
  }
}
