package dev.sluice.host.external.packages;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Section;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.host.text.Names;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Finds the package that a {@code path} names: a folder, or else an installed one. */
public final class PackageFinder {
  private final Caller caller;
  private final Store store;
  private final Map<Path, Optional<PluginPackage>> read = new HashMap<>();

  public PackageFinder(Caller caller) {
    this.caller = caller;
    this.store = new Store(caller);
  }

  /** Whether the path is that of a package's folder, or the name of an installed package. */
  public boolean isPackage(PluginDefinition definition) {
    return !definition.path().equals(PluginDefinition.BUILTIN)
        && (folder(definition.path(), this::resolve).isPresent()
            || !store.versions(definition.path()).isEmpty());
  }

  /** Returns the folder of the package that a definition names, if it names one. */
  public Optional<Path> folderOf(PluginDefinition definition) {
    return isPackage(definition)
        ? find(definition).map(found -> found.contents().folder())
        : Optional.empty();
  }

  /** Returns the package of a manifest's entry, or reports why there is none. */
  Optional<LocatedPackage> find(PluginDefinition definition) {
    return find(definition, this::resolve);
  }

  /** Like {@link #find(PluginDefinition)}, with relative paths resolved by {@code files}. */
  Optional<LocatedPackage> find(PluginDefinition definition, Function<String, Path> files) {
    Section entry = definition.declaration().reportingAs(ErrorClass.PLUGIN_INITIALIZATION);
    String subject = "plugin \"" + definition.name() + "\": ";
    String path = definition.path();
    Optional<String> range = Versions.readRange(entry);
    if (entry.has("version") && range.isEmpty()) {
      return Optional.empty();
    }
    try {
      Optional<Path> folder = folder(path, files);
      Optional<Installed> installed =
          folder.isPresent() ? Optional.empty() : store.find(path, range);
      if (folder.isEmpty() && installed.isEmpty()) {
        List<String> versions = store.versions(path);
        if (versions.isEmpty()) {
          entry.error("path", subject + explainMissing(path, files));
        } else {
          entry.error(
              "version",
              "%sversion %s of \"%s\" is not installed, only %s; add it with: sluice plugins add SOURCE"
                  .formatted(subject, range.orElse(""), path, String.join(", ", versions)));
        }
        return Optional.empty();
      }
      PluginPackage contents =
          read(folder.orElseGet(() -> installed.orElseThrow().folder()), entry.problems())
              .orElse(null);
      if (contents == null) {
        return Optional.empty();
      } else if (range.isPresent() && !Versions.admits(range.get(), contents.version())) {
        String held = " holds version " + contents.version() + ", not " + range.get();
        entry.error("version", subject + "the folder " + path + held);
        return Optional.empty();
      }
      return Optional.of(new LocatedPackage(contents, installed));
    } catch (SluiceError unreadable) {
      entry.error("path", subject + unreadable.getMessage());
      return Optional.empty();
    }
  }

  /** A package's own sample manifest means that package by a dot, wherever it is run from. */
  private Path resolve(String path) {
    boolean isOwn =
        Path.of(path).normalize().equals(Path.of(PluginPackage.FILE))
            && PluginPackage.isIn(caller.folders().manifestFolder());
    return isOwn ? caller.folders().manifestFolder().resolve(path) : caller.folders().resolve(path);
  }

  private Optional<PluginPackage> read(Path folder, Problems problems) {
    String fileName = caller.folders().display(folder.resolve(PluginPackage.FILE));
    return read.computeIfAbsent(
        folder, unused -> PluginPackage.read(folder, fileName, caller, problems));
  }

  private String explainMissing(String path, Function<String, Path> files) {
    if (path.indexOf('\0') < 0 && Files.isDirectory(files.apply(path))) {
      return "the folder " + path + " has no " + PluginPackage.FILE;
    }
    if (path.startsWith("../")) {
      return "there is no folder "
          + path
          + "; if the plugin is installed, give its name as the path";
    }
    List<String> known = new ArrayList<>(store.names());
    known.add(PluginDefinition.BUILTIN);
    return "\""
        + path
        + "\" is neither a folder with a plugin.yml nor an installed plugin"
        + Names.misspelt(path, known)
            .map(name -> "; did you mean \"" + name + "\"?")
            .orElse("; install one with: sluice plugins add SOURCE");
  }

  private static Optional<Path> folder(String path, Function<String, Path> files) {
    if (path.isEmpty() || path.indexOf('\0') >= 0) {
      return Optional.empty();
    }
    // Asking for the file keeps a mere folder of that name from hiding the one beside the manifest.
    String name =
        Path.of(path).endsWith(PluginPackage.FILE) ? path : path + "/" + PluginPackage.FILE;
    return Optional.of(files.apply(name))
        .filter(Files::isRegularFile)
        .map(file -> file.normalize().getParent());
  }
}
