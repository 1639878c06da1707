package dev.sluice;

import static dev.sluice.host.cli.Sandbox.rows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.host.cli.Sandbox;
import dev.sluice.protocol.Format;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ExternalPluginTest {
  private static final List<Observation> ROWS = rows("[{a: 2}, {a: 3}]");
  private static final List<Observation> MANY =
      LongStream.range(0, 20_000)
          .mapToObj(i -> Observation.of("a", i).with("text", "x".repeat(100)))
          .toList();

  @TempDir Path folder;
  private final List<String> log = new CopyOnWriteArrayList<>();

  @Test
  void mergesEachPrintedRowOntoItsInput() {
    assertThat(plugin("awk '$2 == \"a:\" { print \"- b: \" $3 * 10 }'").call(ROWS))
        .isEqualTo(rows("[{a: 2, b: 20}, {a: 3, b: 30}]"));
  }

  @Test
  void anotherCountOfRowsStandsAlone() {
    assertThat(plugin("echo 'total: 5'").call(ROWS)).isEqualTo(rows("[{total: 5}]"));
    assertThat(plugin("echo '[]'").call(ROWS)).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void megabytesFlowBothWaysAtOnce(Format format) {
    assertThat(plugin("sed s/xx/yy/").withFormat(format).call(MANY))
        .hasSameSizeAs(MANY)
        .last()
        .isEqualTo(Map.of("a", 19_999L, "text", "yy" + "x".repeat(98)));
  }

  @ParameterizedTest
  @EnumSource
  void anEchoChangesNothing(Format format) {
    List<Observation> rows =
        rows(
            "[{zip: '010', n: '42', t: 'true', e: '', big: 12345678901234567891, l: [1], z: ~}, {x: 1e-7}]");
    assertThat(plugin("cat").withFormat(format).call(rows)).isEqualTo(rows);
    assertThat(plugin("cat").withFormat(format).call(List.of())).isEmpty();
  }

  @Test
  void aValueEchoedInAnotherSpellingKeepsItsOwn() {
    List<Observation> sent =
        rows("[{t: '2024-01-01T01:00+01:00', id: '1e3', n: 5.0, m: {id: '089'}}]");
    assertThat(plugin("echo '- {t: 2024-01-01 00:00:00Z, id: 1e3, n: 5, m: {id: 089}}'").call(sent))
        .isEqualTo(sent);
  }

  @Test
  void textThatLooksLikeANumberStaysTextWhereverItIsCopied() {
    assertThat(
            plugin("echo '- {copy: 089, list: [12e3], other: 098}'")
                .call(rows("[{a: '089', b: ['12e3']}]")))
        .isEqualTo(rows("[{a: '089', b: ['12e3'], copy: '089', list: ['12e3'], other: 98}]"));
  }

  @Test
  void butItMayBeConverted() {
    assertThat(plugin("echo '- {a: 89, b: 1000.0}'").call(rows("[{a: '089', b: '1e3'}]")))
        .isEqualTo(rows("[{a: 89, b: 1000.0}]"));
  }

  @Test
  void csvWithNoHeaderIsUnreadable() {
    assertThat(
            catchThrowableOfType(
                SluiceError.class,
                () -> plugin("echo 5; echo 6").withFormat(Format.CSV).call(ROWS)))
        .hasMessageContaining("expected a CSV header, but found only numbers");
  }

  @Test
  void rowsThatABackgroundProcessStillOwesAreAnError() {
    ExternalPlugin plugin = plugin("(sleep 600; echo '- b: 2') & echo '- b: 1'");
    assertThat(catchThrowableOfType(SluiceError.class, () -> plugin.call(ROWS)))
        .hasMessageContaining("exited after 1 of 2 rows");
  }

  @Test
  void aValueThatPassedAFilterKeepsItsSpelling() {
    assertThat(
            plugin("echo '- {t: 2024-01-02 00:00:00Z, id: 2e3}'")
                .call(
                    rows(
                        "[{t: '2024-01-01T00:00', id: '1e3'}, {t: '2024-01-02T00:00', id: '2e3'}]")))
        .isEqualTo(rows("[{t: '2024-01-02T00:00', id: '2e3'}]"));
  }

  @Test
  void andOneNestedInARowThatPassedAFilter() {
    assertThat(plugin("echo '- {m: {ids: [089]}}'").call(rows("[{m: {ids: ['089']}}, {m: 1}]")))
        .isEqualTo(rows("[{m: {ids: ['089']}}]"));
  }

  @Test
  void sortedRowsTakeNoFieldFromAnother() {
    assertThat(plugin("sort -r").withFormat(Format.JSONL).call(rows("[{a: 1, x: 1}, {a: 2}]")))
        .isEqualTo(rows("[{a: 2}, {a: 1, x: 1}]"));
  }

  @Test
  void aBlankLineOfOneColumnIsAnEmptyCellIfARowIsDue() {
    assertThat(plugin("printf 'b\\n20\\n\\n\\n'").withFormat(Format.CSV).call(ROWS))
        .isEqualTo(rows("[{a: 2, b: 20}, {a: 3, b: ~}]"));
  }

  @Test
  void aChattyDescendantCannotHoldTheRun() {
    assertThat(plugin("cat; while sleep 0.2; do echo '# tick'; done &").call(ROWS)).isEqualTo(ROWS);
    assertThat(log).singleElement().asString().contains("held its stdout");
  }

  @Test
  void aRealChangeIsNoEcho() {
    assertThat(
            plugin("echo '- {t: 2024-01-01T00:00:01Z, n: 42}'")
                .call(rows("[{t: '2024-01-01T00:00:00Z', n: '42'}]")))
        .isEqualTo(rows("[{t: '2024-01-01T00:00:01Z', n: 42}]"));
  }

  @Test
  void aProgramNeedNotReadItsInput() {
    assertThat(plugin("echo 'b: 1'").call(MANY)).hasSize(1);
  }

  @Test
  void aDescendantMayFinishTheOutputAfterItsParentHasGone() {
    assertThat(plugin("echo '- b: 1'; (sleep 0.3; echo '- b: 2') &").call(ROWS))
        .isEqualTo(rows("[{a: 2, b: 1}, {a: 3, b: 2}]"));
  }

  @Test
  void stderrIsLoggedUnderThePluginsName() {
    plugin("echo one >&2; printf two >&2; cat").call(ROWS);
    assertThat(log).containsExactly("[probe] one", "[probe] two");
  }

  @Test
  void outputNonePassesRowsThroughAndLogsStdout() {
    assertThat(plugin("echo plotted").withProcess("output", "none").call(ROWS)).isEqualTo(ROWS);
    assertThat(log).containsExactly("[probe] plotted");
  }

  @Test
  void aMessageThatHappensToBeYamlIsFlagged() {
    plugin("echo 'Error: no such file'").call(ROWS);
    assertThat(log).singleElement().asString().contains("messages belong on stderr");
  }

  @Test
  void rootConfigArrivesAsJsonAndStaysOutOfTheRows() {
    assertThat(
            plugin("printenv SLUICE_CONFIG").withConfig(Map.of("city", "Zürich")).call(List.of()))
        .isEqualTo(rows("[{city: Zürich}]"));
    assertThat(plugin("cat").withConfig(Map.of("k", 1)).call(ROWS)).isEqualTo(ROWS);
  }

  @Test
  void aListIsTheExactArguments() {
    ExternalPlugin plugin =
        ExternalPlugin.of("probe", List.of("printf", "b: '%s'", "$HOME; * `id`"))
            .withOptions(options());
    assertThat(plugin.call(List.of())).containsExactly(Observation.of("b", "$HOME; * `id`"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "no-such-program --x ! NOT_FOUND ! 127 ! no-such-program was not found",
        "cat | no-such-program ! NOT_FOUND ! 127 ! not found",
        "touch plain; ./plain ! NOT_EXECUTABLE ! 126 ! not executable",
        "cat; exit 37 ! EXIT_CODE ! 37 ! exited with code 37",
        "exit 127 ! EXIT_CODE ! 127 ! exited with code 127",
        "echo not rows; exit 3 ! EXIT_CODE ! 3 ! exited with code 3",
        "cat; kill -SEGV $$ ! SIGNAL ! 139 ! SIGSEGV",
        "true ! NO_OUTPUT ! 0 ! output: none",
        "echo Model v2; cat ! UNREADABLE_OUTPUT ! 0 ! Model v2",
      })
  void eachFailureHasItsReason(String command, Reason reason, int exitCode, String says) {
    ProcessExecutionError error = failure(plugin(command));
    assertThat(error.reason()).isEqualTo(reason);
    assertThat(error.exitCode()).hasValue(exitCode);
    assertThat(error.toString())
        .startsWith("ProcessExecutionError: plugin \"probe\"")
        .contains(says);
  }

  @Test
  void anErrorHoldsTheEndOfStderr() {
    assertThat(failure(plugin("seq 1000 >&2; exit 1")).stderr())
        .endsWith("999\n1000")
        .doesNotContain("500");
  }

  @Test
  void endlessOutputIsStopped() {
    ProcessExecutionError error =
        failure(plugin("yes -- '- b: 1'").withProcess("max-output", "100kB"));
    assertThat(error.reason()).isEqualTo(Reason.TOO_MUCH_OUTPUT);
    assertThat(error.exitCode()).isEmpty();
  }

  @Test
  void aMissingFolderIsNamed() {
    ProcessExecutionError error = failure(plugin("cat").withProcess("cwd", "absent"));
    assertThat(error.reason()).isEqualTo(Reason.START_FAILED);
    assertThat(error).hasMessageContaining("absent");
  }

  @Test
  void aTimeoutEndsATreeThatIgnoresTerm() {
    ProcessExecutionError error =
        failure(
            plugin("trap '' TERM; sleep 600 & echo $! > pids; wait")
                .withTimeout(Duration.ofSeconds(1)));
    assertThat(error.reason()).isEqualTo(Reason.TIMEOUT);
    assertNoneRuns();
  }

  @Test
  void orphansAreFoundHoweverTheyLeft() {
    Sandbox.needs("setsid", "command -v setsid");
    plugin(
            "for how in '' setsid 'env -i'; do ($how sleep 600 >/dev/null 2>&1 & echo $! >> pids); done; cat")
        .call(ROWS);
    assertNoneRuns();
    assertThat(log).singleElement().asString().contains("left processes running");
  }

  @Test
  void anInterruptStopsTheProgram() throws InterruptedException {
    List<SluiceError> thrown = new CopyOnWriteArrayList<>();
    ExternalPlugin plugin = plugin("sleep 600 & echo $! > pids; wait");
    Thread caller =
        new Thread(
            () -> thrown.add(catchThrowableOfType(SluiceError.class, () -> plugin.call(ROWS))));
    caller.start();
    new Sandbox(folder).awaitLine("pids");
    caller.interrupt();
    caller.join();
    assertThat(thrown).extracting(SluiceError::errorClass).containsExactly(ErrorClass.INTERRUPTED);
    assertNoneRuns();
  }

  @Test
  void aRetryStartsFromNothing() {
    ExternalPlugin plugin = plugin("cat; echo >> tries; [ $(wc -l < tries) -gt 2 ]");
    assertThat(failure(plugin.withProcess("retries", 1)).details()).containsEntry("tries", "2");
    assertThat(plugin.withProcess("retries", 1).call(ROWS)).isEqualTo(ROWS);
  }

  @Test
  void listedExitCodesAreSuccess() {
    assertThat(plugin("cat; exit 4").withProcess("exit-codes", List.of(4)).call(ROWS))
        .isEqualTo(ROWS);
  }

  @Test
  void aWrongSettingIsRefusedBeforeTheStart() {
    assertThatThrownBy(() -> plugin("touch ran").withProcess("retrys", 1).call(ROWS))
        .isInstanceOf(InvalidManifestError.class)
        .hasMessageContaining("did you mean \"retries\"");
    assertThat(folder.resolve("ran")).doesNotExist();
  }

  private ExternalPlugin plugin(String command) {
    return ExternalPlugin.of("probe", command).withOptions(options());
  }

  private RunOptions options() {
    return RunOptions.defaults().withDirectory(folder).withLog(log::add);
  }

  private static ProcessExecutionError failure(ExternalPlugin plugin) {
    return catchThrowableOfType(ProcessExecutionError.class, () -> plugin.call(ROWS));
  }

  private void assertNoneRuns() {
    assertThat(new Sandbox(folder).read("pids").lines().map(Long::valueOf))
        .isNotEmpty()
        .noneMatch(Sandbox::isRunning);
  }
}
