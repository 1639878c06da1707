package dev.sluice.host.engine;

import static dev.sluice.host.cli.Sandbox.rows;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PhasesAndTotalsTest {
  private static final String PHASED =
      """
      initialize:
        plugins:
          meter: {method: Shell, path: builtin, config: {command: "echo '[{z: n, a: 1}, {z: s, a: 2}, {z: n, a: 3}]'"}}
          scale: {method: Multiply, path: builtin, config: {input-parameters: [a, k], output-parameter: b}}
      tree:
        children:
          app:
            pipeline: {observe: [meter], regroup: [z], compute: [scale]}
            defaults: {k: 10}
      """;

  private static final String UNEVEN =
      """
      short: {inputs: [{timestamp: '2024-01-01T01:01:00+01:00', duration: 60, a: 1}]},
      long: {inputs: [{timestamp: '2024-01-01T00:00:00Z', duration: 60, a: 3},
                      {timestamp: '2024-01-01T00:01:00Z', duration: 60, a: 5}]}\
      """;

  private Sandbox sandbox;

  @BeforeEach
  void setUp(@TempDir Path folder) {
    sandbox = new Sandbox(folder);
  }

  @Test
  void observesThenRegroupsThenComputes() {
    Ran ran = sandbox.run(PHASED).succeeded();
    assertThat(ran.outputs("app/n")).extracting(row -> row.get("b")).containsExactly(10L, 30L);
    assertThat(ran.node("app/s").get("inputs")).isEqualTo(rows("[{z: s, a: 2, k: 10}]"));
    assertThat(ran.node("app")).doesNotContainKey("inputs");
  }

  @Test
  void thePhasesRunOneByOneGiveTheSameTree() {
    Ran observed = sandbox.run(PHASED, "--observe").succeeded();
    assertThat(observed.node("app"))
        .containsKey("inputs")
        .doesNotContainKeys("children", "outputs");
    Ran regrouped = sandbox.run(observed.stdout(), "--regroup").succeeded();
    assertThat(sandbox.run(regrouped.stdout(), "--regroup", "--compute").succeeded().node(""))
        .isEqualTo(sandbox.run(PHASED).node(""));
  }

  @Test
  void appendKeepsEarlierOutputsAndARerunReplacesThem() {
    String result = sandbox.run(PHASED).stdout();
    assertThat(sandbox.run(result, "--compute", "--append").outputs("app/n")).hasSize(4);
    assertThat(sandbox.run(result, "--compute").outputs("app/n")).hasSize(2);
  }

  @Test
  void aFailedRerunShowsNoStaleOutputs() {
    String result = sandbox.run(PHASED).stdout().replace("- k\n", "- absent\n");
    Ran ran = sandbox.run(result, "--compute");
    assertThat(ran.status()).isEqualTo(1);
    assertThat(ran.node("app/n")).doesNotContainKey("outputs");
  }

  @Test
  void groupingByAMissingFieldNamesTheRow() {
    assertThat(sandbox.run(PHASED.replace("regroup: [z]", "regroup: [zone]")).stderr())
        .contains("InvalidGroupingError", "\"zone\"", "row 1");
  }

  @Test
  void groupByRegroupsInTheMiddleOfAList() {
    String manifest =
        """
        initialize:
          plugins:
            split: {method: GroupBy, path: builtin}
            add: {method: Sum, path: builtin, global-config: {input-parameters: [a, a], output-parameter: a}}
        tree:
          app: {pipeline: [add, split, add], config: {split: {group: [z]}}, inputs: [{z: 0, a: 1}, {z: 1, a: 2}]}
        """;
    assertThat(sandbox.run(manifest).succeeded().outputs("app/0"))
        .isEqualTo(rows("[{z: 0, a: 4}]"));
  }

  @ParameterizedTest
  @CsvSource({"sum, 3, 6, 9", "avg, 3, 3, 3", "min, 3, 1, 1", "max, 3, 5, 5", "copy, 3, 5, 5"})
  void childrenOfDifferentLengthsMeetByTimestamp(
      String method, long first, long second, long total) {
    Ran ran = totals("{time: %s, component: %s}".formatted(method, method), UNEVEN).succeeded();
    assertThat(ran.outputs("")).extracting(row -> row.get("c")).containsExactly(first, second);
    assertThat(ran.node("").get("aggregated")).isEqualTo(Map.of("c", total));
  }

  @Test
  void childrenOfEqualLengthMeetByPositionWithAWarning() {
    Ran ran =
        totals(
            "sum",
            "p: {inputs: [{timestamp: '2024-01-01', duration: 1, a: 1}]},"
                + " q: {inputs: [{timestamp: '2025-01-01', duration: 1, a: 2}]}");
    assertThat(ran.outputs("")).extracting(row -> row.get("c")).containsExactly(3L);
    assertThat(ran.stderr()).contains("by position");
  }

  @Test
  void anUndeclaredMethodCopiesAndWarnsOnce() {
    Ran ran = totals("null", UNEVEN).succeeded();
    assertThat(ran.node("long").get("aggregated")).isEqualTo(Map.of("c", 5L));
    assertThat(ran.stderr()).containsOnlyOnce("has no aggregation method");
  }

  @Test
  void aMetricThatARowLacksIsAnError() {
    assertThat(totals("sum", "p: {inputs: [{duration: 1, a: 1}]}").stderr())
        .contains("MissingAggregationParamError", "\"timestamp\"", "tree > p");
  }

  @Test
  void olderManifestsAggregateByTheParameterTable() {
    String manifest =
        """
        aggregation: {metrics: [cpu/utilization, mine, other], type: horizontal}
        params: [{name: mine, aggregation: max}]
        initialize:
          plugins:
            add: {method: Sum, path: builtin, global-config: {input-parameters: [mine], output-parameter: other}}
        tree:
          app:
            pipeline: [add]
            defaults: {timestamp: '2024-01-01', duration: 1}
            inputs: [{cpu/utilization: 10, mine: 1}, {cpu/utilization: 30, mine: 2}]
        """;
    assertThat(sandbox.run(manifest).node("app").get("aggregated"))
        .isEqualTo(Map.of("cpu/utilization", 20L, "mine", 2L, "other", 3L));
    sandbox.write("params.json", "{\"other\": {\"aggregation\": \"min\"}}");
    assertThat(
            sandbox.run(manifest, "--override-params", "params.json").node("app").get("aggregated"))
        .isEqualTo(Map.of("cpu/utilization", 40L, "mine", 2L, "other", 1L));
  }

  @Test
  void theExplainerListsDeclaredFields() {
    Observation explain = (Observation) totals("sum", UNEVEN).document().get("explain");
    assertThat(explain)
        .isEqualTo(
            rows("[copy: {outputs: {c: {unit: g, description: d, aggregation-method: {time: sum, component: sum}}}}]")
                .get(0));
  }

  private Ran totals(String method, String children) {
    return sandbox.run(
        """
        explainer: true
        aggregation: {metrics: [c], type: both}
        initialize:
          plugins:
            copy:
              method: Sum
              path: builtin
              config: {input-parameters: [a], output-parameter: c}
              parameter-metadata: {outputs: {c: {unit: g, description: d, aggregation-method: %s}}}
        tree: {pipeline: {compute: [copy]}, children: {%s}}
        """
            .formatted(method, children.replace('\n', ' ')));
  }
}
