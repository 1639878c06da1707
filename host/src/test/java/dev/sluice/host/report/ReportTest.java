package dev.sluice.host.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.STRING;

import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.codec.Yaml;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReportTest {
  private static final List<String> SHOP_EDGES =
      List.of(
          "inputs load to-energy",
          "inputs bytes to-cost",
          "defaults intensity to-carbon",
          "to-energy energy to-carbon",
          "to-cost cost outputs",
          "to-carbon carbon outputs",
          "outputs carbon totals");

  private static final String SCRIPT =
      """
      initialize:
        plugins:
          script:
            method: Shell
            path: builtin
            config: {command: "touch ran; echo 'b: 2'", token: "${TOKEN}"}
      tree:
        pipeline: {compute: [script]}
        inputs: [{a: 1, "k::script": 1, "k::other": 1}]
      """;

  private Sandbox sandbox;

  @BeforeEach
  void createSandbox(@TempDir Path folder) {
    sandbox = new Sandbox(folder).env("TOKEN", "very-secret-value");
  }

  private Observation observed(String manifest) {
    sandbox.run(manifest, "-o", "result.yaml", "--report", "graph.json");
    return (Observation) Json.read(sandbox.read("graph.json"));
  }

  private Observation declared(String document) {
    return sandbox
        .write("m.yml", document)
        .sluice("report", "m.yml", "--format", "json")
        .succeeded()
        .document();
  }

  private static List<Observation> list(Observation owner, String key) {
    return ((List<?>) owner.get(key)).stream().map(Observation.class::cast).toList();
  }

  /** A field that was only offered gets a question mark. */
  private static List<String> edges(Observation graph) {
    Map<Object, Object> labels = new HashMap<>();
    list(graph, "nodes").forEach(node -> labels.put(node.get("id"), node.get("label")));
    return list(graph, "edges").stream()
        .map(
            edge ->
                "%s %s%s %s"
                    .formatted(
                        labels.get(edge.get("from")),
                        edge.get("field"),
                        edge.get("certain").equals(true) ? "" : "?",
                        labels.get(edge.get("to"))))
        .toList();
  }

  private static List<Object> failed(Observation graph) {
    return list(graph, "nodes").stream()
        .filter(node -> node.containsKey("error"))
        .map(node -> node.get("label"))
        .toList();
  }

  @Test
  void fieldsJoinTheirWritersToTheirReaders() {
    Observation graph = observed(Manifests.SHOP);
    assertThat(graph).containsEntry("observed", true);
    assertThat(edges(graph)).containsExactlyInAnyOrderElementsOf(SHOP_EDGES);
  }

  @Test
  void anUnrunManifestOfBuiltinsHasTheGraphOfItsRun() {
    Observation graph = declared(Manifests.SHOP);
    assertThat(graph).containsEntry("observed", false);
    assertThat(edges(graph)).containsExactlyInAnyOrderElementsOf(SHOP_EDGES);
  }

  @Test
  void aSavedResultGivesTheSameGraphAsItsRun() {
    Observation graph = observed(Manifests.SHOP);
    assertThat(declared(sandbox.read("result.yaml"))).isEqualTo(graph);
  }

  @Test
  void aScriptIsOfferedAllButOtherPluginsFields() {
    assertThat(edges(observed(SCRIPT)))
        .containsExactly("inputs a? script", "inputs k::script? script", "script b outputs");
  }

  @Test
  void reportingStartsNoProcess() {
    assertThat(edges(declared(SCRIPT))).contains("script null outputs");
    assertThat(sandbox.path("ran")).doesNotExist();
  }

  @Test
  void aStepWhoseRowsStandAlonePassesOnOnlyWhatItWrites() {
    String manifest =
        """
        initialize:
          plugins:
            summary:
              method: Shell
              path: builtin
              config: {command: "echo '[{total: 3}]'"}
              process: {send: [a], receive: [total], join: none}
            script: {method: Shell, path: builtin, config: {command: "echo 'b: 2'"}}
        tree:
          pipeline: {compute: [summary, script]}
          inputs: [{a: 1, other: 1}, {a: 2, other: 1}]
        """;
    for (Observation graph : List.of(observed(manifest), declared(manifest))) {
      assertThat(edges(graph))
          .filteredOn(edge -> edge.endsWith(" script"))
          .containsExactly("summary total? script");
    }
  }

  @Test
  void whatAStepDeclaresThatItWritesIsDrawn() {
    sandbox.write("grid.csv", "zone,g\nde,400\n");
    Observation graph =
        declared(
            """
            initialize:
              plugins:
                grid:
                  method: CSVLookup
                  path: builtin
                  config: {filepath: grid.csv, query: {zone: zone}, output: [g, intensity]}
                model:
                  method: Shell
                  path: builtin
                  config: {command: cat}
                  process: {send: [intensity], receive: [carbon]}
            tree: {pipeline: {compute: [grid, model]}, inputs: [{zone: de}]}
            """);
    assertThat(edges(graph)).contains("grid intensity model", "model carbon outputs");
  }

  @Test
  void secretsKeepTheirSpelling() {
    sandbox.run(SCRIPT.replace("touch ran", "echo $SLUICE_CONFIG >&2; exit 3"), "--report", "r");
    assertThat(sandbox.read("r.html"))
        .contains("${TOKEN}", "exited with code 3")
        .doesNotContain("very-secret");
  }

  @Test
  void aResultOfIfIsDrawnThoughItsPluginIsNotInstalled() {
    Observation graph =
        declared(
            """
            execution: {status: success}
            initialize: {plugins: {far: {method: Far, path: not-installed}}}
            tree:
              pipeline: {compute: [far]}
              inputs: [{a: 1}]
              outputs: [{a: 1, b: 2}]
            """);
    assertThat(edges(graph)).containsExactly("inputs a? far", "far b outputs");
  }

  @Test
  void aManifestThatCannotRunHereIsDrawnWithAWarning() {
    Ran ran =
        sandbox
            .write("m.yml", SCRIPT.replace("TOKEN", "UNSET_HERE"))
            .sluice("report", "m.yml")
            .succeeded();
    assertThat(ran.stderr()).contains("warning:", "UNSET_HERE is not set");
    assertThat(ran.stdout()).startsWith("<!doctype html>");
  }

  @Test
  void aPluginUsedTwiceInGroupsIsTwoSteps() {
    Observation graph =
        observed(
            Manifests.SHOP.replace(
                "{compute: [to-energy,", "{regroup: [load], compute: [to-energy, to-energy,"));
    assertThat(list(graph, "nodes"))
        .filteredOn(node -> node.get("label").equals("to-energy"))
        .extracting(node -> node.get("calls"))
        .containsExactly(8L, 8L);
    assertThat(edges(graph)).contains("inputs load regroup", "regroup null to-energy");
  }

  @Test
  void aFailedRegroupingIsMarked() {
    assertThat(failed(observed(Manifests.SHOP.replace("{compute:", "{regroup: [zone], compute:"))))
        .containsExactly("regroup");
  }

  @Test
  void failedTotalsAreMarked() {
    assertThat(failed(observed(Manifests.SHOP.replace("metrics: [carbon]", "metrics: [water]"))))
        .containsExactly("totals");
  }

  @ParameterizedTest
  @CsvSource({
    "'[{cost: 100}, {cost: 20}]', 121",
    "'[{other: 1}]', 1",
    "'[{cost: 100}, {other: 1}]', null"
  })
  void theOpeningTotalLeavesOutNoComponentThatHasValues(String rows, String total) {
    String manifest =
        """
        initialize:
          plugins:
            one:
              method: Formula
              path: builtin
              config: {formulas: {one: 1}}
              parameter-metadata:
                inputs:
                  cost: {unit: EUR, description: Cost, aggregation-method: {time: sum, component: sum}}
        tree:
          pipeline: {compute: [one]}
          children:
            small: {inputs: [{cost: 1}]}
            large: {inputs: %s}
        """
            .formatted(rows);
    sandbox.run(manifest, "--report", "r.html").succeeded();
    assertThat(sandbox.read("r.html").lines().filter(line -> line.contains("\"shares\"")))
        .singleElement(STRING)
        .containsPattern("\"unit\":\"EUR\",\"method\":\"sum\",\"total\":" + total + "\\b");
  }

  @Test
  void aRefusedManifestStillGetsItsReport() {
    Ran ran =
        sandbox.run(Manifests.SHOP.replace("[to-energy,", "[to-nergy,"), "--report", "r.html");
    assertThat(ran.status()).isEqualTo(2);
    assertThat(sandbox.read("r.html")).contains("\"status\":\"failed\"", "to-nergy");
  }

  @Test
  void theRecordDoesNotGrowWithTheComponents() {
    Object execution =
        sandbox.run(Manifests.shop(5000, 1, (component, row) -> 1)).document().get("execution");
    assertThat(Yaml.toText(execution)).contains("components: 5000").hasSizeLessThan(2500);
  }

  @Test
  void aResultThatWasCutShortSaysSo() {
    String result = sandbox.run(Manifests.SHOP).stdout();
    sandbox
        .write("whole.yaml", result)
        .write("cut.yaml", result.substring(0, result.indexOf("    c1:")));
    assertThat(sandbox.sluice("report", "whole.yaml").stderr()).isEmpty();
    Ran cut = sandbox.sluice("report", "cut.yaml");
    assertThat(List.of(cut.stderr(), cut.stdout()))
        .allMatch(text -> text.contains("made 8 rows, but this result holds 4"));
  }

  @Test
  void aLaterRecordIsRefused() {
    String result = "execution: {status: success, sluice: {record: {version: 2}}}\ntree: {}\n";
    Ran ran = sandbox.write("r.yaml", result).sluice("report", "r.yaml");
    assertThat(ran.status()).isEqualTo(2);
    assertThat(ran.stderr()).contains("r.yaml:1", "version 1, not 2");
  }

  @Test
  void aFileThatIsNoManifestIsRefused() {
    Ran ran = sandbox.write("x.yml", "colour: red\n").sluice("report", "x.yml");
    assertThat(ran.status()).isEqualTo(2);
    assertThat(ran.stderr()).contains("needs \"tree\"");
  }

  @Test
  void aReportNeverReplacesTheResult() {
    assertThat(sandbox.run(SCRIPT, "-o", "r.json", "--report", "./r.json").status()).isEqualTo(2);
    assertThat(sandbox.path("ran")).doesNotExist();
    assertThat(sandbox.sluice("report", "manifest.yml", "-o", "manifest.yml").stderr())
        .contains("would overwrite");
  }

  @Test
  void mermaidSpellsMarkupAsEntities() {
    sandbox
        .run(Manifests.SHOP.replace("to-cost", "'a\"]<b>|`_#'"), "--report", "g.mmd")
        .succeeded();
    assertThat(sandbox.read("g.mmd"))
        .startsWith("flowchart TD\n  subgraph p0[\"2 components\"]\n")
        .contains("p0_step1[\"a#34;#93;#60;b#62;#124;#96;#95;#35;\"]\n")
        .contains("p0_step0 -->|\"energy\"| p0_step2\n");
  }

  @Test
  void thePageCarriesItsLibrariesLicences() {
    sandbox.run(Manifests.SHOP, "--report", "r.html").succeeded();
    assertThat(sandbox.read("r.html").lines())
        .contains("dagre 0.8.4", "uplot 1.6.30")
        .anyMatch(line -> line.endsWith("d3 7.9.0"))
        .anyMatch(line -> line.matches("Copyright .*Mike Bostock"))
        .anyMatch(line -> line.matches("Copyright .*Chris Pettitt"))
        .anyMatch(line -> line.matches("Copyright .*Leon Sorokin"));
  }

  @Test
  void aNameThatPromisesAPictureIsRefusedBeforeTheRun() {
    Sandbox.Ran ran = sandbox.run(SCRIPT, "--report", "run.pdf");

    assertThat(ran.stderr()).contains("cannot be written as run.pdf", ".html");
    assertThat(sandbox.path("ran")).doesNotExist();
  }
}
