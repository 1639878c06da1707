package dev.sluice.protocol.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The Python SDK as the Impact Framework runs it: with no variables, and with no PyYAML. */
class PythonSdkFormatsTest {
  private static final Path SDK =
      Path.of(System.getProperty("sluice.root", ".."), "protocol", "python").toAbsolutePath();
  private static final String ECHO = "import sluice_plugin; sluice_plugin.serve(lambda r, c: {})";

  private record Ran(int status, String stdout, String stderr) {}

  @TempDir Path folder;

  @Test
  void readsWhatSluiceWrites() throws Exception {
    List<Observation> rows = randomRows();
    rows.add(Observation.of("k".repeat(1100), List.of(List.of(1, List.of()), Observation.EMPTY)));
    assertSameRows(python(ECHO, Yaml.toText(rows)), rows);
  }

  @Test
  void readsWhatJsYamlWrites() throws Exception {
    Ran found = run("", "sh", "-c", "node -e 'require(\"js-yaml\")'");
    assumeTrue(found.status() == 0 || System.getenv("CI") != null, "needs Node and js-yaml");
    // JavaScript has its own idea of numbers, so the rows to expect are the ones that it holds.
    String script =
        """
        const fs = require('fs'), rows = JSON.parse(fs.readFileSync(0, 'utf8'));
        rows.push(rows[0], {shared: rows[1], again: rows[1], when: new Date(0)});
        fs.writeFileSync('held.json', JSON.stringify(rows, (k, v) => Object.is(v, -0) ? 'minus zero' : v).replaceAll('"minus zero"', '-0.0'));
        process.stdout.write(require('js-yaml').dump(rows, {indent: 2}));
        """;
    Ran dumped = run(Json.toText(randomRows()), "node", "-e", script);
    assertThat(dumped.status()).as(dumped.stderr()).isZero();
    assertSameRows(
        python(ECHO, dumped.stdout()),
        (List<?>) Json.read(Files.readString(folder.resolve("held.json"))));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "- a: one\n    two\n",
        "- a: 'one\n  two'\n",
        "- a: {b: 1}\n",
        "- a: !!binary aGk=\n",
        "- a: *nowhere\n",
        "- a: 1\n  a: 2\n",
        "- &x\n  a: 1\n- <<: *x\n",
        "- a: 1\n---\n- a: 2\n",
        "just words\n"
      })
  void refusesWhatItMightMisread(String yaml) throws Exception {
    Ran ran = python(ECHO, yaml);
    assertThat(ran.status()).isOne();
    assertThat(ran.stdout()).isEmpty();
    assertThat(ran.stderr()).startsWith("stdin does not hold rows as yaml");
  }

  @Test
  void writesNumbersThatAreNotFiniteAsYaml() throws Exception {
    assertThat(python(ECHO, "- a: .nan\n  b: -.inf\n  c: NaN\n").stdout())
        .isEqualTo("[{\"a\":.nan,\"b\":-.inf,\"c\":\"NaN\"}]\n");
  }

  @Test
  void keepsChangesMadeInPlace() throws Exception {
    String source =
        """
        import sluice_plugin
        def step(row, config):
            row["a"] = True
            row["tags"].append(2)
            return row
        sluice_plugin.serve(step)
        """;
    assertThat(python(source, "- a: 1\n  tags:\n    - 1\n").stdout())
        .isEqualTo("[{\"a\":true,\"tags\":[1,2]}]\n");
  }

  @Test
  void asksAfterAMissingReturn() throws Exception {
    assertThat(python(ECHO.replace("{}", "None"), "- a: 1\n").stderr())
        .contains("failed on row 1", "is a return missing?");
  }

  @Test
  void explainsItselfInATerminal() throws Exception {
    Ran ran = python("import os; os.dup2(os.openpty()[1], 0); " + ECHO, "");
    assertThat(ran.status()).isEqualTo(2);
    assertThat(ran.stderr()).contains("is a Sluice plugin", "sluice conform");
  }

  private static List<Observation> randomRows() {
    RandomValues values = new RandomValues(11);
    Random random = new Random(11);
    List<String> words =
        List.of("word", "longer-word", " ", " ", " ", "\n", "\n\n", "\n ", "#", "é");
    List<Observation> rows = new ArrayList<>();
    for (int i = 0; i < 2000; i++) {
      // js-yaml writes long or many-lined text as literal and folded blocks.
      StringBuilder prose = new StringBuilder();
      for (int count = random.nextInt(120); count > 0; count--) {
        prose.append(words.get(random.nextInt(i % 2 == 0 || count % 40 == 1 ? words.size() : 4)));
      }
      rows.add(
          values.row(3).with("prose", i % 3 == 0 ? List.of(prose.toString()) : prose.toString()));
    }
    return rows;
  }

  private static void assertSameRows(Ran ran, List<?> expected) {
    assertThat(ran.status()).as(ran.stderr()).isZero();
    List<?> rows = (List<?>) Json.read(ran.stdout());
    assertThat(rows).hasSameSizeAs(expected);
    for (int i = 0; i < rows.size(); i++) {
      assertThat(rows.get(i)).isEqualTo(expected.get(i));
    }
  }

  private Ran python(String source, String stdin) throws Exception {
    return run(stdin, "python3", "-S", "-c", source);
  }

  private Ran run(String stdin, String... command) throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectInput(Files.writeString(folder.resolve("stdin"), stdin).toFile())
            .redirectError(folder.resolve("stderr").toFile());
    builder.environment().put("PYTHONPATH", SDK.toString());
    builder.environment().merge("NODE_PATH", "/usr/share/nodejs", (own, more) -> own + ":" + more);
    Process process = builder.start();
    String stdout = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Ran(process.waitFor(), stdout, Files.readString(folder.resolve("stderr")));
  }
}
