package dev.sluice.host.external.wrap;

import static dev.sluice.host.external.wrap.Manifests.assertFails;
import static dev.sluice.host.external.wrap.Manifests.column;
import static dev.sluice.host.external.wrap.Manifests.detail;
import static dev.sluice.host.external.wrap.Manifests.wrapping;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunFolderTest {
  private final Path folder;
  private final Sandbox user;

  RunFolderTest(@TempDir Path folder) {
    this.folder = folder;
    this.user = new Sandbox(folder);
  }

  private static final String ONE = "[{x: a}]";
  private static final String LARGE = "original\n".repeat(150_000);

  @Test
  void aFortranNumberOnStdoutNeedsRead() {
    String command = "echo e: 1.5D-03";
    assertThat(user.run(wrapping(command, "per: observation", "[{}]")).succeeded().stderr())
        .contains("1.5D-03", "read: {format: yaml}");
    assertThat(user.run(wrapping(command, "read: {format: yaml}", "[{}]")).outputs("node"))
        .isEqualTo(Sandbox.rows("[{e: 0.0015}]"));
  }

  @Test
  void eachCallHasItsOwnFolderWhichSuccessRemoves() {
    List<Object> folders =
        column(user.run(wrapping("echo at: $PWD", "per: observation", "[{}, {}]")), "at");

    assertThat(folders).doesNotHaveDuplicates().hasSize(2);
    assertThat(user.path(".sluice/runs")).isEmptyDirectory();
  }

  @Test
  void foldersAreKeptOnRequest() {
    Ran ran =
        user.run(wrapping("touch made; echo at: $PWD", "per: observation", ONE), "--keep-folders");

    assertThat(Path.of(column(ran, "at").get(0).toString(), "made")).exists();
    assertThat(ran.stderr()).contains("ran in .sluice/runs/model-");
  }

  @Test
  void aProgramFindsOnlyItsOwnFilesAndAKeptFolderGetsItsStreams() {
    String command = "echo working >&2; echo y: 1; echo files: $(ls -A)";
    Ran ran = user.run(wrapping(command, "write: {in.txt: a}", ONE), "--keep-folders");
    assertThat(column(ran, "files")).containsExactly("in.txt");
    assertThat(Sandbox.shell(folder, "cd .sluice/runs/*/ && ls && cat 1/.sluice/std[oe]*").stdout())
        .isEqualTo("1\nworking\ny: 1\nfiles: in.txt\n");
  }

  @Test
  void plainCallsOfACompiledProgramShareAShell() {
    Sandbox.needsResidentShells();
    String command = "sed -n 's/^PPid:./got: {{x}}\\nparent: /p' /proc/self/status";
    String rows = "[{x: a b}, {x: 'c;d'}, {x: $e}]";
    Ran plain = user.run(wrapping(command, "per: observation", rows), "--jobs", "1");
    assertThat(column(plain, "got")).containsExactly("a b", "c;d", "$e");
    assertThat(Set.copyOf(column(plain, "parent"))).hasSize(1);
    assertThat(Sandbox.isRunning((Long) column(plain, "parent").get(0))).isFalse();
  }

  @Test
  void aScriptLeadsItsProcessGroup() {
    Sandbox.needs("setsid", "command -v setsid");
    String script = "kill -0 -$$ && echo leads: true";
    user.write("leader.sh", script);
    for (List<String> command : List.of(List.of("sh", "leader.sh"), List.of("sh", "-c", script))) {
      assertThat(column(user.run(wrapping(command, "per: observation", ONE)), "leads"))
          .containsExactly(true);
    }
  }

  @Test
  void callsRunAtTheSameTime() {
    user.env("HERE", folder.toString());
    String meet =
        "touch \"$HERE\"/{{me}}; until [ -e \"$HERE\"/{{you}} ]; do sleep 0.02; done; echo met: {{you}}";

    Ran ran =
        user.run(
            wrapping(
                meet, "{per: observation, timeout: 60s}", "[{me: a, you: b}, {me: b, you: a}]"),
            "--jobs",
            "2");

    assertThat(column(ran, "met")).containsExactly("b", "a");
  }

  @Test
  void aFailureKeepsItsFolderAndCanBeReplayedWithoutItsSecret() throws IOException {
    user.env("TOKEN", "hunter2-secret");
    String process = "{stdin: ['${TOKEN}', '{{x}}'], env: {KEY: '${TOKEN}'}}";

    Ran ran = user.run(wrapping("cat; echo key $KEY {{x}}; echo $KEY >&2; exit 3", process, ONE));

    assertFails(ran, 1, "exited with code 3", "key ${TOKEN} a");
    assertThat(user.path(detail(ran, "folder"))).isDirectory();
    assertThat(Sandbox.shell(folder, "grep -r hunter2 .sluice").status()).isEqualTo(1);
    Ran replayed = Sandbox.shell(folder, "TOKEN=other " + detail(ran, "replay"));
    assertThat(replayed.stdout()).contains("key other a");
    assertThat(replayed.status()).isEqualTo(3);
  }

  @Test
  void aRetryStartsInAFreshFolder() {
    user.env("TRIED", user.path("tried").toString());
    String flaky =
        "test ! -e litter && touch litter && { mkdir \"$TRIED\" && exit 1; echo ok: true; }";

    assertThat(column(user.run(wrapping(flaky, "{per: observation, retries: 1}", ONE)), "ok"))
        .containsExactly(true);
  }

  @Test
  void filesFoldersAndWildcardsAreStaged() {
    user.write("a.def", "1")
        .write("b.def", "2")
        .write("other", "3")
        .write("data/deep/c", "4")
        .write("sites/a", "5");
    String process =
        "{link: [data, '*.def'], copy: {b.def: other, in/site: 'sites/{{x}}', gone: {from: '{{y}}', optional: true}}}";

    Ran ran = user.run(wrapping("echo y: $(cat a.def b.def data/deep/c in/site)", process, ONE));

    assertThat(column(ran, "y")).containsExactly(1345L);
  }

  @Test
  void aValueIsNeverAWildcard() {
    user.write("a.def", "1");

    assertFails(
        user.run(wrapping("true", "copy: '{{x}}.def'", "[{x: '*'}]")), 1, "cannot stage \"*.def\"");
  }

  @Test
  void aLargeFileIsSharedThroughALink() {
    user.write("large", LARGE);

    List<Object> targets =
        column(user.run(wrapping("echo to: $(readlink large)", "link: large", "[{}, {}]")), "to");

    assertThat(targets.get(0)).isNotNull().isEqualTo(targets.get(1));
  }

  @Test
  void aProgramCannotWriteThroughALink() {
    user.write("large", LARGE).write("data/small", "original");
    String vandal = "chmod u+w large; echo x >large; echo x >data/small; touch data/new";

    Ran ran = user.run(wrapping(vandal, "{link: [large, data], output: none}", ONE));

    assertFails(ran, 1, "linked file large changed");
    assertThat(user.read("large")).isEqualTo(LARGE);
    assertThat(user.read("data/small")).isEqualTo("original");
    assertThat(user.path("data/new")).doesNotExist();
  }

  @Test
  void anOutputIsNotPointedAtTheUsersFileOfThatName() {
    user.write("out.txt", "precious").write("tool.sh", "echo y: 1 >\"$1\"; cat \"$1\"");

    assertThat(column(user.run(wrapping("sh tool.sh out.txt", "per: observation", ONE)), "y"))
        .containsExactly(1L);
    assertThat(user.read("out.txt")).isEqualTo("precious");
  }

  @Test
  void aPatchLandsInTheIncludedFileAndLeavesTheOriginals() {
    user.write("run.def", "a = 1\nINCLUDEDEF = more.def\n").write("more.def", "# note\na = 2\n");
    String process =
        "{link: '*.def', write: {run.def: {from: run.def, set: {a: '{{n}}', typo: 1}}}, read: {file: run.def, format: def}}";

    Ran ran = user.run(wrapping("echo 'a = 7' >used_run.def", process, "[{n: 7}]"));

    assertThat(column(ran, "a")).containsExactly(7L);
    assertThat(ran.stderr()).contains("warning", "typo");
    assertThat(user.read("more.def")).isEqualTo("# note\na = 2\n");
    assertThat(user.read("run.def")).isEqualTo("a = 1\nINCLUDEDEF = more.def\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "echo ' FATAL ERROR: no grid'   | {lacks: FATAL}               | line    FATAL ERROR: no grid",
        "echo FATAL >&2; seq 50 >&2     | {lacks: FATAL}               | wrote \"FATAL\" to stderr",
        "echo FATAL >rsl.3              | {lacks: {'rsl.*': FATAL}}    | wrote \"FATAL\" to rsl.3",
        "echo working                   | {contains: done}             | did not write \"done\" to stdout or stderr",
        "echo done                      | {contains: {log: done}}      | did not write log, which must hold",
        "true                           | {files: [out]}               | did not write out",
        "true                           | {files: '*.yml'}             | wrote no new file like *.yml",
        "true                           | {files: [manifest.yml]}      | still as it was staged"
      })
  void aMissedConditionFailsACallThatExitedWell(String command, String success, String message) {
    Ran ran =
        user.run(
            wrapping(command, "{output: none, copy: manifest.yml, success: " + success + "}", ONE));

    assertFails(ran, 1, "ProcessExecutionError", message);
    assertThat(user.path(detail(ran, "folder")).resolve("manifest.yml")).exists();
  }

  @Test
  void textIsFoundAcrossTheEdgeOfAChunk() throws IOException {
    for (int before = 65_530; before < 65_538; before++) {
      user.write("log", "x".repeat(before) + "\nFATAL é\nmore");
      assertThat(Logs.find(user.path("log"), "FATAL")).contains("FATAL é");
    }
  }

  @Test
  void textIsFoundInUtf16AndAmongBytesOfAnyOtherEncoding() throws IOException {
    for (String encoding : List.of("UTF-16", "x-UTF-16LE-BOM", "ISO-8859-1")) {
      Files.write(user.path("log"), "été\nFATAL ERROR\n".getBytes(encoding));
      assertThat(Logs.find(user.path("log"), "FATAL")).contains("FATAL ERROR");
    }
  }

  @Test
  void severalReadersAreJoined() {
    String command = "printf 'v\\n1\\n2\\n' >a.csv; echo '{\"w\": 9}' >b.json";

    Ran ran = user.run(wrapping(command, "read: [{file: a.csv}, {file: b.json}]", ONE));

    assertThat(ran.succeeded().outputs("node"))
        .isEqualTo(Sandbox.rows("[{x: a, v: 1, w: 9}, {x: a, v: 2, w: 9}]"));
  }

  @Test
  void readersThatDisagreeAreNotJoined() {
    String command =
        "printf 'v\\n1\\n2\\n' >a.csv; printf 'w\\n1\\n2\\n3\\n' >b.csv; printf 'v\\n1\\n3\\n' >c.csv";

    assertFails(
        user.run(wrapping(command, "read: [{file: a.csv}, {file: b.csv}]", ONE)), 1, "3 rows");
    assertFails(
        user.run(wrapping(command, "read: [{file: a.csv}, {file: c.csv}]", ONE)), 1, "\"v\"");
  }

  @Test
  void printingNothingIsAnError() {
    assertFails(user.run(wrapping("true", "per: observation", ONE)), 1, "printed nothing");
  }

  @Test
  void filesAreSavedUnderChosenNamesThatMustDiffer() {
    String rows = "[{x: a}, {x: b}]";

    user.run(wrapping("echo {{x}} >out", "{output: none, save: {'results/{{x}}.txt': out}}", rows))
        .succeeded();

    assertThat(user.read("results/b.txt")).isEqualTo("b\n");
    assertFails(
        user.run(wrapping("echo {{x}} >out", "{output: none, save: {same: out}}", rows)),
        1,
        "two calls save");
  }

  @Test
  void everyStaticMistakeIsReportedAtOnce() {
    String process =
        "{copy: {../up: a}, cwd: x, sucess: {}, platform: mars, periods: {every: often}, stdin: '{{x'}";

    assertFails(
        user.run(wrapping("true", process, ONE)),
        2,
        "inside the run folder",
        "runs in its run folder",
        "did you mean \"success\"",
        "\"mars\"",
        "\"every\"",
        "not closed");
  }

  @ParameterizedTest
  @CsvSource({
    "out1 out2 out10 out11 outa, false",
    "m2-day9 m2-day10 m10-day1, false",
    "out008 out9 out99999999999999999999, false",
    "t_-10 t_-5 t_0 t_5, false",
    "2024.1.9 2024.1.10 2024.10.1, false",
    "x0.25 x0.5 x2 x10.0, true"
  })
  void numbersInTheNamesOfResultsAreOrderedByValue(String names, boolean doubtful) {
    String command = "for n in " + names + "; do echo name: f$n >$n.yml; done";

    Ran ran = user.run(wrapping(command, "{read: {file: '*.yml'}}", ONE));

    assertThat(column(ran, "name")).isEqualTo(List.of(names.replaceAll("\\S+", "f$0").split(" ")));
    assertThat(ran.stderr().contains("ordered as decimals")).isEqualTo(doubtful);
  }

  @Test
  void takeAppliesToEachFileOfAWildcard() {
    String process = "{read: {file: 'out*', columns: e, take: last}}";

    assertThat(column(user.run(wrapping("seq 2 >out1; seq 5 >out2", process, ONE)), "e"))
        .containsExactly(2L, 5L);
  }

  @ParameterizedTest
  @CsvSource({
    "model: error while loading shared libraries: libnetcdf.so.19: No such file or directory",
    "Error loading shared library libnetcdf.so.19: No such file or directory"
  })
  void aMissingSharedLibraryIsNamed(String complaint) {
    Ran ran = user.run(wrapping("echo " + complaint + " >&2; exit 127", "per: observation", ONE));

    assertFails(ran, 1, "the shared library libnetcdf.so.19");
    assertThat(detail(ran, "hint")).contains("LD_LIBRARY_PATH");
  }
}
