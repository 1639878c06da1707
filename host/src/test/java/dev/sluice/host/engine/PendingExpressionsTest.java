package dev.sluice.host.engine;

import static dev.sluice.host.cli.Sandbox.rows;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class PendingExpressionsTest {
  private static final String PLUGINS =
      """
      initialize:
        plugins:
          scale: {method: Coefficient, config: {input-parameter: a, coefficient: 1000, output-parameter: a}}
          twice: {method: Coefficient, config: {input-parameter: a, coefficient: 2, output-parameter: c}}
          add:
            method: Sum
            config: {input-parameters: [a, b], output-parameter: c}
            parameter-metadata: {inputs: {a: {aggregation-method: {time: sum, component: sum}}}}
          mapped: {method: Sum, config: {input-parameters: [a, b], output-parameter: c}, mapping: {a: x}}
          rename: {method: Copy, config: {from: a, to: z, keep-existing: false}}
          sync:
            method: TimeSync
            config: {start-time: 2024-01-01T00:00:00Z, end-time: 2024-01-01T00:00:20Z, interval: 10, allow-padding: true}
          look: {method: CSVLookup, config: {filepath: t.csv, query: {key: k}, output: v}}
          echo: {method: Shell, config: {command: tee seen.yaml}}
          set: {method: Shell, config: {command: "echo 'a: 7'"}}
      """;

  private final Sandbox sandbox;

  PendingExpressionsTest(@TempDir Path folder) {
    sandbox = new Sandbox(folder).write("t.csv", "key,v\n2024,5\n2*3,6\n");
  }

  @Test
  void anExpressionSettlesBeforeItsOperandChanges() {
    assertThat(outputs("scale, add", "{a: 20, b: =a/10}"))
        .isEqualTo(rows("[{a: 20000, b: 2, c: 20002}]"));
    assertThat(outputs("rename", "{a: 20, b: =a*2}")).isEqualTo(rows("[{z: 20, b: 40}]"));
    assertThat(outputs("twice, set", "{a: 1, b: =a*3}")).isEqualTo(rows("[{a: 7, b: 3, c: 2}]"));
  }

  @Test
  void aChainKeepsTheValuesThatItHad() {
    assertThat(outputs("scale, add", "{a: 1, b: =d+1, d: =a*2}"))
        .isEqualTo(rows("[{a: 1000, b: 3, d: 2, c: 1003}]"));
  }

  @Test
  void anExpressionSettlesBeforeResampling() {
    assertThat(
            outputs(
                "twice, sync", "{timestamp: 2024-01-01T00:00:00Z, duration: 20, a: 10, b: =a*3}"))
        .extracting(row -> List.of(row.number("a"), row.number("b")))
        .containsExactly(List.of(5.0, 30.0), List.of(5.0, 30.0));
  }

  @Test
  void textThatIsStillTrueOrNoExpressionStays() {
    String rest = "b: =d*2, d: 4, e: =a +, f: =a*absent, g: 2*3, h: 6-1, i: '3.10'";
    assertThat(outputs("scale", "{a: 1, " + rest + "}"))
        .isEqualTo(rows("[{a: 1000, " + rest + "}]"));
  }

  @Test
  void nothingIsDueBeforeTheFirstArithmetic() {
    assertThat(outputs("echo, set, add", "{a: 1, b: =a*3}"))
        .isEqualTo(rows("[{a: 7, b: 21, c: 28}]"));
    assertThat(rows(sandbox.read("seen.yaml"))).isEqualTo(rows("[{a: 1, b: =a*3}]"));
  }

  @Test
  void anExpressionUsesTheManifestsNamesUnderAMapping() {
    assertThat(outputs("mapped", "{a: 100, x: 1, b: =a/10}").get(0)).containsEntry("c", 11L);
  }

  @Test
  void aProgramIsShownTheValueAndItsEchoKeepsTheText() {
    Ran ran = run("", "twice, echo", "{a: 1, b: =3/2, h: 24*365, day: '2024-11-12'}");
    assertThat(rows(sandbox.read("seen.yaml")))
        .isEqualTo(rows("[{a: 1, b: 1.5, h: 8760, day: '2024-11-12', c: 2}]"));
    assertThat(ran.outputs(""))
        .isEqualTo(rows("[{a: 1, b: =3/2, h: 24*365, day: '2024-11-12', c: 2}]"));
    assertThat(ran.stderr()).doesNotContain("warning");
  }

  @Test
  void aProgramGetsDoubtfulTextWithOneWarning() {
    Ran ran = run("", "rename, echo", "{a: 3/2}, {a: 6-1}");
    assertThat(rows(sandbox.read("seen.yaml"))).isEqualTo(rows("[{z: 3/2}, {z: 6-1}]"));
    assertThat(ran.stderr()).containsOnlyOnce("plugin \"echo\" gets \"z\" as text");
  }

  @Test
  void aQueryWorksOutWhatMatchesNoLineAsText() {
    assertThat(outputs("look", "{k: =2025-1}, {k: 2*3}"))
        .isEqualTo(rows("[{k: 2024, v: 5}, {k: 2*3, v: 6}]"));
  }

  @Test
  void aMetricIsWorkedOutForItsTotal() {
    String row = "{timestamp: 2024-01-01T00:00:00Z, duration: 1, d: 2, a: %s}";
    Ran ran =
        run(
            "aggregation: {metrics: [a], type: time}\n",
            "echo",
            row.formatted("=d*3") + ", " + row.formatted("4*3"));
    assertThat(ran.node("").get("aggregated")).isEqualTo(Observation.of("a", 18));
  }

  private List<Observation> outputs(String steps, String inputs) {
    return run("", steps, inputs).outputs("");
  }

  private Ran run(String top, String steps, String inputs) {
    String tree = "tree: {pipeline: {compute: [%s]}, inputs: [%s]}".formatted(steps, inputs);
    return sandbox.run(top + PLUGINS + tree).succeeded();
  }
}
