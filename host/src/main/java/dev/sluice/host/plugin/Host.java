package dev.sluice.host.plugin;

import dev.sluice.RunOptions;
import dev.sluice.host.config.Variables;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/**
 * What one run lends to its plugins.
 *
 * @param manifestFolder absolute
 * @param environment the user's variables, with those of the options over them
 */
public record Host(
    RunOptions options,
    Path manifestFolder,
    Generation generation,
    Map<String, String> environment,
    Variables variables,
    Log log,
    Jobs jobs) {

  /** The launcher gives the JVM a UTF-8 locale, and leaves the user's own in this variable. */
  private static final String CALLER_LOCALE = "SLUICE_CALLER_LC_ALL";

  public static Host of(RunOptions options, Path manifestFolder, Generation generation) {
    Map<String, String> environment = new HashMap<>(System.getenv());
    String locale = environment.remove(CALLER_LOCALE);
    if (locale != null) {
      environment.compute("LC_ALL", (name, ours) -> locale.isEmpty() ? null : locale);
    }
    environment.putAll(options.environment());
    Variables variables = new Variables(environment);
    int jobs = options.jobs() > 0 ? options.jobs() : Runtime.getRuntime().availableProcessors();
    return new Host(
        options,
        manifestFolder,
        generation,
        Map.copyOf(environment),
        variables,
        new Log(options, variables),
        new Jobs(jobs));
  }

  /** Returns a host for work that has no manifest. */
  public static Host of(RunOptions options) {
    return of(options, options.directory(), Generation.IF_1);
  }

  /** Returns this host with relative paths looked for in another folder, such as a package's. */
  public Host withManifestFolder(Path folder) {
    return new Host(options, folder, generation, environment, variables, log, jobs);
  }

  /** Returns the caller's folder. */
  public Path directory() {
    return options.directory();
  }

  /** Resolves a path from the caller's folder or, if it is only there, beside the manifest. */
  public Path resolve(String path) {
    Path fromCaller = directory().resolve(path);
    Path beside = manifestFolder.resolve(path);
    return !Files.exists(fromCaller) && Files.exists(beside) ? beside : fromCaller;
  }

  /** Returns the folder for what a run leaves behind, such as the input of a failed call. */
  public Path stateFolder() {
    return directory().resolve(".sluice");
  }

  /** Returns a path as the user would type it: relative, if it is under the caller's folder. */
  public String display(Path path) {
    return path.startsWith(directory()) && !path.equals(directory())
        ? directory().relativize(path).toString()
        : path.toString();
  }
}
