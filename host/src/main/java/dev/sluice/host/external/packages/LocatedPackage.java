package dev.sluice.host.external.packages;

import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * A package, and where it came from.
 *
 * @param installed its entry in the store, unless it was named by its folder
 */
record LocatedPackage(PluginPackage contents, Optional<Installed> installed) {
  /** A larger folder is not read whole just to name its revision. */
  private static final long MAX_DIGESTED_BYTES = 100_000_000;

  /** Returns what a result records of it. Reads the files of a package that is not installed. */
  Observation provenance(Caller caller) {
    String source =
        installed.map(Installed::source).orElse(caller.folders().display(contents.folder()));
    return Observation.builder()
        .put("name", contents.name())
        .put("version", contents.version())
        .put("revision", installed.map(Installed::revision).orElseGet(this::digest))
        .put("source", caller.variables().mask(source))
        .build();
  }

  private String digest() {
    Path folder = contents.folder();
    try {
      List<Path> files = PackageFiles.list(folder);
      long bytes = 0;
      for (Path file : files) {
        bytes += Files.size(folder.resolve(file));
      }
      return bytes > MAX_DIGESTED_BYTES ? "unknown" : PackageFiles.revision(folder, files);
    } catch (IOException unreadable) {
      return "unknown";
    }
  }
}
