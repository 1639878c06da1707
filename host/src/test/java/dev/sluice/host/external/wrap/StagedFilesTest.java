package dev.sluice.host.external.wrap;

import static dev.sluice.host.external.wrap.Manifests.assertFails;
import static dev.sluice.host.external.wrap.Manifests.column;
import static dev.sluice.host.external.wrap.Manifests.wrapping;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What was in a run folder before the program ran is never taken for its work in silence. */
class StagedFilesTest {
  private final Sandbox user;

  StagedFilesTest(@TempDir Path folder) {
    this.user = new Sandbox(folder);
  }

  private Ran run(String command, String process) {
    return user.run(wrapping(command, process, "[{x: a}]"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "echo lost >>log      | contains | 1 | only what the program added",
        "echo DONE >>log      | contains | 0 | ''",
        "echo DONE now >log   | contains | 0 | ''",
        "(echo top; cat log) >new; mv new log | contains | 0 | was in log already",
        "chmod 600 log        | contains | 1 | did not write log",
        "touch -t 203001010000 log | contains | 0 | was in log already",
        "echo fine >>log      | lacks    | 0 | only what the program added",
        "echo DONE >>log      | lacks    | 1 | wrote \"DONE\" to log"
      })
  void onlyNewTextInALogCounts(String command, String condition, int status, String message) {
    user.write("log", "DONE\n");

    Ran ran = run(command, "{output: none, copy: log, success: {" + condition + ": {log: DONE}}}");

    assertFails(ran, status, message);
    assertThat(ran.stderr().contains("warning") || status > 0).isEqualTo(!message.isEmpty());
  }

  @ParameterizedTest
  @CsvSource({"e = 1, true", "starting, false"})
  void oldResultsInAnAppendedFileAreReported(String staged, boolean warns) {
    user.write("log", staged + "\n");
    String process = "{copy: log, read: {file: log, pattern: 'e = (?<e>\\S+)'}}";

    Ran ran = run("echo e = 2 >>log", process).succeeded();

    assertThat(ran.stderr().contains("the part that was staged")).isEqualTo(warns);
  }

  @Test
  void aWrittenFileThatChangesWithoutItsSizeOrDateIsNew() {
    String command = "cp -p in date; echo b >in; touch -r date in";

    run(command, "{output: none, write: {in: \"a\\n\"}, success: {files: in}}").succeeded();
  }

  @ParameterizedTest
  @CsvSource({"'a/*, b/*', 2, true", "'{.: a}, {.: b}', 2, true", "'a/rate, b/*', 1, false"})
  void twoSourcesForOneNameAreReported(String sources, long rate, boolean warns) {
    user.write("a/rate", "1").write("b/rate", "2").write("a/same", "0").write("b/same", "0");

    Ran ran = run("echo rate: $(cat rate)", "copy: [" + sources + "]");

    assertThat(column(ran, "rate")).containsExactly(rate);
    assertThat(ran.stderr().contains("both a/rate and b/rate")).isEqualTo(warns);
    assertThat(ran.stderr()).doesNotContain("same");
  }

  @ParameterizedTest
  @CsvSource({"keep: {f: state}, kept", "save: {f: state}, saved"})
  void anUntouchedFileThatIsTakenOutIsReported(String key, String verb) {
    user.write("state", "0");
    String process = "{output: none, copy: state, " + key + "}";

    assertThat(run("true", process).succeeded().stderr())
        .contains("state is " + verb + " as it was staged");
    assertThat(run("echo 1 >state", process).succeeded().stderr()).doesNotContain("warning");
  }

  @Test
  void whatAnEarlierRunSavedBesideTheNewFilesIsNamed() {
    String process = "{output: none, save: {r: '*'}}";
    user.write("r/notes", "mine");
    assertThat(run("touch day1 day2", process).succeeded().stderr()).doesNotContain("warning");
    assertThat(run("touch day1 day2", process).succeeded().stderr()).doesNotContain("warning");

    assertThat(run("touch day1", process).succeeded().stderr()).contains("1 older file", "r/day2");
    assertThat(user.path("r/day2")).exists();
  }

  @Test
  void aWildcardSavesWhatTheProgramWroteAlsoWhenTheCallIsReused() {
    user.write("grid.nc", "staged");
    String command = "mkdir o; echo 1 >o/1.nc; echo 2 >o/2.nc; touch o/3.txt top.nc";
    String process = "{output: none, copy: grid.nc, save: {'r/{{x}}': 'o/*.nc', all: '*.nc'}}";

    run(command, process).succeeded();
    Sandbox.shell(user.path(""), "rm -r r all").succeeded();
    Ran resumed = user.sluice("run", "manifest.yml", "--resume").succeeded();

    assertThat(resumed.stderr()).contains("reused 1");
    assertThat(user.path("r/a").toFile().list()).containsExactlyInAnyOrder("1.nc", "2.nc");
    assertThat(user.path("all").toFile().list()).containsExactly("top.nc");
    assertThat(user.read("r/a/2.nc")).isEqualTo("2\n");
    assertFails(run("true", process), 1, "wrote no new file like o/*.nc");
  }

  @Test
  void resultsAreReadFromStderrUnlessAFileHasThatName() {
    String process = "read: {file: stderr, pattern: 'e = (?<e>\\S+)'}";

    assertThat(column(run("echo e = 1 >&2", process), "e")).containsExactly(1L);
    assertThat(column(run("echo e = 1 >&2; echo e = 2 >stderr", process), "e")).containsExactly(2L);
  }

  @Test
  void aCarriedFileIsPatchedAndNotStartedAgain() {
    user.write("s.json", "{\"runs\": 0, \"period\": 0}");
    String command = "cat s.json; sed 's/\"runs\": *[0-9]*/&1/; s/: 01/: 1/' s.json >next";
    String periods =
        "periods: {start: 2024-01-01, end: 2024-01-04, every: day, carry: {s.json: next}}";

    Ran ran =
        run(
            command,
            "{write: {s.json: {from: s.json, set: {period: '{{period-index}}'}}}, "
                + periods
                + "}");

    assertThat(column(ran, "runs")).containsExactly(0L, 1L, 11L);
    assertThat(column(ran, "period")).containsExactly(1L, 2L, 3L);
    assertFails(
        run(command, "{write: {s.json: '{}'}, " + periods + "}"), 1, "s.json", "would replace");
  }
}
