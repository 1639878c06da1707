package dev.sluice.host.external.process;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.host.step.Jobs;
import dev.sluice.host.step.Log;
import dev.sluice.host.text.ShellText;
import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A shell that runs one call after another. Starting a session and a shell for each call would cost
 * more than most small programs do.
 *
 * <p>It reads a call on its stdin, and answers with the exit code. It holds the reading ends of
 * three unnamed pipes, which are the streams of its calls. Stdin's is given no writer. Each call
 * opens new writing ends of the other two through {@code /proc}, so their reader sees the end of
 * the output exactly when it would on a new pipe.
 *
 * <p>It takes another call only if the last one closed both streams and left no process. So its
 * session stands for one call at a time, and to stop a call is to stop the shell.
 */
final class ResidentShell {
  private static final int STDIN = 4;
  static final int STDOUT = 5;
  static final int STDERR = 6;

  /** A here-document is a pipe in dash, and in bash since 5.1 unless it is empty. */
  private static final String MAKE_PIPES =
      """
      exec 4<<E 5<<E 6<<E

      E

      E

      E
      (for n in 4 5 6; do [ -p /proc/self/fd/$n ] && read -r line <&$n || exit; done
      : >/proc/self/fd/5); echo $?
      """;

  /** A program may signal its whole group, as {@code kill 0} does, and still end well. */
  private static final String SIGNALS = "HUP INT QUIT USR1 USR2 ALRM TERM";

  private static final String BEFORE_CALL =
      "unset sluice_stop; trap sluice_stop=1 " + SIGNALS + "; hash -r; { ";

  /** It leaves the folder, which could else not be freed until the next call. */
  private static final String AFTER_CALL =
      "; } <&4 >/proc/self/fd/5 2>/proc/self/fd/6 4<&- 5<&- 6<&-; set -- \"$?\"; trap - "
          + SIGNALS
          + "; [ -z \"${sluice_stop-}\" ] || exit \"$1\"; echo \"$1\"; cd /\n";

  /** Longer text is left to a new shell, which fails to start if it is too long for the system. */
  private static final int MAX_REQUEST_LENGTH = 16_000;

  /** Whether the JVM spells names, arguments and variables as a request does, beyond ASCII. */
  static final boolean SPEAKS_UTF_8 =
      Charset.defaultCharset().equals(UTF_8)
          && "UTF-8".equals(System.getProperty("sun.jnu.encoding"));

  /** In place of an exit code, once the shell itself has ended. */
  private static final int ENDED = -1;

  private static final int KILLED = 128 + 9;
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private final ResidentShells pool;
  private final ChildProcess process;
  private final ExitCodes exitCodes;
  private final InputStream stdin;
  private final InputStream stdout;
  private final InputStream stderr;
  private Map<String, String> environment;

  private ResidentShell(
      ResidentShells pool, ChildProcess process, ExitCodes exitCodes, Launch first)
      throws IOException {
    this.pool = pool;
    this.process = process;
    this.exitCodes = exitCodes;
    environment = first.environment();
    stdin = new FileInputStream(pipe(STDIN));
    stdout = new FileInputStream(pipe(STDOUT));
    stderr = new FileInputStream(pipe(STDERR));
  }

