package dev.sluice.host.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class CsvTest {
  private final Sandbox sandbox;

  CsvTest(@TempDir Path folder) {
    sandbox = new Sandbox(folder);
  }

  @Test
  void putsEachFigureUnderItsOwnTime() {
    Ran ran =
        csv(
            """
            tree:
              children:
                a: {outputs: [{timestamp: 2024-01-02, c: 1}, {timestamp: 2024-01-03, c: 2}]}
                b:
                  aggregated: {c: 7}
                  outputs: [{timestamp: 2024-01-01, c: 3}, {timestamp: '2024-01-03T00:00Z', c: 4}]
            """);
    assertThat(ran.stdout())
        .isEqualTo(
            """
            Path,Aggregated,2024-01-01,2024-01-02,2024-01-03
            tree.children.a.c,,,1,2
            tree.children.b.c,7,3,,4
            """);
  }

  @Test
  void keepsRowsThatShareATimeOrHaveNone() {
    assertThat(
            csv("graph: {outputs: [{timestamp: 5, c: 1}, {timestamp: 5, c: 2}, {c: 3}]}").stdout())
        .isEqualTo("Path,5,5 (2),no timestamp\ngraph.c,1,2,3\n");
  }

  @Test
  void keepsFormulasAsTextAndNegativeNumbersAsNumbers() {
    assertThat(
            csv("tree: {outputs: [{timestamp: '@x', c: '=1+1'}, {timestamp: t, c: -2}]}").stdout())
        .isEqualTo("Path,'@x,t\ntree.c,'=1+1,-2\n");
  }

  @Test
  void writesSeveralFieldsToAFile() {
    sandbox.write("r.yaml", "tree: {outputs: [{timestamp: t, c: 1, d: 'x,y'}]}");
    sandbox.sluice("csv", "r.yaml", "-p", "c", "-p", "d", "-o", "table").succeeded();
    assertThat(sandbox.read("table.csv")).isEqualTo("Path,t\ntree.c,1\ntree.d,\"x,y\"\n");
  }

  @Test
  void refusesAFieldThatNoOutputHas() {
    Ran ran = csv("tree: {outputs: [{carbon: 1}]}");
    assertThat(ran.status()).isEqualTo(2);
    assertThat(ran.stderr()).contains("no output in r.yaml has \"c\"", "carbon");
  }

  @Test
  void refusesAFailedRun() {
    assertThat(csv("{execution: {status: fail, error: Oops}, tree: {outputs: [{c: 1}]}}").stderr())
        .contains("failed run", "Oops");
  }

  @Test
  void refusesAManifestThatHasNotRun() {
    assertThat(csv("tree: {inputs: [{c: 1}]}").stderr()).contains("has no outputs");
  }

  private Ran csv(String result) {
    return sandbox.write("r.yaml", result).sluice("csv", "-m", "r.yaml", "-p", "c");
  }
}
