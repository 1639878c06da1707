package dev.sluice.host.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.text.ShellText;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TerminalTest {
  private static final String MANIFEST =
      """
      initialize:
        plugins:
          step: {method: Shell, path: builtin, config: {command: "COMMAND"}}
      tree:
        pipeline: {compute: [step]}
        children:
          a: {inputs: [{x: 1}, {x: 2}]}
          b: {inputs: [{x: 3}]}
      """;

  private Sandbox sandbox;

  @BeforeEach
  void createSandbox(@TempDir Path folder) {
    sandbox = new Sandbox(folder);
  }

  /**
   * Runs in a pseudo-terminal, whose screen the plugin can read as screen.txt, and returns that.
   */
  private String onTerminal(String command, String variables, String redirections) {
    return onTerminal(MANIFEST.replace("COMMAND", command), "", variables, redirections);
  }

  private String onTerminal(String manifest, String setup, String variables, String redirections) {
    Sandbox.needs("util-linux's script", "script --version | grep -q util-linux");
    sandbox
        .write("m.yml", manifest)
        .write(
            "run.sh",
            setup
                + "\nunset NO_COLOR LINES COLUMNS\nTERM=xterm %s %s run m.yml --timeout 100s %s"
                    .formatted(variables, ShellText.join(Sandbox.commandLine()), redirections));
    Sandbox.shell(sandbox.path(""), "script -qefc 'sh run.sh' screen.txt");
    return sandbox.read("screen.txt");
  }

  @Test
  void theSummaryCountsComponentsAndRowsAndNamesTheFiles() {
    assertThat(
            sandbox
                .run(MANIFEST.replace("COMMAND", "cat"), "-o", "out", "--report", "page")
                .stderr())
        .matches(
            "Done: 2 components, 3 rows in [\\d.:]+( s)?; result in out.yaml, report in page.html\n");
  }

  @Test
  void theSummaryOfAFailureCountsWhatFinished() {
    assertThat(sandbox.run(MANIFEST.replace("COMMAND", "test $SLUICE_NODE = a && cat")).stderr())
        .contains("\nFailed: 1 of 2 components finished, 2 rows in ");
  }

  @Test
  void quietLeavesStderrEmpty() {
    assertThat(sandbox.run(MANIFEST.replace("COMMAND", "cat"), "-q").succeeded().stderr())
        .isEmpty();
  }

  @Test
  void theBarMovesDuringOneCallAndMakesWayForLogs() {
    String twoFrames =
        "until [ $(grep -o '/2 components' screen.txt | wc -l) -gt 1 ]; do sleep 0.1; done";
    assertThat(onTerminal(twoFrames + "; echo hello >&2; cat", "", "> out.txt"))
        .contains(" 0/2 components", "\r\033[K[step] hello\r\n", "\r\033[K\033[1;32mDone:");
    assertThat(sandbox.read("out.txt")).startsWith("# start").doesNotContain("\033");
  }

  @Test
  void aRedirectedStderrGetsNoBarThoughStdoutIsATerminal() {
    assertThat(onTerminal("sleep 0.6; cat", "", "2> err.txt")).doesNotContain("\033");
    assertThat(sandbox.read("err.txt")).startsWith("Done: ").hasLineCount(1);
  }

  @Test
  void noColorIsRespected() {
    assertThat(onTerminal("cat", "NO_COLOR=1", "-n"))
        .contains("Done: 2")
        .doesNotContainPattern("\033\\[[\\d;]*m");
  }

  @ParameterizedTest
  @CsvSource({"12, 36, NO_COLOR=1", "50, 160, NO_COLOR="})
  void totalsFitTheWindowWithTheLargestFirst(int lines, int columns, String colour) {
    String screen = onTerminal(farm(), "stty rows " + lines + " cols " + columns, colour, "");
    assertThat(screen.contains("\033[1m")).isEqualTo(colour.endsWith("="));
    List<String> shown = plain(screen);
    List<String> table = shown.subList(0, shown.indexOf(""));
    assertThat(shown)
        .hasSizeBetween(lines - 3, lines - 2)
        .last()
        .asString()
        .contains("-o result.yaml");
    assertThat(table).allMatch(line -> line.length() <= columns);
    assertThat(table.get(0)).matches(" +water \\(L\\) +share");
    assertThat(table.get(1)).matches("farm +10100 +100.0%");
    assertThat(table.get(2)).matches("├─ greenhouse.* 200 +2.0%");
    assertThat(table.get(table.size() - 1)).contains("(" + (100 - (table.size() - 3)) + " more)");
  }

  @Test
  void withNoTotalsItShowsTheFirstRowsAndWhatWasAdded() {
    String manifest = farm().replace("aggregation: {metrics: [water], type: both}", "");
    List<String> shown = plain(onTerminal(manifest, "", "", ""));
    assertThat(shown).hasSizeLessThan(24).contains("and 84 more rows");
    assertThat(shown.get(0)).matches("component +timestamp +water \\(L\\)");
    assertThat(shown.get(1)).matches("greenhouse-with-a-long-name-1 +2025-05-01 +2");
  }

  @Test
  void aDashPrintsTheResultOnATerminalToo() {
    assertThat(onTerminal("cat", "", "-o -")).contains("# start", "status: success");
  }

  @Test
  void afterAFailureTheErrorIsAllThatShows() {
    assertThat(plain(onTerminal("exit 3", "", "")))
        .hasSizeLessThan(8)
        .first()
        .asString()
        .contains("exited with code 3");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      m.yml -o r.json     | sluice run m.yml -o r.json
      -m m.yml            | sluice run -m m.yml
      rnu m.yml           | sluice run m.yml
      val m.yml           | sluice validate m.yml
      compare a b         | sluice diff a b
      help run            | sluice run --help
      --jobs 2 run m.yml  | sluice run --jobs 2 m.yml
      plugins lsit        | sluice plugins list
      run m.yml --verbose | Did you mean --debug?
      run m.yml --timout=3s | Did you mean --timeout?
      validate m.yml --resume | --resume is an option of: run
      """)
  void aSlipGetsTheSuggestionThatAPersonWouldGive(String typed, String suggestion) {
    assertThat(sandbox.sluice(typed.split(" ")).stderr()).contains(suggestion);
  }

  @Test
  void aWordThatIsLikeNoVerbGetsNoGuess() {
    assertThat(sandbox.sluice("banana").stderr()).doesNotContain("Did you mean").contains("--help");
  }

  private static List<String> plain(String screen) {
    return screen
        .replaceAll("(?s)^.*\\r\033\\[K", "")
        .replaceAll("\033\\[[\\d;]*m|Script (started|done).*\\n?", "")
        .stripTrailing()
        .lines()
        .toList();
  }

  private static String farm() {
    return """
        name: farm
        aggregation: {metrics: [water], type: both}
        initialize:
          plugins:
            pump:
              method: Formula
              path: builtin
              config: {formulas: {water: beds * 2}}
              parameter-metadata: {outputs: {water: {unit: L, aggregation-method: {time: sum, component: sum}}}}
        tree:
          pipeline: {compute: [pump]}
          defaults: {timestamp: '2025-05-01', duration: 60}
          children:
        """
        + IntStream.rangeClosed(1, 100)
            .mapToObj(
                n -> "    greenhouse-with-a-long-name-" + n + ": {inputs: [{beds: " + n + "}]}\n")
            .collect(Collectors.joining());
  }

  @Test
  void anEmptyNoColorCountsAsUnset() {
    assertThat(Terminal.of(false, true, Map.of("NO_COLOR", "")).colours()).isTrue();
  }

  @Test
  void aDumbTerminalGetsNeitherBarNorColour() {
    Terminal dumb = Terminal.of(true, true, Map.of("TERM", "dumb"));
    assertThat(dumb.redraws() || dumb.colours()).isFalse();
  }

  @Test
  void longTimesAreSpelledAsOnAClock() {
    assertThat(Summary.clock(65)).isEqualTo("1:05");
    assertThat(Summary.clock(7384)).isEqualTo("2:03:04");
  }
}
