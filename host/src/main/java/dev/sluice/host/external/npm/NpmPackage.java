package dev.sluice.host.external.npm;

import dev.sluice.SluiceError;
import dev.sluice.host.external.packages.Caller;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.host.text.Names;
import dev.sluice.host.text.ShellText;
import dev.sluice.host.text.TextFiles;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.codec.SyntaxException;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * An npm package on this machine.
 *
 * @param root its folder, or a lone script
 * @param subpath the module within it; empty for its main one
 */
record NpmPackage(Path root, String subpath) {
  private static final String MODULES = "node_modules";
  private static final String DESCRIPTOR = "package.json";

  /** Groups: the package's name, the module within it. */
  private static final Pattern NAME = Pattern.compile("((?:@[\\w.~-]+/)?\\w[\\w.~-]*)(?:/(.*))?");

  /** As in IF, a repository's address stands for the package of the repository's name. */
  private static final Pattern REPOSITORY =
      Pattern.compile("https://github\\.com/[^/]+/(\\w[\\w.-]*?)(?:\\.git)?/?(?:#.*)?");

  /** Returns what a plugin's {@code path} names. */
  static Optional<NpmPackage> find(String path, Caller caller) {
    if (path.isEmpty() || path.indexOf('\0') >= 0) {
      return Optional.empty();
    }
    Matcher repository = REPOSITORY.matcher(path);
    Matcher name = NAME.matcher(repository.matches() ? repository.group(1) : path);
    Optional<NpmPackage> local =
        Optional.of(caller.folders().resolve(path).normalize())
            .filter(
                file ->
                    isPackage(file) || (Files.isRegularFile(file) && path.matches(".*\\.[cm]?js")))
            .map(file -> new NpmPackage(file, ""));
    if (!name.matches()) {
      return local;
    }
    // Asking npm takes a moment, so a script or a folder that is at hand comes before it.
    return findIn(nearFolders(caller), name)
        .or(() -> findIn(globalFolders(caller, local.isEmpty()), name))
        .or(() -> local);
  }

  private static Optional<NpmPackage> findIn(Collection<Path> folders, Matcher name) {
    return folders.stream()
        .map(modules -> modules.resolve(name.group(1)))
        .filter(NpmPackage::isPackage)
        .findFirst()
        .map(root -> new NpmPackage(root, Objects.requireNonNullElse(name.group(2), "")));
  }

  /** Returns the words for a {@code path} that names nothing. */
  static String explainMissing(String path) {
    Matcher name = NAME.matcher(path);
    if (!name.matches() && !REPOSITORY.matcher(path).matches()) {
      return "there is no plugin.yml, package.json or script at \"" + path + "\"";
    }
    String wanted = name.matches() ? name.group(1) : path;
    return "the npm package \""
        + wanted
        + "\" is not installed; install it with: npm install "
        + ShellText.quote(wanted)
        + Names.misspelt(path, List.of(PluginDefinition.BUILTIN))
            .map(slip -> "; or did you mean \"builtin\"?")
            .orElse("");
  }

  Optional<String> version() {
    return Optional.ofNullable(read(root.resolve(DESCRIPTOR)).get("version")).map(String::valueOf);
  }

  /** Returns its name and version, and the commit or checksum that npm noted on installing it. */
  Observation provenance() {
    return Observation.builder()
        .put(
            "name",
            read(root.resolve(DESCRIPTOR)).getOrDefault("name", String.valueOf(root.getFileName())))
        .put("version", version().orElse("unknown"))
        .put("revision", revision().orElse("unknown"))
        .put("source", "npm")
        .build();
  }

  private Optional<String> revision() {
    Path modules = root;
    while (modules != null && !modules.endsWith(MODULES)) {
      modules = modules.getParent();
    }
    if (modules == null
        || !(read(modules.resolve(".package-lock.json")).get("packages")
            instanceof Observation packages)) {
      return Optional.empty();
    }
    String key = MODULES + "/" + modules.relativize(root);
    if (!(packages.get(key) instanceof Observation entry)
        || !Objects.equals(entry.get("version"), version().orElse(null))) {
      return Optional.empty();
    }
    return entry.get("resolved") instanceof String address && address.matches("git.*#\\w+")
        ? Optional.of(address.substring(address.lastIndexOf('#') + 1))
        : Optional.ofNullable(entry.get("integrity")).map(String::valueOf);
  }

  private static Set<Path> nearFolders(Caller caller) {
    Set<Path> folders = new LinkedHashSet<>();
    for (Path start : List.of(caller.folders().directory(), caller.folders().manifestFolder())) {
      for (Path folder = start; folder != null; folder = folder.getParent()) {
        folders.add(folder.resolve(MODULES));
      }
    }
    Map<String, String> environment = caller.variables().environment();
    Arrays.stream(environment.getOrDefault("NODE_PATH", "").split(File.pathSeparator))
        .filter(folder -> !folder.isEmpty())
        .forEach(folder -> folders.add(caller.folders().directory().resolve(folder)));
    return folders;
  }

  /** IF is mostly installed globally, and its plugins beside it, so those folders count too. */
  private static List<Path> globalFolders(Caller caller, boolean mayAskNpm) {
    Map<String, String> environment = caller.variables().environment();
    Path directory = caller.folders().directory();
    List<Path> prefixes = new ArrayList<>();
    Stream.of("NPM_CONFIG_PREFIX", "npm_config_prefix")
        .map(environment::get)
        .filter(prefix -> prefix != null && !prefix.isEmpty())
        .forEach(prefix -> prefixes.add(directory.resolve(prefix)));
    if (prefixes.isEmpty() && mayAskNpm) {
      NodeRuntime.globalPrefix(caller).ifPresent(prefixes::add);
    }
    NodeRuntime.find(environment, directory)
        .map(Path::getParent)
        .map(Path::getParent)
        .ifPresent(prefixes::add);
    prefixes.add(Path.of("/usr/local"));
    return prefixes.stream().map(prefix -> prefix.resolve("lib").resolve(MODULES)).toList();
  }

  private static boolean isPackage(Path folder) {
    return Files.isRegularFile(folder.resolve(DESCRIPTOR))
        || Files.isRegularFile(folder.resolve("index.js"));
  }

  /** A damaged package.json is left for Node to report, when it loads the package. */
  private static Observation read(Path file) {
    try {
      return Json.read(TextFiles.read(file, file.toString(), warning -> {}))
              instanceof Observation fields
          ? fields
          : Observation.EMPTY;
    } catch (SluiceError | SyntaxException unreadable) {
      return Observation.EMPTY;
    }
  }
}
