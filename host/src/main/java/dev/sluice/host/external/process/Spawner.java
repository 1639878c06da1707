package dev.sluice.host.external.process;

import dev.sluice.host.text.ShellText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Starts a process in a session of its own, held at a gate: it runs its command only after it has
 * read one line from stdin.
 */
public final class Spawner {
  public static final String SHELL = "/bin/sh";

  /** Ends with no line break, so that a script after it keeps its line numbers. */
  private static final String GATE = "read -r SLUICE_GATE || exit; ";

  /** Gives bash the {@code echo} of dash, the one thing that portable scripts find different. */
  private static final String DASH_ECHO =
      "echo() { if [ \"${1-}\" = -n ]; then shift; (unset IFS; printf %b \"$*\");"
          + " else (unset IFS; printf '%b\\n' \"$*\"); fi; }; ";

  static final List<String> NEW_SESSION =
      Files.isExecutable(Path.of("/usr/bin/setsid")) ? List.of("/usr/bin/setsid") : List.of();

  private Spawner() {}

  /**
   * Has this JVM start processes by vfork, which saves executing the JDK's helper each time. It is
   * for the whole JVM, so only the command line asks. Java 25 deprecates it.
   */
  public static void preferVfork() {
    String mechanism = "jdk.lang.Process.launchMechanism";
    if (System.getProperty(mechanism) == null
        && "Linux".equals(System.getProperty("os.name"))
        && Integer.getInteger("java.specification.version", Integer.MAX_VALUE) < 25) {
      System.setProperty(mechanism, "VFORK");
    }
  }

  static Process spawn(Launch launch, String marker) throws IOException {
    List<String> command = new ArrayList<>(NEW_SESSION);
    command.addAll(gated(launch));
    ProcessBuilder builder = new ProcessBuilder(command).directory(launch.directory().toFile());
    // Only differences are set, so that inherited bytes pass through without being re-encoded.
    Map<String, String> environment = builder.environment();
    environment.keySet().retainAll(launch.environment().keySet());
    try {
      launch
          .environment()
          .forEach(
              (name, value) -> {
                if (!value.equals(System.getenv(name))) {
                  environment.put(name, value);
                }
              });
    } catch (IllegalArgumentException holdsTheValue) {
      throw new IOException("a variable holds a NUL or its name an =");
    }
    environment.put(marker, "1");
    return builder.start();
  }

  /** A script's own shell keeps the gate, which saves starting a second one for each call. */
  private static List<String> gated(Launch launch) {
    List<String> arguments = launch.arguments();
    boolean isScript =
        arguments.size() >= 3 && arguments.subList(0, 2).equals(List.of(SHELL, "-c"));
    String script = GATE + (isScript ? arguments.get(2) : "exec \"$@\"");
    List<String> command = new ArrayList<>();
    if (needsBash(launch)) {
      // With -p it passes functions on without defining them, and reads no start-up file.
      command.addAll(List.of(Bash.FILE, "--posix", "-p", "+B", "-c", DASH_ECHO + script));
    } else {
      command.addAll(List.of(SHELL, "-c", script));
    }
    if (!isScript || arguments.size() == 3) {
      command.add(isScript ? SHELL : "sh");
    }
    command.addAll(isScript ? arguments.subList(3, arguments.size()) : arguments);
    return command;
  }

  /** Whether {@link #SHELL} would drop some of a launch's variables, so that bash stands in. */
  static boolean needsBash(Launch launch) {
    for (String name : launch.environment().keySet()) {
      if (!ShellText.isName(name)) {
        return Bash.STANDS_IN;
      }
    }
    return false;
  }

  /** Dash drops variables with odd names from what it runs, and bash passes them on. */
  private static final class Bash {
    static final String FILE = "/bin/bash";
    static final boolean STANDS_IN = Files.isExecutable(Path.of(FILE)) && shellIsDash();

    private static boolean shellIsDash() {
      try {
        return Path.of(SHELL).toRealPath().endsWith("dash");
      } catch (IOException noShell) {
        return false;
      }
    }
  }
}
