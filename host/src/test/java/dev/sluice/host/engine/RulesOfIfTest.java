package dev.sluice.host.engine;

import static dev.sluice.host.cli.Sandbox.rows;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Where the engine follows IF in a detail that changes figures. */
final class RulesOfIfTest {
  private static final String SETTINGS =
      "{input-parameter: a, coefficient: 2, output-parameter: b}";
  private static final String TWICE = "{method: Coefficient, config: " + SETTINGS + "}";
  private static final String OLD_TWICE = TWICE.replace("config", "global-config");
  private static final String TIMED = "timestamp: 2024-01-01T00:00:00Z, duration: 3600, ";
  private static final String TOTALS = "aggregation: {metrics: [a], type: both}\n";

  private final Sandbox sandbox;

  RulesOfIfTest(@TempDir Path folder) {
    sandbox = new Sandbox(folder);
  }

  @Test
  void aMappedInputNeverFallsBackOnTheUnmappedField() {
    for (String row : new String[] {"{a: 100}", "{}"}) {
      Ran ran = run(mapped("{a: kwh}"), "pipeline: [p], inputs: [{a: 100, kwh: 1}, " + row + "]");
      assertThat(ran.status()).isEqualTo(1);
      assertThat(ran.stderr())
          .contains("InputValidationError", "in row 2, \"kwh\", the mapping of \"a\", is missing");
    }
  }

  @Test
  void aMappedOutputIsSetWhateverTheUnmappedFieldHolds() {
    assertThat(run(mapped("{b: out}"), "pipeline: [p], inputs: [{a: 1, b: 2}, {a: 1}]").outputs(""))
        .isEqualTo(rows("[{a: 1, b: 2, out: 2}, {a: 1, out: 2}]"));
  }

  @Test
  void aFieldThatNoSettingNamesFallsBack() {
    Ran ran =
        run(
            "p: {method: SciEmbodied, config: {lifespan: 1}, mapping: {vCPUs: cores}}",
            "pipeline: [p], inputs: [{duration: 1, vCPUs: 2}]");
    assertThat(ran.outputs("").get(0)).containsEntry("embodied-carbon", 1_100_000L);
  }

  @Test
  void observersGetOnlyNamespacedDefaults() {
    String plugin = "p: {method: Shell, config: {command: tee seen.yaml}}";
    String tree = "pipeline: {observe: [p, p]}, defaults: {k: 1, 'n::p': 2}, inputs: [{a: 1}]";
    Ran ran = run(plugin, tree).succeeded();
    assertThat(rows(sandbox.read("seen.yaml"))).isEqualTo(rows("[{a: 1, n: 2}]"));
    assertThat(ran.node("").get("inputs")).isEqualTo(rows("[{a: 1, k: 1, 'n::p': 2}]"));

    run(plugin.replace("config", "global-config"), tree).succeeded();
    assertThat(rows(sandbox.read("seen.yaml"))).isEqualTo(rows("[{a: 1, k: 1, n: 2}]"));
  }

  @Test
  void aBuiltinThatObservesWithoutADefaultIsWarnedOf() {
    Ran ran =
        run(
            "p: {method: SciEmbodied, config: {lifespan: 1}}",
            "pipeline: {observe: [p]}, defaults: {vCPUs: 8}, inputs: [{duration: 1}]");
    assertThat(ran.stdout()).contains("embodied-carbon: 1000000");
    assertThat(ran.stderr()).contains("without the default for \"vCPUs\"");
  }

  @Test
  void aLeftoverGlobalConfigDoesNotBringBackTheOlderRules() {
    Ran ran =
        totals(
            "p: " + TWICE + ", q: " + OLD_TWICE + ", r: {method: SciEmbodied, global-config: {}}");
    assertThat(ran.node("").get("aggregated")).isEqualTo(Observation.of("a", 2));
    assertThat(ran.stderr()).contains("mix \"global-config\" and \"config\"", "rules of IF 1.x");
  }

  @Test
  void aMostlyOlderManifestKeepsItsRules() {
    Ran ran = totals("p: " + TWICE + ", q: " + OLD_TWICE + ", r: " + OLD_TWICE);
    assertThat(ran.node("").get("aggregated")).isEqualTo(Observation.of("a", 3));
    assertThat(ran.stderr()).contains("rules of IF before 0.7");
  }

  @Test
  void theOlderEmbodiedFormulaSaysWhyItWasChosen() {
    assertThat(
            run(
                    "p: {method: SciEmbodied, global-config: {}}",
                    "pipeline: {compute: [p]}, inputs: [{duration: 1}]")
                .stderr())
        .contains("from before IF 0.7, as the manifest has \"global-config\"");
  }

  @Test
  void theLastChildIsJavaScripts() {
    assertThat(copied("'20'", "'3'")).isEqualTo(Observation.of("a", 1));
    assertThat(copied("x", "'3'")).isEqualTo(Observation.of("a", 1));
    assertThat(copied("'20'", "'03'")).isEqualTo(Observation.of("a", 2));
    assertThat(copied("y", "x")).isEqualTo(Observation.of("a", 2));
  }

  @Test
  void theLastGroupIsJavaScriptsToo() {
    String tree = "pipeline: {regroup: [a], compute: [p]}, inputs: [{%sa: 2025}, {%<sa: 2024}]";
    assertThat(run(TOTALS, "p: " + TWICE, tree.formatted(TIMED)).node("").get("aggregated"))
        .isEqualTo(Observation.of("a", 2025));
  }

  @Test
  void theFirstFormOfSciIsRefused() {
    Ran ran =
        sandbox.run(
            """
            initialize: {models: [{name: sci, kind: builtin}]}
            graph:
              pipeline: [sci]
              inputs: [{duration: 1, carbon: 1, functional-unit-time: hour, functional-unit-duration: 1}]
            """);
    assertThat(ran.status()).isEqualTo(1);
    assertThat(ran.stderr()).contains("\"1 hour\"", "time-reserved");
  }

  private Object copied(String first, String second) {
    String tree =
        "pipeline: {compute: [p]}, children: {%s: {inputs: [{%sa: 1}]}, %s: {inputs: [{%sa: 2}]}}";
    return run(TOTALS, "p: " + TWICE, tree.formatted(first, TIMED, second, TIMED))
        .node("")
        .getOrDefault("aggregated", "none");
  }

  private Ran totals(String plugins) {
    String tree = "pipeline: {compute: [p, q, r]}, inputs: [{%sa: 1}, {%<sa: 2}]";
    return run(TOTALS, plugins, tree.formatted(TIMED)).succeeded();
  }

  private static String mapped(String mapping) {
    return "p: {method: Coefficient, config: " + SETTINGS + ", mapping: " + mapping + "}";
  }

  private Ran run(String plugins, String tree) {
    return run("", plugins, tree);
  }

  private Ran run(String top, String plugins, String tree) {
    return sandbox.run(top + "initialize: {plugins: {" + plugins + "}}\ntree: {" + tree + "}");
  }
}
