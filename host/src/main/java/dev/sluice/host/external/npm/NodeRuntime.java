package dev.sluice.host.external.npm;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.external.packages.Caller;
import dev.sluice.host.external.packages.UserFolders;
import dev.sluice.host.external.process.Launch;
import dev.sluice.host.external.process.ShortCommand;
import dev.sluice.host.text.AtomicFiles;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Resources;
import dev.sluice.protocol.Observation;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds {@code node}, and the adapter that it is to run. */
final class NodeRuntime {
  static final String HOW_TO_INSTALL =
      "install Node.js 18 or later, as with: sudo apt install nodejs npm, or: brew install node";

  private static final String RESOURCES = "/dev/sluice/protocol/node/";
  private static final Duration NPM_TIMEOUT = Duration.ofSeconds(30);
  private static final String ADAPTER = "npm-adapter.js";
  private static final List<String> MODULES =
      List.of(
          ADAPTER,
          "npm-arithmetic.js",
          "npm-loader.js",
          "npm-rows.js",
          "sluice-plugin.js",
          "columns.js",
          "json.js",
          "pipes.js");

  private NodeRuntime() {}

  static Optional<Path> find(Map<String, String> environment, Path directory) {
    return Arrays.stream(environment.getOrDefault("PATH", "").split(File.pathSeparator))
        .map(folder -> directory.resolve(folder).resolve("node"))
        .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
        .findFirst();
  }

  /** Asks npm where it installs globally, which any of four .npmrc files may say. Blocks. */
  static Optional<Path> globalPrefix(Caller caller) {
    List<String> command =
        List.of("npm", "prefix", "--global", "--no-update-notifier", "--logs-max=0");
    Launch launch =
        Launch.of("npm", command, caller.folders().directory(), caller.variables().environment());
    try {
      ShortCommand npm = ShortCommand.run(launch, Optional.of(NPM_TIMEOUT));
      return npm.exitCode() == 0 ? Optional.of(Path.of(npm.stdout())) : Optional.empty();
    } catch (IOException e) {
      caller.log().warn("cannot tell where npm keeps global packages: it " + e.getMessage());
      return Optional.empty();
    }
  }

  /** Returns the adapter's file. Node cannot read a jar, so it is unpacked into the cache. */
  static Path unpackAdapter(Caller caller) {
    try {
      Map<String, String> files = new LinkedHashMap<>();
      // Or a package.json further up could declare these to be ES modules.
      files.put("package.json", "{\"type\": \"commonjs\"}\n");
      for (String name : MODULES) {
        files.put(name, Resources.text(Observation.class, RESOURCES + name));
      }
      String name = "node/" + Integer.toHexString(files.hashCode());
      Path folder = UserFolders.cache(caller, name, candidate -> holds(candidate, files));
      if (!holds(folder, files)) {
        for (Map.Entry<String, String> file : files.entrySet()) {
          AtomicFiles.write(
              folder.resolve(file.getKey()), out -> out.write(file.getValue().getBytes(UTF_8)));
        }
      }
      return folder.resolve(ADAPTER);
    } catch (IOException e) {
      throw new SluiceError(
          ErrorClass.WRITE_FILE,
          "cannot unpack the adapter for npm plugins: "
              + Excerpts.cause(e)
              + "; set SLUICE_HOME to a folder that can be written",
          e);
    }
  }

  private static boolean holds(Path folder, Map<String, String> files) {
    try {
      for (Map.Entry<String, String> file : files.entrySet()) {
        if (!Files.readString(folder.resolve(file.getKey())).equals(file.getValue())) {
          return false;
        }
      }
      return true;
    } catch (IOException absent) {
      return false;
    }
  }
}
