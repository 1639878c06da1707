package dev.sluice;

import static dev.sluice.host.cli.Sandbox.rows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.sluice.host.cli.Probe;
import dev.sluice.host.cli.Sandbox;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorkflowTest {
  @TempDir Path folder;

  @Test
  void runsAndGivesEachComponentsRows() {
    Result result = load("echo '[{b: 1}, {b: 2}]'", RunOptions.defaults()).run();
    assertThat(result.components()).containsExactly("one", "two", "three");
    assertThat(result.outputs("two")).isEqualTo(rows("[{a: 2, b: 1}, {a: 3, b: 2}]"));
    assertThatThrownBy(() -> result.outputs("tow")).hasMessageContaining("did you mean \"two\"");
  }

  @Test
  void throwsTheFirstFailureWithTheOthersSuppressed() {
    Workflow workflow = load("echo oops >&2; exit 3", RunOptions.defaults().withKeepGoing(true));
    ProcessExecutionError error = catchThrowableOfType(ProcessExecutionError.class, workflow::run);
    assertThat(error.place()).contains("tree > one  (manifest.yml:7)");
    assertThat(error.stderr()).isEqualTo("oops");
    assertThat(error.getSuppressed()).hasSize(2);
  }

  @Test
  void anAttemptKeepsWhatFinished() {
    Result result = load("[ $SLUICE_NODE != two ] && cat", RunOptions.defaults()).attempt();
    assertThat(result.succeeded()).isFalse();
    assertThat(result.components()).containsExactly("one");
  }

  @Test
  void reportsProgress() {
    List<String> seen = new CopyOnWriteArrayList<>();
    load("cat", RunOptions.defaults().withProgress((done, total) -> seen.add(done + "/" + total)))
        .run();
    assertThat(seen).containsExactly("0/3", "1/3", "2/3", "3/3");
  }

  @Test
  void refusesAPathThatNamesTwoNodes() {
    String manifest =
        """
        initialize:
          plugins:
            twice:
              path: builtin
              method: Coefficient
              config: {input-parameter: x, coefficient: 2, output-parameter: y}
        tree:
          pipeline: {compute: [twice]}
          children:
            a/b: {inputs: [{x: 1}]}
            a:
              children:
                b: {inputs: [{x: 2}]}
                c/d: {inputs: [{x: 3}]}
        """;
    Result result = Workflow.parse("m", manifest, RunOptions.defaults()).run();
    assertThatThrownBy(() -> result.outputs("a/b")).hasMessageContaining("names 2 nodes");
    assertThat(result.components()).containsExactly("a/b", "a/c/d");
    assertThat(result.outputs("a/c/d")).isEqualTo(rows("[{x: 3, y: 6}]"));
  }

  private Workflow load(String command, RunOptions options) {
    new Sandbox(folder)
        .write(
            "manifest.yml", Probe.manifest(command, "{}", Probe.TWO_ROWS, "one", "two", "three"));
    return Workflow.load(
        Path.of("manifest.yml"), options.withDirectory(folder).withLog(line -> {}));
  }
}
