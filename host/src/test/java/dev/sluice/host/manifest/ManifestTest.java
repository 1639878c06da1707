package dev.sluice.host.manifest;

import static dev.sluice.host.cli.Sandbox.rows;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Probe;
import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ManifestTest {
  private Sandbox sandbox;

  @BeforeEach
  void setUp(@TempDir Path folder) {
    sandbox = new Sandbox(folder).write("p.sh", "echo '- b: 1'");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        """
        initialize: {models: [{name: p, kind: shell, config: {command: sh p.sh}}]}
        graph: {app: {pipeline: [p], observations: [{a: 1}]}}
        """,
        """
        initialize: {models: [{name: p, kind: shell, path: sh p.sh}]}
        graph: {children: {app: {pipeline: [p], inputs: [{a: 1}]}}}
        """,
        """
        initialize: {plugins: [{name: p, method: Shell, path: builtin, global-config: {command: sh p.sh}}]}
        tree: {children: {app: {pipeline: [p], inputs: [{a: 1}]}}}
        """,
        """
        initialize: {plugins: {p: {method: Shell, path: builtin, global-config: {command: sh p.sh}}}}
        tree: {children: {app: {pipeline: {compute: [p]}, inputs: [{a: 1}]}}}
        """,
        """
        {"initialize": {"plugins": {"p": {"method": "Shell", "path": "builtin", "config": {"command": "sh p.sh"}}}},
        \t"tree": {"children": {"app": {"pipeline": {"compute": ["p"]}, "inputs": [{"a": 1}]}}}}
        """
      })
  void everyGenerationRuns(String manifest) {
    assertThat(sandbox.run(manifest).succeeded().outputs("app")).isEqualTo(rows("[{a: 1, b: 1}]"));
  }

  @Test
  void aDeepTreeInheritsTheNearestPipelineAndDefaults() {
    int depth = 300;
    String manifest =
        """
        initialize: {plugins: {p: {method: Shell, path: builtin, config: {command: sh p.sh}}}}
        tree: {pipeline: [p], defaults: {far: 1}, top: {defaults: {near: 1}, children: %s}}
        """
            .formatted(
                "{n: {children: ".repeat(depth) + "{n: {inputs: [{a: 1}]}}" + "}}".repeat(depth));
    assertThat(sandbox.run(manifest).succeeded().outputs("top" + "/n".repeat(depth + 1)))
        .isEqualTo(rows("[{a: 1, near: 1, b: 1}]"));
  }

  @Test
  void everyMistakeIsToldAtOnceBeforeAnythingStarts() {
    Ran ran =
        sandbox.run(
            """
            initialize:
              plugins:
                first: {method: Shell, path: builtin, config: {command: touch ran}}
                slow:
                  method: Shell
                  config: {command: cat}
                  process: {timout: 1s, format: jsno}
                add: {method: Summ, path: builtin}
            tree:
              children:
                a: {pipeline: [first], inputs: [{a: 1}]}
                b: {pipeline: [frist], inputs: [{a: 1}, 7]}
                c: {pipline: [first]}
            """);
    assertThat(ran.status()).isEqualTo(2);
    assertThat(ran.stderr())
        .containsSubsequence(
            "6 problems",
            "manifest.yml:7:17: unknown key \"timout\"; did you mean \"timeout\"?",
            "manifest.yml:7:29: \"format\" cannot be \"jsno\"; did you mean \"json\"?",
            "manifest.yml:8:11: plugin \"add\": there is no builtin \"Summ\"; did you mean \"Sum\"?",
            "manifest.yml:12:45: each item of \"inputs\" must be a map",
            "manifest.yml:12:20: the pipeline names \"frist\"",
            "manifest.yml:13:9: unknown key \"pipline\"; did you mean \"pipeline\"?");
    assertThat(sandbox.path("ran")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "# nothing | manifest.yml:1:1: the file is empty",
        "- a | expected a map",
        "name: x | needs \"tree\"",
        "tre: {} | did you mean \"tree\"",
        "tree: {children: [a]} | \"children\" must be a map",
        "{tree: {}, initialize: {plugins: {p: {timeout: 1s, config: {command: cat}}}}} | belongs under",
        "tree: {pipeline: add} | \"pipeline\" must be a list",
        "tree: {pipeline: {comptue: []}} | did you mean \"compute\"",
        "{tree: {}, aggregation: {metrics: [a], type: all}} | \"type\" cannot be \"all\"",
        "{tree: {config: {prob: {a: 1}}}, initialize: {plugins: {probe: {config: {command: cat}}}}} | did you mean \"probe\"",
        "{tree: {}, initialize: {plugins: {p: {method: Shell, config: {command: 5}}}}} | \"command\" must be text",
      })
  void aMistakeSaysWhatToDo(String manifest, String message) {
    Ran ran = sandbox.write("manifest.yml", manifest).sluice("validate", "manifest.yml");
    assertThat(ran.status()).isEqualTo(2);
    assertThat(ran.stderr()).contains(message);
  }

  @Test
  void aMistakeInALargeFileStillHasItsLine() {
    String rows = "    - {a: 1, padding: some text to fill the file}\n".repeat(25_000);
    Ran ran = sandbox.run("tree:\n  inputs:\n" + rows + "  pipeline: [absent]\n", "--no-output");
    assertThat(ran.stderr()).contains("manifest.yml:25003:14");
  }

  @Test
  void setOverridesAndAddsValues() {
    Ran ran =
        sandbox.run(
            Probe.manifest("false"),
            "--set=initialize.plugins.probe.config.command=cat # a: b",
            "--set=tree.defaults.region=uk",
            "--set=tree.children.leaf.inputs.1.a=[1.5]");
    assertThat(ran.succeeded().outputs("leaf"))
        .isEqualTo(rows("[{a: 2, region: uk}, {a: [1.5], region: uk}]"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "tree.children.laef.defaults.a=1",
        "tree.children.leaf.inputs.2.a=1",
        "tree",
        "tree.pipelines=1"
      })
  void setRefusesAPathThatLeadsNowhere(String assignment) {
    Ran ran = sandbox.run(Probe.manifest("cat"), "--set", assignment);
    assertThat(ran.status()).isEqualTo(2);
    assertThat(ran.stderr()).contains("--set " + assignment);
  }

  @Test
  void builtinsOnlyRefusesACommand() {
    Ran ran = sandbox.run(Probe.manifest("touch ran"), "--builtins-only");
    assertThat(ran.status()).isEqualTo(2);
    assertThat(ran.stderr()).contains("--builtins-only");
    assertThat(sandbox.path("ran")).doesNotExist();
  }
}
