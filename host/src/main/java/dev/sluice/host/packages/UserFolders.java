package dev.sluice.host.packages;

import dev.sluice.host.plugin.Host;
import java.nio.file.Path;
import java.util.Optional;

/** Where Sluice keeps a user's files: under SLUICE_HOME, or else in the XDG base folders. */
final class UserFolders {
  private UserFolders() {}

  static Optional<Path> store(Host host) {
    return base(host, "XDG_DATA_HOME", ".local/share").map(folder -> folder.resolve("plugins"));
  }

  static Optional<Path> builds(Host host) {
    return base(host, "XDG_CACHE_HOME", ".cache").map(folder -> folder.resolve("builds"));
  }

  private static Optional<Path> base(Host host, String variable, String underHome) {
    return path(host, "SLUICE_HOME")
        .map(folder -> host.directory().resolve(folder).normalize())
        .or(
            () ->
                path(host, variable)
                    .filter(Path::isAbsolute)
                    .or(
                        () ->
                            path(host, "HOME")
                                .filter(Path::isAbsolute)
                                .map(home -> home.resolve(underHome)))
                    .map(folder -> folder.resolve("sluice")));
  }

  private static Optional<Path> path(Host host, String variable) {
    return Optional.ofNullable(host.environment().get(variable))
        .filter(text -> !text.isEmpty())
        .map(Path::of);
  }
}
