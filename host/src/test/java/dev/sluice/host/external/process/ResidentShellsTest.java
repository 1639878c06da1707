package dev.sluice.host.external.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.RunOptions;
import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.step.Host;
import dev.sluice.host.step.Log;
import dev.sluice.host.text.ShellText;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResidentShellsTest {
  /** Prints all that a program can easily learn of how it was started. */
  private static final String PROBE =
      """
      printf '[%s]' "$@"; pwd -P; umask
      env | grep -v '^SLUICE_TREE_\\|^SHLVL=' | sort
      grep '^Sig[BI]' /proc/self/status
      for n in 0 1 2 3 4 5 6 7; do readlink /proc/self/fd/$n | cut -d: -f1; done
      cat; cat /dev/stdin; echo more >/dev/stdout; printf 'no line end' >&2
      exit "${#1}"
      """;

  private static final String IDENTIFY = "echo $PPID; readlink /proc/$$/fd/1 /proc/$$/fd/2";

  private static final Set<Integer> ANY_CODE =
      IntStream.range(0, 256).boxed().collect(Collectors.toSet());

  private final Log log = Host.of(RunOptions.defaults().withLog(line -> {})).log();
  private final ResidentShells shells = new ResidentShells(log);
  private final Map<String, String> environment =
      new HashMap<>(Map.of("PATH", "/usr/bin:/bin", "ROW", ""));

  private Path folder;
  private long maxOutputBytes = Long.MAX_VALUE;
  private Duration timeout = Duration.ofMinutes(1);

  @BeforeEach
  void needsASystemThatCanKeepAShell(@TempDir Path temporary) {
    Sandbox.needsResidentShells();
    folder = temporary;
  }

  @AfterEach
  void close() {
    shells.close();
  }

  @Test
  void aProgramSeesWhatItWouldInANewShell() throws Exception {
    Random random = new Random(16);
    Path root = folder;
    String shell = shell();
    for (int call = 0; call < 25; call++) {
      folder = Files.createDirectory(root.resolve(call + text(random)));
      environment.put("ROW", text(random));
      List<String> arguments = List.of("sh", "-c", PROBE, "probe", text(random), text(random));
      assertThat(run(arguments, shells.starter(ShellText.join(arguments))))
          .isEqualTo(run(arguments, Starter.EXEC));
    }
    assertThat(shell()).isEqualTo(shell);
  }

  @Test
  void otherVariablesGetAnotherShell() throws ProcessFailure {
    String shell = shell();
    environment.remove("ROW");
    environment.put("OLDPWD", "/usr");
    for (int call = 0; call < 2; call++) {
      assertThat(script("echo ${ROW-unset} $OLDPWD").value()).isEqualTo("unset /usr\n");
    }
    assertThat(shell()).isNotEqualTo(shell);
  }

  @Test
  void muchOutputOnBothStreamsStaysWithItsCall() throws ProcessFailure {
    assertThat(script("seq 100000 >&2; seq 100000").value().lines()).hasSize(100_000);
    assertThat(script("echo next")).isEqualTo(new Exchange.Finished<>("next\n", 0, "", 0, false));
  }

  @Test
  void outputPastTheLimitEndsTheShellThatStillHoldsIt() throws Exception {
    for (String flood : List.of("seq 1000", "yes")) {
      List<String> used = script(IDENTIFY).value().lines().toList();
      maxOutputBytes = 10;
      assertThatThrownBy(() -> script(flood)).hasMessageContaining("printed more than");
      maxOutputBytes = Long.MAX_VALUE;
      assertThat(isRunning(used.get(0))).isFalse();
      assertThat(descriptors()).doesNotContain(used.subList(1, 3));
    }
  }

  @Test
  void aCallsVariablesCannotSpoilItsExitCode() throws ProcessFailure {
    for (String separators : List.of(",", "1")) {
      environment.put("IFS", separators);
      assertThat(script("exit 1").exitCode()).isEqualTo(1);
    }
  }

  @Test
  void whatACallWritesIntoItsStdinIsNotTheNextCallsInput() throws ProcessFailure {
    script("echo stale >/dev/stdin");
    assertThat(script("cat").value()).isEmpty();
  }

  @Test
  void aDescendantMayPrintAfterTheProgramHasExited() throws ProcessFailure {
    assertThat(script("(while kill -0 $$; do :; done 2>/dev/null; echo late) &").value())
        .isEqualTo("late\n");
    assertThat(script("echo next").value()).isEqualTo("next\n");
  }

  @Test
  void aProcessThatIsLeftRunningIsStoppedWithItsShell() throws ProcessFailure {
    String shell = shell();
    Exchange.Finished<String> finished = script("sleep 600 >/dev/null 2>&1 & echo $!");
    assertThat(finished.leftRunning()).isEqualTo(1);
    assertThat(isRunning(finished.value())).isFalse();
    assertThat(isRunning(shell)).isFalse();
    assertThat(script("echo next").value()).isEqualTo("next\n");
  }

  @Test
  void aProcessThatEscapesCannotPrintIntoTheNextCall() throws ProcessFailure {
    String escapee = "touch out; until [ -e go ]; do sleep 0.01; done; echo stray >&2; touch done";
    script("setsid env -i sh -c '" + escapee + "' >/dev/null & until [ -e out ]; do :; done");
    assertThat(script("touch go; until [ -e done ]; do sleep 0.01; done").stderr()).isEmpty();
  }

  @Test
  void aTimeoutStopsTheProgram() throws ProcessFailure {
    String shell = shell();
    timeout = Duration.ofMillis(1);
    assertThatThrownBy(() -> script("sleep 600")).hasMessageContaining("ran past its timeout");
    assertThat(isRunning(shell)).isFalse();
    timeout = Duration.ofMinutes(1);
    assertThat(script("echo next").value()).isEqualTo("next\n");
  }

  @Test
  void aProgramThatSignalsItsGroupKeepsItsExitCode() throws ProcessFailure {
    assertThat(script("trap '' TERM; kill 0; exit 7").exitCode()).isEqualTo(7);
    assertThat(script("trap '' USR1; kill -USR1 0").exitCode()).isZero();
    assertThat(script("kill -KILL 0").exitCode()).isEqualTo(137);
    assertThat(script("echo next").value()).isEqualTo("next\n");
  }

  @Test
  void aShellThatWasKilledBetweenCallsIsReplaced() throws ProcessFailure {
    ProcessHandle shell = ProcessHandle.of(Long.parseLong(shell())).orElseThrow();
    shell.destroyForcibly();
    shell.onExit().join();
    assertThat(script("echo next").value()).isEqualTo("next\n");
  }

  @Test
  void aProgramThatComesEarlierOnThePathIsFound() throws Exception {
    environment.put("PATH", folder + ":/usr/bin:/bin");
    assertThat(run(List.of("seq", "1"), shells.starter("seq 1")).value()).isEqualTo("1\n");
    Path own = Files.writeString(folder.resolve("seq"), "#!/bin/sh\necho own\n");
    assertThat(own.toFile().setExecutable(true)).isTrue();
    assertThat(run(List.of("seq", "1"), shells.starter("seq 1")).value()).isEqualTo("own\n");
  }

  @Test
  void aCallThatDoesNotFitInARequestStillRuns() throws ProcessFailure {
    String longWord = "x".repeat(50_000);
    assertThat(script("echo " + longWord).value()).isEqualTo(longWord + "\n");
  }

  @Test
  void noShellAndNoPipeOutlastsItsUse() throws Exception {
    List<String> retired = script(IDENTIFY + "; sleep 600 >&- 2>&- &").value().lines().toList();
    List<String> idle = script(IDENTIFY).value().lines().toList();
    assertThat(descriptors()).contains(idle.get(1)).doesNotContain(retired.subList(1, 3));
    shells.close();
    assertThat(isRunning(idle.get(0))).isFalse();
    assertThat(descriptors()).doesNotContain(idle.subList(1, 3));
  }

  private String descriptors() {
    return Sandbox.shell(folder, "ls -l /proc/" + ProcessHandle.current().pid() + "/fd").stdout();
  }

  /** Returns the id of the shell that runs the next call. */
  private String shell() throws ProcessFailure {
    return script("echo $PPID").value().strip();
  }

  private static boolean isRunning(String pid) {
    return Sandbox.isRunning(Long.parseLong(pid.strip()));
  }

  private Exchange.Finished<String> script(String text) throws ProcessFailure {
    List<String> arguments = List.of("sh", "-c", text);
    return run(arguments, shells.starter(ShellText.join(arguments)));
  }

  private Exchange.Finished<String> run(List<String> arguments, Starter starter)
      throws ProcessFailure {
    return Exchange.run(
        Launch.of("model", arguments, folder, Map.copyOf(environment)).startedBy(starter),
        log,
        new Watchdog("model", Optional.of(timeout), log),
        ANY_CODE,
        maxOutputBytes,
        Exchange.Feeder.NOTHING,
        stdout -> new String(stdout.readAllBytes(), UTF_8));
  }

  private static String text(Random random) {
    String alphabet =
        "a1 '\"\\$`*;|&<>#~\n\t=(!-" + (ResidentShell.SPEAKS_UTF_8 ? "éāツ\u0081" : "");
    StringBuilder text = new StringBuilder();
    random
        .ints(random.nextInt(8), 0, alphabet.length())
        .forEach(n -> text.append(alphabet.charAt(n)));
    return text.toString();
  }
}