  /** Starts one with the variables of a launch. Returns nothing if this system's cannot serve. */
  static Optional<ResidentShell> start(Launch first, Log log, ResidentShells pool) {
    if (Spawner.needsBash(first)) {
      return Optional.empty();
    }
    Launch launch =
        Launch.of(first.name(), List.of(Spawner.SHELL, "-s"), Path.of("/"), first.environment());
    ExitCodes exitCodes = new ExitCodes();
    ChildProcess process;
    try {
      process = ChildProcess.start(launch, log, exitCodes::read, line -> {});
    } catch (ProcessFailure leftToTheCallToReport) {
      return Optional.empty();
    }
    try {
      send(MAKE_PIPES, process);
      if (Integer.valueOf(0)
          .equals(exitCodes.unread.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS))) {
        return Optional.of(new ResidentShell(pool, process, exitCodes, first));
      }
    } catch (IOException cannotServe) {
      // Its calls get shells of their own.
    } catch (InterruptedException e) {
      process.stop();
      throw Jobs.cancelled(e);
    }
    process.stop();
    return Optional.empty();
  }

  /**
   * Starts a call, unless it cannot be put in a request.
   *
   * @throws IOException if this shell is of no more use; the call has then not started
   */
  Optional<Process> call(String command, Launch launch) throws IOException {
    String oldFolder = launch.environment().get("OLDPWD");
    String request =
        exports(launch.environment())
            + BEFORE_CALL
            + ("cd -P " + ShellText.quote(launch.directory().toAbsolutePath().toString()))
            + (oldFolder == null ? " && unset OLDPWD" : " && OLDPWD=" + ShellText.quote(oldFolder))
            + (" && " + command)
            + AFTER_CALL;
    if (request.length() > MAX_REQUEST_LENGTH
        || request.indexOf('\0') >= 0
        || !(SPEAKS_UTF_8 || US_ASCII.newEncoder().canEncode(request))) {
      return Optional.empty();
    } else if (!isAsNew()) {
      throw new IOException("the shell is spent");
    }
    environment = launch.environment();
    ResidentCall call = new ResidentCall(this, pool, stdout, stderr);
    exitCodes.running = call;
    try {
      send(request, process);
    } catch (IOException e) {
      call.closeWriters();
      throw e;
    }
    return Optional.of(call);
  }

  /** Returns the text that turns its variables into these. */
  private String exports(Map<String, String> wanted) throws IOException {
    if (wanted.equals(environment)) {
      return "";
    }
    StringBuilder text = new StringBuilder();
    boolean possible = wanted.size() == environment.size();
    for (Map.Entry<String, String> variable : wanted.entrySet()) {
      String name = variable.getKey();
      String before = environment.get(name);
      if (!variable.getValue().equals(before)) {
        possible &= before != null && ShellText.isName(name);
        text.append("export " + name + "=" + ShellText.quote(variable.getValue()) + "; ");
      }
    }
    if (!possible) {
      throw new IOException("the call has other variables");
    }
    return text.toString();
  }

  /**
   * Returns the call's exit code, or the shell's if the call ended that too; null after the wait.
   */
  @Nullable Integer awaitExitCode(long timeout, TimeUnit unit) throws InterruptedException {
    Integer code = exitCodes.unread.poll(timeout, unit);
    if (code != null && code == ENDED) {
      process.awaitExit(PATIENCE);
      return process.exitCode().orElse(KILLED);
    }
    return code;
  }

  /** Whether it still runs, and no call has written into its own stdin for the next to read. */
  boolean isAsNew() {
    try {
      return process.exitCode().isEmpty() && stdin.available() == 0;
    } catch (IOException closed) {
      return false;
    }
  }

  /** Opens a writing end of one of its pipes. */
  OutputStream openWriter(int descriptor) throws IOException {
    return new FileOutputStream(pipe(descriptor), true);
  }

  ChildProcess process() {
    return process;
  }

  /** Stops it, and frees its pipes. Blocks. */
  void close() {
    process.stop();
    closePipes();
  }

  void closePipes() {
    try (stdin;
        stdout;
        stderr) {
      // Only closed.
    } catch (IOException nothingToLose) {
      // They were only read.
    }
  }

  private String pipe(int descriptor) {
    return "/proc/" + process.pid() + "/fd/" + descriptor;
  }

  private static void send(String text, ChildProcess process) throws IOException {
    process.stdin().write(text.getBytes(UTF_8));
    process.stdin().flush();
  }

  /** What the shell answers, a number on each line. */
  private static final class ExitCodes {
    final BlockingQueue<Integer> unread = new LinkedBlockingQueue<>();
    volatile @Nullable ResidentCall running;

    void read(InputStream lines) throws IOException {
      try {
        BufferedReader text = new BufferedReader(new InputStreamReader(lines, US_ASCII));
        for (String line = text.readLine(); line != null; line = text.readLine()) {
          add(Integer.parseInt(line));
        }
      } catch (NumberFormatException e) {
        throw new IOException(e);
      } finally {
        add(ENDED);
      }
    }

    /** Lets the streams end first, so that the call's owner need wake only once. */
    private void add(int code) {
      ResidentCall call = running;
      if (call != null) {
        call.closeWriters();
      }
      unread.add(code);
    }
  }
}
