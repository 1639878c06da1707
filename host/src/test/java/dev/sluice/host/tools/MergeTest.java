package dev.sluice.host.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class MergeTest {
  private static final String MANIFEST =
      """
      name: part
      initialize:
        plugins:
          scale:
            method: Coefficient
            config: {input-parameter: a, coefficient: 2, output-parameter: b}
      tree:
        pipeline: {compute: [scale]}
        defaults: {a: 10}
        children:
          app: {inputs: [{timestamp: t, duration: 1}]}
      """;
  private static final String TOTALS = "aggregation: {metrics: [b], type: both}\n";

  private final Sandbox sandbox;

  MergeTest(@TempDir Path folder) {
    sandbox = new Sandbox(folder);
  }

  @Test
  void keepsWhatComponentsInheritFromTheirRoots() {
    Ran ran = mergeAndRun(MANIFEST, MANIFEST.replace("a: 10", "a: 7"));
    assertThat(ran.outputs("app-in-one").get(0).number("b")).isEqualTo(20);
    assertThat(ran.outputs("app-in-two").get(0).number("b")).isEqualTo(14);
  }

  @Test
  void keepsTwoPluginsOfOneNameApartWithTheirNamespaces() {
    Ran ran =
        mergeAndRun(
            MANIFEST,
            MANIFEST
                .replace("coefficient: 2", "coefficient: 3")
                .replace("  defaults", "  config: {scale: {output-parameter: c}}\n  defaults")
                .replace("duration: 1", "duration: 1, 'a::scale': 5"));
    assertThat(ran.outputs("app-in-one").get(0).number("b")).isEqualTo(20);
    assertThat(ran.outputs("app-in-two").get(0).number("c")).isEqualTo(15);
  }

  @Test
  void keepsAggregationThatAllFilesShare() {
    assertThat(mergeAndRun(TOTALS + MANIFEST, TOTALS + MANIFEST).node(""))
        .containsKey("aggregated");
  }

  @Test
  void warnsWhenItDropsAggregation() {
    assertThat(merge(TOTALS + MANIFEST, MANIFEST).stderr()).contains("differ in \"aggregation\"");
  }

  @Test
  void losesNoComponentToANameThatIsTaken() {
    sandbox.write("a/in/m.yml", MANIFEST).write("b/in/m.yml", MANIFEST);
    Ran ran = sandbox.sluice("merge", "-m", "a/in/m.yml", "b/in/m.yml", "-n", "both").succeeded();
    assertThat(ran.document()).containsEntry("name", "both");
    assertThat(ran.node("app-in-m-2")).isNotNull().isEqualTo(ran.node("app-in-m"));
  }

  @Test
  void doesNotMergeItsOwnEarlierOutput() {
    sandbox.write("in/one.yml", MANIFEST).sluice("merge", "-m", "in", "-o", "in/").succeeded();
    String first = sandbox.read("in/merged-manifest.yaml");
    sandbox.sluice("merge", "-m", "in", "-o", "in/").succeeded();
    assertThat(sandbox.read("in/merged-manifest.yaml")).isEqualTo(first);
  }

  @Test
  void refusesFilesOfDifferentGenerations() {
    Ran ran = merge(MANIFEST, MANIFEST.replace("config:", "global-config:"));
    assertThat(ran.status()).isEqualTo(2);
    assertThat(ran.stderr()).contains("different versions of IF");
  }

  @Test
  void refusesAFileNamedTwice() {
    assertThat(sandbox.write("a.yml", MANIFEST).sluice("merge", "a.yml", "./a.yml").stderr())
        .contains("named twice");
  }

  private Ran merge(String one, String two) {
    return sandbox.write("in/one.yml", one).write("in/two.yml", two).sluice("merge", "-m", "in");
  }

  private Ran mergeAndRun(String one, String two) {
    return sandbox.run(merge(one, two).succeeded().stdout()).succeeded();
  }
}
