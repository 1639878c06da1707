package dev.sluice.protocol.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.protocol.Format;
import dev.sluice.protocol.Observation;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PythonLiteralsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          [{'a': None, 'b': True, 'c': 'None'}]         | [{"a": null, "b": true, "c": "None"}]
          {'a': (1, 2), 'b': (3,), 'c': ()}             | [{"a": [1, 2], "b": [3], "c": []}]
          {'a': np.float64(1e-07), 'b': np.False_}      | [{"a": 1e-07, "b": false}]
          {'a': (np.int32(4), np.str_('x'))}            | [{"a": [4, "x"]}]
          {'a': "it's", 'b': 'C:\\\\new', 'c': '\\xe9'} | [{"a": "it's", "b": "C:\\\\new", "c": "é"}]
          {'a': -inf}                                   | [{"a": -Infinity}]
          """)
  void readsWhatPrintMakesOfRows(String printed, String json) throws IOException {
    assertThat(read(printed)).isEqualTo(Json.read(json));
  }

  @ParameterizedTest
  @ValueSource(strings = {"repr", "ascii"})
  void randomRowsSurvivePython(String spelling, @TempDir Path folder) throws Exception {
    RandomValues values = new RandomValues(5);
    List<Observation> rows = new ArrayList<>();
    for (int i = 0; i < 2000; i++) {
      rows.add(values.row(3));
    }
    Path input = Files.writeString(folder.resolve("rows.json"), Json.toText(rows));
    String source = "import json, sys; print(%s(json.load(sys.stdin)))".formatted(spelling);
    Process python =
        new ProcessBuilder("python3", "-X", "utf8", "-c", source)
            .redirectInput(input.toFile())
            .start();
    String printed = new String(python.getInputStream().readAllBytes(), UTF_8);
    assertThat(python.waitFor()).isZero();
    assertThat(read(printed)).isEqualTo(rows);
  }

  private static List<Observation> read(String printed) throws IOException {
    return RowCodec.read(Format.YAML, new ByteArrayInputStream(printed.getBytes(UTF_8)))
        .orElseThrow();
  }
}
