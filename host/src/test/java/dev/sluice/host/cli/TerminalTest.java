package dev.sluice.host.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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
    Sandbox.needs("util-linux's script", "script --version | grep -q util-linux");
    sandbox
        .write("m.yml", MANIFEST.replace("COMMAND", command))
        .write(
            "run.sh",
            "unset NO_COLOR\nTERM=xterm %s '%s/bin/java' -XX:TieredStopAtLevel=1 -cp '%s' %s run m.yml --timeout 100s %s"
                .formatted(
                    variables,
                    System.getProperty("java.home"),
                    System.getProperty("java.class.path"),
                    Main.class.getName(),
                    redirections));
    Sandbox.shell(sandbox.path(""), "script -qefc 'sh run.sh' screen.txt").succeeded();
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
