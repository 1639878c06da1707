package dev.sluice.host.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Yaml;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A user's folder, with real files, in which tests run the command line. */
public final class Sandbox {
  /** The root of the checkout. */
  public static final Path ROOT =
      Path.of(System.getProperty("sluice.root", "..")).toAbsolutePath().normalize();

  /** Starts this JVM's {@code java}, with flags that shorten a short run. */
  public static final List<String> JAVA =
      List.of(
          Path.of(System.getProperty("java.home"), "bin", "java").toString(),
          "-XX:TieredStopAtLevel=1",
          "-XX:+UseSerialGC",
          "-XX:-UsePerfData",
          "-XX:+UnlockDiagnosticVMOptions",
          "-XX:-BytecodeVerificationRemote");

  /** How a command ended. */
  public record Ran(int status, String stdout, String stderr) {
    /** Fails the test unless the status is zero. */
    public Ran succeeded() {
      assertThat(status).as(stderr).isZero();
      return this;
    }

    /** Returns stdout, read as YAML or JSON. */
    public Observation document() {
      return (Observation) Yaml.read(stdout);
    }

    /** Returns a node of the printed result, by a path such as {@code app/backend}. */
    public Observation node(String path) {
      Observation node = (Observation) document().getOrDefault("graph", document().get("tree"));
      for (String name : path.isEmpty() ? new String[0] : path.split("/")) {
        Observation children = (Observation) node.getOrDefault("children", Observation.EMPTY);
        node = (Observation) children.getOrDefault(name, node.get(name));
      }
      return node;
    }

    public List<Observation> outputs(String path) {
      return ((List<?>) node(path).get("outputs")).stream().map(Observation.class::cast).toList();
    }
  }

  private final Path folder;
  private final Map<String, String> environment = new HashMap<>();

  public Sandbox(Path folder) {
    this.folder = folder;
  }

  /** Parses a YAML list of rows. */
  public static List<Observation> rows(String yaml) {
    return ((List<?>) Yaml.read(yaml)).stream().map(Observation.class::cast).toList();
  }

  /** Skips the test unless {@code shellCheck} succeeds; under CI, fails it. */
  public static void needs(String what, String shellCheck) {
    boolean present = shell(ROOT, shellCheck).status() == 0;
    if (System.getenv("CI") != null) {
      assertThat(present).as("CI must install " + what).isTrue();
    }
    assumeTrue(present, "needs " + what);
  }

  public static void needsResidentShells() {
    needs("here-documents that are pipes", "sh -c '[ -p /proc/self/fd/4 ] 4<<E\n\nE'");
  }

  /**
   * Returns a Python that can import {@code modules}: the one that SLUICE_TEST_PYTHON names, or
   * else {@code python3}. Without one, skips the test as {@link #needs} does.
   */
  public static String pythonWith(String... modules) {
    String python = System.getenv().getOrDefault("SLUICE_TEST_PYTHON", "python3");
    // Finding a module is far quicker than importing it.
    String check =
        "import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, sys.argv[1:])))";
    String names = String.join(" ", modules);
    needs("a Python with " + names, "'%s' -c '%s' %s".formatted(python, check, names));
    return python;
  }

  /** Runs a script that must succeed in this folder, under {@link #pythonWith} these modules. */
  public String python(String script, String... modules) {
    String python = pythonWith(modules);
    write(".script.py", script);
    return shell(folder, "'" + python + "' -X utf8 .script.py").succeeded().stdout();
  }

  /** Runs shell text, with stderr in stdout. */
  public static Ran shell(Path directory, String command) {
    try {
      Process process =
          new ProcessBuilder("sh", "-c", command)
              .directory(directory.toFile())
              .redirectErrorStream(true)
              .start();
      process.getOutputStream().close();
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      return new Ran(process.onExit().join().exitValue(), output, output);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Whether a process runs. A zombie, which only waits for its parent, does not. */
  public static boolean isRunning(long pid) {
    String state = shell(ROOT, "ps -o stat= -p " + pid).stdout().strip();
    return !state.isEmpty() && !state.startsWith("Z");
  }

  public Path path(String name) {
    return folder.resolve(name);
  }

  public Sandbox write(String name, String text) {
    try {
      Files.createDirectories(path(name).getParent());
      Files.writeString(path(name), text);
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public String read(String name) {
    try {
      return Files.readString(path(name));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Sandbox env(String name, String value) {
    environment.put(name, value);
    return this;
  }

  /** Runs the command line in this JVM. */
  public Ran sluice(String... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Console console =
        new Console(
            InputStream.nullInputStream(),
            out,
            new PrintStream(err, true, UTF_8),
            folder,
            environment);
    int status = Main.run(List.of(arguments), console);
    return new Ran(status, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** Saves {@code manifest} as manifest.yml, and runs it. */
  public Ran run(String manifest, String... flags) {
    List<String> arguments = new ArrayList<>(List.of("run", "manifest.yml"));
    arguments.addAll(List.of(flags));
    return write("manifest.yml", manifest).sluice(arguments.toArray(new String[0]));
  }

  /** Returns the words that start the command line in a JVM of its own. */
  public static List<String> commandLine() {
    List<String> words = new ArrayList<>(JAVA);
    words.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    return words;
  }

  /** Starts the command line in a JVM of its own. Its output goes to stdout.txt and stderr.txt. */
  public Process start(String... arguments) throws IOException {
    List<String> command = new ArrayList<>(commandLine());
    command.addAll(List.of(arguments));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(path("stdout.txt").toFile())
            .redirectError(path("stderr.txt").toFile());
    builder.environment().putAll(environment);
    return builder.start();
  }

  /** Blocks until a file has a whole line in it. */
  public void awaitLine(String name) throws InterruptedException {
    for (int tries = 0; !Files.exists(path(name)) || !read(name).contains("\n"); tries++) {
      assertThat(tries).as("waiting for " + name).isLessThan(6000);
      Thread.sleep(20);
    }
  }
}
