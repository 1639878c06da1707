package dev.sluice.host.external.packages;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.external.process.Launch;
import dev.sluice.host.external.process.ShortCommand;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One clone of a repository, made with the user's own {@code git}. */
record Git(String address, Path checkout, Caller caller) {
  /** What stands before the @ of a web address is a password or a token. */
  private static final Pattern CREDENTIALS = Pattern.compile("(?i)(?<=http://|https://)[^/\\s]*@");

  /** Set inside a git hook, where they would turn every command on the user's own repository. */
  private static final List<String> LOCAL_VARIABLES =
      List.of(
          "GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR");

  private static final Duration TIMEOUT = Duration.ofHours(1);
  private static final int NOT_FOUND = 127;

  String shownAddress() {
    Path local = caller.folders().directory().resolve(address);
    return Files.isDirectory(local) ? local.normalize().toString() : withoutCredentials(address);
  }

  private static String withoutCredentials(String text) {
    return CREDENTIALS.matcher(text).replaceAll("");
  }

  /** Clones the repository, checks out a tag, branch or commit, and returns the commit. Blocks. */
  String checkOut(String revision) {
    run(
        0,
        "clone",
        "--quiet",
        "--no-checkout",
        "--origin=origin",
        "--",
        address,
        checkout.toString());
    String commit =
        commitOf(revision)
            .or(() -> commitOf("origin/" + revision))
            .orElseThrow(() -> failure("it has no tag, branch or commit \"" + revision + "\"", ""));
    run(0, "checkout", "--quiet", "--detach", commit);
    if (Files.exists(checkout.resolve(".gitmodules"))) {
      run(0, "submodule", "--quiet", "update", "--init", "--recursive");
    }
    return commit;
  }

  Path packageFolder(String inner) throws IOException {
    Path folder = checkout.resolve(inner).normalize();
    if (!PluginPackage.isIn(folder) || !folder.toRealPath().startsWith(checkout.toRealPath())) {
      throw failure(
          "it has no "
              + Path.of(inner, PluginPackage.FILE)
              + " at that revision; --folder names a package within it",
          "");
    }
    return folder;
  }

  private Optional<String> commitOf(String name) {
    if (name.startsWith("-")) {
      return Optional.empty();
    }
    return Optional.of(run(1, "rev-parse", "--quiet", "--verify", name + "^{commit}"))
        .filter(commit -> !commit.isEmpty());
  }

  /** Runs git in the clone, unless it is to make it, and returns what it printed. */
  private String run(int maxExitCode, String... arguments) {
    Map<String, String> environment = new HashMap<>(caller.variables().environment());
    LOCAL_VARIABLES.forEach(environment::remove);
    environment.put("GIT_TERMINAL_PROMPT", "0");
    List<String> command = Stream.concat(Stream.of("git"), Stream.of(arguments)).toList();
    Path directory = Files.exists(checkout) ? checkout : caller.folders().directory();
    try {
      ShortCommand git =
          ShortCommand.run(Launch.of("git", command, directory, environment), Optional.of(TIMEOUT));
      if (git.exitCode() == NOT_FOUND) {
        throw failure("git was not found; install it, or add a folder", "");
      } else if (git.exitCode() > maxExitCode) {
        throw failure("git exited with code " + git.exitCode(), git.stderr());
      }
      return git.stdout();
    } catch (IOException e) {
      throw (SluiceError) failure("git " + e.getMessage(), "").initCause(e);
    }
  }

  private SluiceError failure(String why, String stderr) {
    return new SluiceError(
        ErrorClass.FETCHING_FILE,
        "cannot install from " + shownAddress() + ": " + why,
        Map.of("stderr", caller.variables().printable(withoutCredentials(stderr))));
  }
}
