package dev.sluice.protocol.codec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.sluice.protocol.Format;
import dev.sluice.protocol.Observation;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RowCodecTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "- b: 1\n- b: 2\n",
        "---\nb: 1\n---\nb: 2\n---\n",
        "{\"b\": 1}\n{\"b\": 2}\n",
        "[{\"b\": 1},\n\t{\"b\": 2}]",
        "[{\"b\": 1}, {b: 2}]",
        "[{'b': 1}, {'b': 2}]",
        "took: 3\noutputs:\n- b: 1\n- b: 2\n",
        "\uFEFF- b: 1\r\n- b: 2\r\n"
      })
  void findsRowsInEveryShape(String text) throws IOException {
    assertThat(read(Format.YAML, text))
        .contains(List.of(Observation.of("b", 1), Observation.of("b", 2)));
  }

  @Test
  void tellsNoRowsFromNoOutput() throws IOException {
    assertThat(read(Format.JSON, "[]")).contains(List.of());
    assertThat(read(Format.CSV, "a,b\n")).contains(List.of());
    assertThat(read(Format.YAML, " \n# nothing\n")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "YAML | all done | all done",
        "YAML | Model v2/- a: 1/  b: 2 | Model v2",
        "YAML | Loading: model/- a: 1 | Loading: model",
        "YAML | Starting/{\"a\": 1} | Starting",
        "YAML | - a: 1/Done. | Done.",
        "YAML | - 1/- 2 | - 1",
        "YAML | results:/- a: 1 | results:",
        "YAML | inputs: [{a: 1}]/outputs: [{a: 2}] | inputs: [{a: 1}]",
        "YAML | a: 1/a: 2 | a: 2",
        "JSON | [{\"a\": 1}, {\"a\": | [{\"a\": 1}, {\"a\":",
        "JSONL | {\"a\": 1}/{\"a\": 2}/oops | oops",
        "CSV | Report/a,b/1,2 | Report",
        "CSV | a,b/1,2/3 | 3",
        "CSV | a,a/1,2 | a,a",
        "CSV | Error: no licence | Error: no licence",
        "CSV | [{\"b\": 1}, {\"b\": 2}] | [{\"b\": 1}, {\"b\": 2}]",
        "JSON | [{\"b\": 20,5}] | [{\"b\": 20,5}]",
        "JSON | [{\"b\": }] | [{\"b\": }]",
        "YAML | [{'b': Decimal('1')}] | [{'b': Decimal('1')}]",
        "JSON | {\"level\": 1}/{\"outputs\": [{}]} | {\"outputs\": [{}]}",
        "JSON | {\"level\": 1}/[{}] | [{}]",
        "YAML | outputs: | outputs:",
      })
  void quotesTheLineThatIsNotRows(Format format, String text, String quoted) {
    SyntaxException error =
        catchThrowableOfType(SyntaxException.class, () -> read(format, text.replace('/', '\n')));
    assertThat(error.lineText()).isEqualTo(quoted);
  }

  @Test
  void quotesALineFarIntoALongOutput() {
    String text = "{\"a\": \"padding padding padding\"}\n".repeat(150_000) + "oops\n";
    SyntaxException error =
        catchThrowableOfType(SyntaxException.class, () -> read(Format.JSONL, text));
    assertThat(error.line()).isEqualTo(150_001);
    assertThat(error.lineText()).isEqualTo("oops");
  }

  @Test
  void refusesBytesThatAreNotUtf8() {
    byte[] latin = "- a: 1\n- a: Zürich\n".getBytes(ISO_8859_1);
    assertThatThrownBy(() -> RowCodec.read(Format.YAML, new ByteArrayInputStream(latin)))
        .hasMessage("line 2: the text is not UTF-8");
  }

  @Test
  void typesCsvCellsButKeepsLeadingZeros() throws IOException {
    assertThat(read(Format.CSV, "a,b,c,d,e\n010, 2.5,true,,\"x,\"\"y\"\"\"\n").orElseThrow())
        .isEqualTo(Yaml.read("[{a: '010', b: 2.5, c: true, d: ~, e: 'x,\"y\"'}]"));
  }

  @Test
  void anEmptyCsvLineIsARowOnlyUnderOneColumn() throws IOException {
    assertThat(read(Format.CSV, "\na, b\r\n\r\n1,2\r\n\n").orElseThrow())
        .isEqualTo(Yaml.read("[{a: 1, b: 2}]"));
    assertThat(read(Format.CSV, "a\n\n1\n").orElseThrow()).isEqualTo(Yaml.read("[{a: ~}, {a: 1}]"));
  }

  @Test
  void readsWhatPythonPrintsAsPythonMeansIt() throws IOException {
    assertThat(
            read(
                    Format.YAML,
                    "{'a': None, 'b': (1,), 'c': np.float64(2.5), 'd': 'C:\\\\d', 'e': -inf}")
                .orElseThrow())
        .isEqualTo(Yaml.read("[{a: ~, b: [1], c: 2.5, d: 'C:\\d', e: -.inf}]"));
  }

  @Test
  void readsBackAnyRowsThatPythonPrints(@TempDir Path folder) throws Exception {
    assertThat(
            throughPython(
                "import json, sys; print(ascii(json.load(sys.stdin.buffer)))", Format.JSON, folder))
        .containsExactlyElementsOf(manyRows());
  }

  @ParameterizedTest
  @EnumSource(names = {"YAML", "JSON", "JSONL"})
  void readsBackWhatItWrites(Format format) throws IOException {
    for (int seed = 0; seed < 500; seed++) {
      List<Observation> rows = new RandomValues(seed).rows(2);
      assertThat(read(format, write(format, rows))).as("seed %d", seed).contains(rows);
    }
  }

  @Test
  void csvKeepsEveryCellsText() throws IOException {
    for (int seed = 0; seed < 1000; seed++) {
      RandomValues values = new RandomValues(seed);
      String text = values.text();
      Observation row = Observation.of("a", text).with("b", values.value(1));
      Observation back = read(Format.CSV, write(Format.CSV, List.of(row))).orElseThrow().get(0);
      assertThat(back.get("a")).as("seed %d", seed).isEqualTo(Scalars.fromCell(text));
      assertThat(back.get("b")).isEqualTo(Scalars.fromCell(Csv.cell(row.get("b"))));
    }
  }

  @Test
  void pyYamlReadsBackWhatIsWritten(@TempDir Path folder) throws Exception {
    assumeTrue(
        System.getenv("CI") != null
            || new ProcessBuilder("python3", "-c", "import yaml").start().waitFor() == 0,
        "needs PyYAML");
    String script =
        "import json, sys, yaml; json.dump(yaml.safe_load(sys.stdin.buffer), sys.stdout)";
    assertThat(throughPython(script, Format.YAML, folder)).containsExactlyElementsOf(manyRows());
  }

  private static List<Observation> manyRows() {
    List<Observation> rows = new ArrayList<>();
    for (int seed = 0; seed < 400; seed++) {
      rows.addAll(new RandomValues(seed).rows(2));
    }
    return rows;
  }

  private static List<Observation> throughPython(String script, Format format, Path folder)
      throws IOException {
    Path file = Files.writeString(folder.resolve("rows"), write(format, manyRows()));
    Process python =
        new ProcessBuilder("python3", "-c", script)
            .redirectInput(file.toFile())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    return RowCodec.read(format, python.getInputStream()).orElseThrow();
  }

  private static Optional<List<Observation>> read(Format format, String text) throws IOException {
    return RowCodec.read(format, new ByteArrayInputStream(text.getBytes(UTF_8)));
  }

  private static String write(Format format, List<Observation> rows) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    RowCodec.write(format, rows, out);
    return out.toString(UTF_8);
  }
}
