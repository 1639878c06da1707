package dev.sluice.host.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class CheckTest {
  private static final String MANIFEST =
      """
      name: check
      initialize:
        plugins:
          add: {method: Sum, config: {input-parameters: [a, b], output-parameter: c}}
          meter: {method: Shell, config: {command: cat reading.yaml}}
      tree:
        children:
          app:
            pipeline: {compute: [add]}
            inputs: [{a: 1, b: 2}]
      """;
  private static final String OBSERVING =
      MANIFEST.replace("{compute", "{observe: [meter], compute");

  private final Sandbox sandbox;

  CheckTest(@TempDir Path folder) {
    sandbox = new Sandbox(folder);
  }

  @Test
  void verifiesATrueResultAndLeavesItsFolderAlone() {
    sandbox.write("out/package.json", "{}").run(MANIFEST, "-o", "out/r.yaml").succeeded();
    assertThat(sandbox.sluice("check", "-m", "out/r.yaml").succeeded().stdout())
        .contains("verified out/r.yaml");
    assertThat(sandbox.path("out").toFile().list())
        .containsExactlyInAnyOrder("package.json", "r.yaml");
  }

  @Test
  void failsOnAChangedFigureUnlessItIsWithinTolerance() {
    sandbox.write("r.yaml", sandbox.run(MANIFEST).stdout().replace("c: 3", "c: 3.001"));
    Ran ran = sandbox.sluice("check", "-m", "r.yaml");
    assertThat(ran.status()).isEqualTo(1);
    assertThat(ran.stdout())
        .contains("tree.children.app.outputs.0.c", "source: 3", "target: 3.001");
    sandbox.sluice("check", "r.yaml", "--tolerance", "1e-3").succeeded();
  }

  @Test
  void goesThroughAFolderPastBadFiles() {
    sandbox.write("all/a.yml", "tree: [").write("all/b.yml", MANIFEST);
    sandbox.run(MANIFEST, "-o", "all/deep/c.yaml");
    Ran ran = sandbox.sluice("check", "-d", "all");
    assertThat(ran.status()).isEqualTo(1);
    assertThat(ran.stdout())
        .contains("all/a.yml:1", "not a result", "verified all/deep/c.yaml", "1 of 3 files");
  }

  @Test
  void observesAgainUnlessToldToUseRecordedInputs() {
    sandbox.write("reading.yaml", "a: 5").run(OBSERVING, "-o", "r.yaml").succeeded();
    sandbox.write("reading.yaml", "a: 6");
    assertThat(sandbox.sluice("check", "r.yaml").status()).isEqualTo(1);
    sandbox.sluice("check", "r.yaml", "--recorded-inputs").succeeded();
  }

  @Test
  void runsNoCommandUnderBuiltinsOnly() {
    sandbox.write("reading.yaml", "a: 5").run(OBSERVING, "-o", "r.yaml").succeeded();
    assertThat(sandbox.sluice("check", "r.yaml", "--builtins-only").stdout())
        .contains("could not verify", "--builtins-only forbids");
  }

  @Test
  void saysThatARecordedFailureCameAgain() {
    sandbox.run(OBSERVING, "-o", "r.yaml");
    assertThat(sandbox.sluice("check", "r.yaml").succeeded().stderr())
        .contains("records a ProcessExecutionError");
  }

  @Test
  void warnsOfOutputsThatNoPluginComputes() {
    sandbox.write("r.yaml", "{execution: {status: success}, tree: {outputs: [{c: 1}]}}");
    assertThat(sandbox.sluice("check", "r.yaml").stderr()).contains("they are not checked");
  }

  @Test
  void checksWithTheParametersThatTheRunWasGiven() {
    String manifest =
        MANIFEST.replace(
                "{a: 1, b: 2}",
                "{timestamp: t, duration: 1, a: 1, b: 2}, {timestamp: u, duration: 1, a: 3, b: 4}")
            + "aggregation: {metrics: [c], type: time}";
    sandbox.write("p.json", "{\"c\": {\"aggregation\": \"avg\"}}");
    sandbox.run(manifest, "--override-params", "p.json", "-o", "r.yaml").succeeded();
    assertThat(sandbox.read("r.yaml")).contains("c: 5");
    assertThat(sandbox.sluice("check", "r.yaml").succeeded().stderr()).contains("p.json");
  }

  @Test
  void saysWhyAnAppendedOrPartialResultDoesNotMatch() {
    sandbox.run(sandbox.run(MANIFEST).stdout(), "--append", "-o", "r.yaml").succeeded();
    assertThat(sandbox.sluice("check", "r.yaml").stdout())
        .contains("could not verify", "made with --append");
    sandbox.run(MANIFEST, "--observe", "-o", "r.yaml").succeeded();
    assertThat(sandbox.sluice("check", "r.yaml").stdout()).contains("made with only --observe");
  }

  @Test
  void readsTheFlagsInIfsCommand() {
    sandbox.write(
        "r.yaml", MANIFEST + "execution: {status: success, command: if-run -m m.yml --append}");
    assertThat(sandbox.sluice("check", "r.yaml").stdout()).contains("made with --append");
  }
}
