package dev.sluice.host.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/**
 * What the user's screen allows.
 *
 * @param onStdout whether stdout is a terminal
 * @param redraws whether stderr is a terminal that can redraw a line
 * @param colours whether stderr takes colour
 * @param unicode whether it shows more than ASCII
 */
record Terminal(boolean onStdout, boolean redraws, boolean colours, boolean unicode) {
  static final Terminal NONE = new Terminal(false, false, false, false);

  enum Style {
    DIM("2"),
    HEADING("1"),
    ERROR("1;31"),
    SUCCESS("1;32"),
    WARNING("33"),
    ACCENT("36");

    private final String code;

    Style(String code) {
      this.code = code;
    }
  }

  static Terminal ofProcess() {
    return of(isTerminal(1), isTerminal(2), System.getenv());
  }

  static Terminal of(boolean onStdout, boolean onStderr, Map<String, String> environment) {
    boolean redraws = onStderr && !"dumb".equals(environment.get("TERM"));
    return new Terminal(
        onStdout,
        redraws,
        redraws && environment.getOrDefault("NO_COLOR", "").isEmpty(),
        // The launcher sets this when the user's locale is not UTF-8.
        !environment.containsKey("SLUICE_CALLER_LC_ALL"));
  }

  String paint(Style style, String text) {
    return colours ? "\033[" + style.code + "m" + text + "\033[0m" : text;
  }

  /**
   * {@code System.console()} tells only of stdin and stdout, and from Java 22 not even of those.
   */
  @SuppressWarnings("SystemConsoleNull") // Only one of three conditions, for that reason.
  static boolean isTerminal(int descriptor) {
    try {
      Path link = Path.of("/proc/self/fd/" + descriptor);
      if (Files.isSymbolicLink(link)) {
        String device = Files.readSymbolicLink(link).toString();
        return device.startsWith("/dev/pts/")
            || device.startsWith("/dev/tty")
            || device.equals("/dev/console");
      }
      // Without /proc: stdout is on a console, and this is the same device.
      Object device = Files.getAttribute(Path.of("/dev/fd/" + descriptor), "unix:rdev");
      return !device.equals(0L)
          && device.equals(Files.getAttribute(Path.of("/dev/fd/1"), "unix:rdev"))
          && System.console() != null;
    } catch (IOException | UnsupportedOperationException | IllegalArgumentException unknown) {
      return false;
    }
  }
}
