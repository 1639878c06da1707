package dev.sluice.compatibility;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import dev.sluice.host.text.ShellText;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The last release, built from this repository's history by its own launcher. Nothing of it comes
 * from a Maven repository, where a later build may stand under the same version.
 */
final class LastRelease {
  private static final String COMMIT = "d049fb4ee74e8842cecd468fc9a5d4ddaab22007";
  private static final Path ROOT = Sandbox.ROOT.resolve("target/release-" + COMMIT.substring(0, 7));

  private static boolean built;

  private LastRelease() {}

  /** Returns its checkout, built. Skips the test where the history does not reach back to it. */
  static synchronized Path root() {
    if (!built) {
      Sandbox.needs(
          "git and the last release's commit, which a shallow clone or a source archive lacks",
          "git cat-file -e " + COMMIT);
      Sandbox.needs("mvn on the PATH", "command -v mvn");
      String script =
          """
          set -e
          if [ ! -d %1$s ]; then
            rm -rf %1$s.new && mkdir -p %1$s.new
            git archive --output=%1$s.new/sources.tar %2$s
            tar -xf %1$s.new/sources.tar -C %1$s.new
            mv %1$s.new %1$s
          fi
          %1$s/sluice --version
          """;
      // Tests run in several JVMs.
      try (FileChannel channel = FileChannel.open(lockFile(), CREATE, WRITE);
          FileLock unused = channel.lock()) {
        Sandbox.shell(Sandbox.ROOT, script.formatted(Sandbox.ROOT.relativize(ROOT), COMMIT))
            .succeeded();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      built = true;
    }
    return ROOT;
  }

  private static Path lockFile() throws IOException {
    return Files.createDirectories(ROOT.getParent()).resolve("release.lock");
  }

  /** Runs its command line in a folder, with SLUICE_HOME at {@code home} there. */
  static Ran sluice(Path folder, String... arguments) {
    return Sandbox.shell(
        folder,
        Stream.concat(Stream.of(root().resolve("sluice").toString()), Stream.of(arguments))
            .map(ShellText::quote)
            .collect(Collectors.joining(" ", "SLUICE_HOME=home ", "")));
  }
}
