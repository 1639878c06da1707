package dev.sluice.host.tools;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import dev.sluice.host.result.Execution;
import dev.sluice.host.result.ResultFile;
import dev.sluice.protocol.Observation;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class DiffTest {
  private final Sandbox sandbox;

  DiffTest(@TempDir Path folder) {
    sandbox = new Sandbox(folder);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          1                    | 1.0                        | 0
          .nan                 | .nan                       | 0
          '*'                  | {a: 1}                     | 0
          7                    | '*'                        | 0
          {a: 1, b: 2}         | {b: 2, a: 1}               | 0
          2024-01-01T00:00:00Z | 2024-01-01T01:00:00.0+01:00 | 0
          2024-01-01T00:00:00Z | 2025-01-01T00:00:00Z       | 1
          9007199254740993     | 9007199254740992           | 1
          5                    | '5'                        | 1
          5                    | {}                         | 1
          []                   | {}                         | 1
          [1]                  | [1, 2]                     | 1
          {a: null}            | {}                         | 1
          .inf                 | -.inf                      | 1
          """)
  void comparesValues(String source, String target, int status) {
    assertThat(diff(source, target).status()).isEqualTo(status);
  }

  @ParameterizedTest
  @CsvSource({
    "100, 101, --tolerance, 1%, 0",
    "100, 102, --tolerance, 0.01, 1",
    "0, 1e-20, --tolerance, 1e-9, 1",
    "1.0, 1.1, --absolute-tolerance, 0.1, 0",
    "1.0, 1.11, --absolute-tolerance, 0.1, 1",
    "1, .inf, --tolerance, 1, 1",
    "1, 1, --tolerance, -1, 2",
    "1, 1, --tolerance, much, 2"
  })
  void allowsTolerance(String source, String target, String flag, String amount, int status) {
    assertThat(diff(source, target, flag, amount).status()).isEqualTo(status);
  }

  @Test
  void showsEachDifferenceWithItsPath() {
    assertThat(diff("[{a: 0, b: '1'}]", "[{a: 2, b: 1}, {}]").stdout())
        .isEqualTo(
            """
            Files do not match!
            tree.x.0.a
            source: 0
            target: 2

            tree.x.0.b
            source: "1"
            target: 1

            tree.x.1
            source: missing
            target: exists (a map of 0 keys)
            """);
  }

  @Test
  void countsDifferencesPastTheFirstTwenty() {
    assertThat(diff("[" + "1,".repeat(25) + "]", "[]").stdout()).endsWith("and 5 more\n");
  }

  @Test
  void ignoresLabelsAndTheMachineButNotTheStatus() {
    sandbox
        .write("a.yaml", "{name: a, execution: {status: success, command: x}, tree: {}}")
        .write("b.yaml", "{name: b, tags: {}, execution: {status: success, sluice: {}}, tree: {}}")
        .write("c.yaml", "{name: a, execution: {status: fail}, tree: {}}");
    assertThat(sandbox.sluice("diff", "-s", "a.yaml", "-t", "b.yaml").succeeded().stdout())
        .isEqualTo("Files match!\n");
    assertThat(sandbox.sluice("diff", "a.yaml", "c.yaml").stdout()).contains("execution.status");
  }

  @Test
  void comparesTheUnitsOfExplainedFieldsButNotTheirDescriptions() {
    String result = "{explain: {sci: {inputs: {carbon: {unit: %s, description: %s}}}}, tree: {}}";
    sandbox
        .write("a.yaml", result.formatted("g", "a"))
        .write("b.yaml", result.formatted("kg", "b"));
    assertThat(sandbox.sluice("diff", "a.yaml", "b.yaml").stdout())
        .contains("carbon.unit")
        .doesNotContain("description");
  }

  @Test
  void refusesNewerFormat() {
    sandbox.write(
        "a.yaml", "{execution: {sluice: {format: " + (Execution.FORMAT + 1) + "}}, tree: {}}");
    Ran ran = sandbox.sluice("diff", "a.yaml", "a.yaml");
    assertThat(ran.status()).isEqualTo(2);
    assertThat(ran.stderr()).contains("a.yaml has result format " + (Execution.FORMAT + 1));
  }

  @Test
  void takesTheSourceFromAPipeWithOtherLinesInIt() throws Exception {
    Process diff = sandbox.write("b.yaml", "tree: {x: 1}").start("diff", "-t", "b.yaml");
    try (OutputStream stdin = diff.getOutputStream()) {
      stdin.write("A banner: [\r\n# start\r\ntree: {x: 1}\r\n# end\r\nbye".getBytes(UTF_16));
    }
    assertThat(diff.waitFor()).as(sandbox.read("stderr.txt")).isZero();
  }

  @Test
  void readsBackWhatWasPrintedAndRefusesItCutShort() throws IOException {
    Random random = new Random(1);
    List<String> pieces = List.of("# end", "# start", "\n", "tree:", " ", "\u2028", "\r", "x");
    for (int round = 0; round < 50; round++) {
      StringBuilder text = new StringBuilder();
      random.ints(8, 0, pieces.size()).forEach(i -> text.append(pieces.get(i)));
      Observation document = Observation.of("tree", Observation.of("x", text.toString()));
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      ResultFile.print(document, out);
      String printed = out.toString(UTF_8);
      assertThat(piped(printed).document()).isEqualTo(document);
      String cut = printed.substring(0, random.nextInt(8, printed.length() - 1));
      assertThatThrownBy(() -> piped(cut)).hasMessageContaining("cut short");
    }
  }

  @Test
  void refusesTwoResultsInOnePipe() {
    assertThatThrownBy(() -> piped("# start\ntree: {}\n# end\n".repeat(2)))
        .hasMessageContaining("more than one result");
  }

  private static SavedResult piped(String text) {
    return SavedResult.read("stdin", () -> text);
  }

  private Ran diff(String source, String target, String... flags) {
    sandbox.write("a.yaml", "tree:\n  x: " + source).write("b.yaml", "tree:\n  x: " + target);
    List<String> arguments = new ArrayList<>(List.of("diff", "a.yaml", "b.yaml"));
    arguments.addAll(List.of(flags));
    return sandbox.sluice(arguments.toArray(new String[0]));
  }
}
