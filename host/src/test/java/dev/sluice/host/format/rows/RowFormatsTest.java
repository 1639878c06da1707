package dev.sluice.host.format.rows;

import static dev.sluice.host.cli.Sandbox.rows;
import static dev.sluice.host.format.rows.Readers.readAll;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.SluiceError;
import dev.sluice.host.columns.ColumnRows;
import dev.sluice.host.columns.TextColumn;
import dev.sluice.host.format.table.Dialect;
import dev.sluice.host.format.table.Table;
import dev.sluice.host.text.ByteSource;
import dev.sluice.protocol.Format;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Csv;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.codec.RowCodec;
import dev.sluice.protocol.codec.Scalars;
import dev.sluice.protocol.codec.SyntaxException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RowFormatsTest {
  /** More than a stream is judged by. */
  private static final int MANY = 300_000;

  private static final List<String> WORDS =
      List.of(
          "plain",
          "a, b",
          "say \"hi\"",
          "two\nlines",
          " padded ",
          "- dash",
          "{[\\",
          "é😀",
          "a &b *c");

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();

  @ParameterizedTest
  @ValueSource(strings = {"a.jsonl", "a.json", "a.yaml", "a.csv", "a.tsv", "a.CSV.gz", "a.yml.gz"})
  void readsBackRandomRowsFromAFileAndFromAStream(String name) throws IOException {
    Random random = new Random(1);
    String format = RowFormats.suggestedBy(name).orElseThrow();
    for (int size : new int[] {1, 2, 17, 9000}) {
      List<Observation> rows = new ArrayList<>();
      for (int i = 0; i < size; i++) {
        rows.add(
            Observation.of("n", i + 1000)
                .with("x", random.nextGaussian() * Math.pow(10, random.nextInt(40) - 20))
                .with("text", WORDS.get(random.nextInt(WORDS.size()))));
      }
      write(name, rows.subList(0, size / 2), rows.subList(size / 2, size));
      assertThat(readAll(file(name))).isEqualTo(rows);
      InputStream pieces = inPieces(Files.readAllBytes(folder.resolve(name)), random);
      assertThat(readAll(RowFormats.reader(format, RowInput.stream(pieces, "in", warnings::add))))
          .isEqualTo(rows);
    }
  }

  @Test
  void jsonThatFollowsATemplateIsReadAndWrittenAsByTheParser() throws IOException {
    String[][] values = {
      {
        "1",
        "-0",
        "0.50",
        "-12.25e-3",
        "1E+30",
        "0.0001",
        "12345678.5",
        "9007199254740993",
        "null",
        "1e999",
        "NaN",
        "01",
        "1.",
        "-",
        "1e",
        "\"1\""
      },
      {
        "\"\"",
        "\"x\"",
        "\"é😀\"",
        "\"12\"",
        "\"a,{\"",
        "\"?\"",
        "\" \"",
        "\"y\"",
        "\"z\"",
        "\"\\\"\"",
        "\"\\ud800\"",
        "\"\t\"",
        "null",
        "[1]"
      },
      {"true", "false", "null", "true", "false", "true", "false", "true", "false", "truex", "0"}
    };
    Random random = new Random(1);
    int asColumns = 0;
    for (int round = 0; round < 3000; round++) {
      String form =
          List.of("{\"a\":%s,\"b\":%s,\"c\":%s}", "{ \"a:\" : %s,\n \"\": %s , \"c\": %s }")
              .get(round % 2);
      List<String> lines = new ArrayList<>();
      for (int row = random.nextInt(4); row >= 0; row--) {
        lines.add(
            form.formatted(
                Arrays.stream(values)
                    .map(some -> some[random.nextInt(random.nextInt(4) == 0 ? some.length : 9)])
                    .toArray()));
      }
      String text = String.join("\n", lines);
      List<Object> expected;
      try {
        expected = lines.stream().map(Json::read).toList();
      } catch (SyntaxException e) {
        assertThatThrownBy(() -> readAll(stream("jsonl", text)), "%s", text)
            .isInstanceOf(SluiceError.class);
        continue;
      }
      List<Observation> rows = stream("jsonl", text).next().rows();
      assertThat(rows).as(text).isEqualTo(expected);
      asColumns += rows instanceof ColumnRows ? 1 : 0;
      for (Format format : List.of(Format.JSON, Format.JSONL)) {
        ByteArrayOutputStream ours = new ByteArrayOutputStream();
        RowWriter writer = RowFormats.writer(format.toString(), RowOutput.stream(ours, "out"));
        writer.write(rows);
        writer.finish();
        ByteArrayOutputStream parsers = new ByteArrayOutputStream();
        RowCodec.write(format, List.copyOf(rows), parsers);
        assertThat(ours.toString(UTF_8)).isEqualTo(parsers.toString(UTF_8));
      }
    }
    assertThat(asColumns).isGreaterThan(1000);
  }

  @Test
  void everyFormatInTheTableLoads() {
    for (String format : RowFormats.names()) {
      assertThatThrownBy(
              () ->
                  readAll(
                      RowFormats.reader(
                          format, RowInput.file(folder.resolve("none"), "none", warnings::add))))
          .isInstanceOf(SluiceError.class)
          .hasMessageContaining("none");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          jsonl | ~{"a": 1}~~{"a":~2}~{"a": 3}        | 2 4 6
          json  | [~{"a": 1},~~{"a":~2}, {"a": 3}]    | 2 4 5
          json  | {"outputs": [{"a": 1}, {"a": 2}, {"a": 3}]} | 1 1 1
          yaml  | # x~---~  - a: 1~~  - {a: 2}~  -~    a: 3 | 3 5 6
          yaml  | a: 1~---~a: 2~--- {a: 3}~...        | 1 3 4
          json  | ```json~[{"a": 1},~{"a": 2},~{"a": 3}]~``` | 2 3 4
          yaml  | ```yaml~- a: 1~- a: 2~- a: 3~```    | 2 3 4
          csv   | a~1~~2~3                            | 2 4 5
          """)
  void knowsTheLineOfEachRow(String format, String text, String lines) {
    List<String> found = new ArrayList<>();
    RowReader reader = stream(format, text.replace('~', '\n'));
    for (Chunk chunk = reader.next(); chunk != null; chunk = reader.next()) {
      for (int row = 0; row < chunk.rows().size(); row++) {
        assertThat(chunk.rows().get(row)).isEqualTo(Observation.of("a", found.size() + 1));
        found.add(String.valueOf(chunk.line(row)));
      }
    }
    assertThat(found).containsExactly(lines.split(" "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      textBlock =
          """
          jsonl | {"a": 1}~{"a": 2~{"a": 3}~  | line 2
          jsonl | {"a": 1}~{"a": "x~{"a": 3}~ | line 2
          jsonl | {"a": 1}~done~              | line 2: expected a JSON object, but found "done"
          jsonl | {"a": 1}~{"a": 1, "a": 2}   | line 2: duplicate key
          json  | [{"a": 1},~{"a": 2}         | line 2: the JSON ends in the middle of an array
          json  | [{"a": 1}~{"a": 2}]         | line 2: expected a comma or ]
          json  | [{"a": 1},~]                | line 2: expected a JSON object after the comma
          json  | [~1]                        | line 2: expected a JSON object
          yaml  | - a: 1~- 2                  | line 2: expected a row
          yaml  | - a: 1~- a: 2~  a: 3        | line 3: duplicate key
          yaml  | - a: 1~b: 2                 | line 2
          csv   | a,b~1,2~3                   | in:3: this row has 1 cell
          """)
  void namesTheLineThatIsNoRow(String format, String text, String message) {
    assertThatThrownBy(() -> readAll(stream(format, text.replace('~', '\n'))))
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"jsonl", "json", "yaml", "csv"})
  void anEmptyStreamHasNoRows(String format) {
    assertThat(readAll(stream(format, ""))).isEmpty();
    assertThat(warnings).isEmpty();
  }

  @Test
  void anEmptyFileIsRemarkedOn() throws IOException {
    Files.writeString(folder.resolve("a.jsonl"), "");
    assertThat(readAll(file("a.jsonl"))).isEmpty();
    assertThat(warnings).containsExactly("a.jsonl is empty");
  }

  @Test
  void anAliasReachesAnAnchorInAnEarlierChunk() {
    String text = "- a: &tags [x]\n" + "- a: 1\n".repeat(2 * Chunk.MAX_ROWS) + "- a: *tags\n";
    assertThat(readAll(stream("yaml", text)))
        .hasSize(2 * Chunk.MAX_ROWS + 2)
        .last()
        .isEqualTo(Observation.of("a", List.of("x")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          jsonl | {"a": 1}~{"a" | : 2}~
          json  | [{"a": 1}     | ,{"a": 2}
          csv   | a~1~          | 2~
          yaml  | - a: 1~- a: 2~ | - a: 3~
          """)
  void handsOutARowWhileTheStreamIsOpen(String format, String first, String second)
      throws IOException {
    try (PipedOutputStream out = new PipedOutputStream()) {
      PipedInputStream in = new PipedInputStream(out);
      out.write(first.replace('~', '\n').getBytes(UTF_8));
      RowReader reader = RowFormats.reader(format, RowInput.stream(in, "in", warnings::add));
      assertThat(reader.next().rows()).containsExactly(Observation.of("a", 1));
      out.write(second.replace('~', '\n').getBytes(UTF_8));
      out.flush();
      assertThat(reader.next().rows()).containsExactly(Observation.of("a", 2));
    }
  }

  @Test
  void aLateCellSettlesAFileAndContradictsAStream() throws IOException {
    String text = "n\tv\n" + "x\t1.200\n".repeat(MANY) + "y\t0,5\n";
    Files.writeString(folder.resolve("a.csv"), text);
    assertThat(file("a.csv").next().rows().get(0).get("v")).isEqualTo(1200L);
    assertThatThrownBy(() -> skim(stream("csv", text)))
        .hasMessageContainingAll("in:" + (MANY + 2) + ":", "contradicts", "line 2");
  }

  @Test
  void aStreamMayShowItsDecimalMarkLateIfNothingRestedOnIt() {
    Chunk last = skim(stream("csv", "n;v\n" + "xyz;12\n".repeat(MANY) + "y;0,5\n"));
    assertThat(last.rows()).last().isEqualTo(Observation.of("n", "y").with("v", 0.5));
  }

  @Test
  void aTotalEndsALongStreamWithAnErrorUnlessItIsStated() {
    String text = "n,v\n" + "xyz,12\n".repeat(MANY) + "Total," + 12 * MANY + "\n";
    assertThatThrownBy(() -> skim(stream("csv", text)))
        .hasMessageContainingAll("in:" + (MANY + 2) + ":", "footer-lines: 1");
    RowInput stated = input(text).with(Dialect.DETECT.orElse(Map.of("footer-lines", 1)));
    Chunk last = skim(RowFormats.reader("csv", stated));
    assertThat(last.line(last.rows().size() - 1)).isEqualTo(MANY + 1);
  }

  @Test
  void gzipThatIsCutAnywhereButBetweenMembersIsAnError() throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    int between = 0;
    for (String member : List.of("{\"a\": 1}\n", "{\"a\": 2}\n")) {
      between = packed.size();
      try (OutputStream out = new GZIPOutputStream(packed)) {
        out.write(member.getBytes(UTF_8));
      }
    }
    for (int length = 0; length <= packed.size(); length++) {
      Files.write(folder.resolve("a.jsonl.gz"), Arrays.copyOf(packed.toByteArray(), length));
      if (length == between || length == packed.size()) {
        assertThat(readAll(file("a.jsonl.gz"))).hasSize(length == between ? 1 : 2);
      } else {
        assertThatThrownBy(() -> readAll(file("a.jsonl.gz")), "%d bytes", length)
            .hasMessageContaining("cut short");
      }
    }
  }

  @Test
  void aFileThatShrinksBetweenItsReadingsIsAnError() throws IOException {
    Path path = Files.writeString(folder.resolve("a.csv"), "n\n" + "1\n".repeat(MANY));
    Table table = Table.read(path, "a.csv", Dialect.DETECT, warnings::add);
    Files.writeString(path, "n\n1\n");
    assertThatThrownBy(table::rows).hasMessageContaining("a.csv was changed");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.csv", "a.csv.gz"})
  void aFileGetsALateColumn(String name) throws IOException {
    write(name, rows("[{a: 'x,\"y'}, {a: ~}]"), rows("[{b: 1}]"), rows("[{c: 2, a: z}]"));
    try (InputStream in = ByteSource.of(folder.resolve(name), name).open()) {
      assertThat(in).hasContent("a,b,c\n\"x,\"\"y\",,\n,,\n,1,\nz,,2\n");
    }
    assertThat(folder.toFile().list()).containsExactly(name);
  }

  @Test
  void aStreamRefusesALateColumn() {
    RowWriter writer =
        RowFormats.writer("csv", RowOutput.stream(new ByteArrayOutputStream(), "stdout"));
    writer.write(rows("[{a: 1}]"));
    assertThatThrownBy(() -> writer.write(rows("[{a: 2}, {late: 3}]")))
        .hasMessageContainingAll("\"late\"", "write to a file")
        .isInstanceOfSatisfying(
            LateFieldError.class, error -> assertThat(error.row()).isEqualTo(1));
  }

  @Test
  void aFileThatIsNotFinishedStaysAsItWas() throws IOException {
    Path path = Files.writeString(folder.resolve("a.json"), "old");
    try (RowWriter writer = RowFormats.writer("json", RowOutput.file(path, "a.json"))) {
      writer.write(rows("[{a: 1}]"));
    }
    assertThat(path).hasContent("old");
    assertThat(folder.toFile().list()).hasSize(1);
  }

  @Test
  void anUntouchedCellKeepsItsText() {
    String text = "id,price,day,note\n007,1.10,31/01/2024,\" a \"\n008,1e3,01/02/2024,=1+1\n";
    write("a.csv", stream("csv", text).next().rows());
    assertThat(folder.resolve("a.csv")).hasContent(text);
  }

  @Test
  void aSpreadsheetGetsFromBytesWhatItWouldFromValues() throws IOException {
    Random random = new Random(1);
    StringBuilder text = new StringBuilder("n,x,word\n");
    for (int row = 0; row < 20_000; row++) {
      text.append("r,")
          .append(random.nextBoolean() ? "-" : "")
          .append(digits(random).replaceFirst("^0+(?=.)", ""));
      text.append(random.nextInt(4) == 0 ? "" : "." + digits(random)).append(',');
      text.append(
              List.of("=a", "-b", "@c", "+d", "\" =e\"", "\"f,\"\"\"", "", "é", "g")
                  .get(random.nextInt(9)))
          .append('\n');
    }
    RowReader reader = stream("csv", text.toString());
    for (Chunk chunk = reader.next(); chunk != null; chunk = reader.next()) {
      CsvLines lines = CsvLines.forSpreadsheet(List.of("n", "x", "word"), ',');
      ByteArrayOutputStream expected = new ByteArrayOutputStream();
      Csv.write(List.copyOf(chunk.rows()), CsvLines::asText, expected);
      assertThat(new String(lines.header(), UTF_8) + new String(lines.of(chunk.rows()), UTF_8))
          .isEqualTo(expected.toString(UTF_8));
      TextColumn numbers = (TextColumn) ((ColumnRows) chunk.rows()).column("x");
      for (int row = 0; row < chunk.rows().size(); row++) {
        assertThat(numbers.get(row)).isEqualTo(Scalars.decimal(numbers.text(row)));
      }
    }
  }

  private static String digits(Random random) {
    return random
        .ints(1 + random.nextInt(12), -9, 10)
        .mapToObj(digit -> "" + Math.max(0, digit))
        .collect(Collectors.joining());
  }

  /** Returns the last chunk. */
  private static Chunk skim(RowReader reader) {
    Chunk last = null;
    for (Chunk chunk = reader.next(); chunk != null; chunk = reader.next()) {
      last = chunk;
    }
    return last;
  }

  private static InputStream inPieces(byte[] bytes, Random random) {
    return new ByteArrayInputStream(bytes) {
      @Override
      public synchronized int read(byte[] into, int offset, int length) {
        return super.read(into, offset, Math.min(length, 1 + random.nextInt(bytes.length / 8 + 1)));
      }

      @Override
      public synchronized int available() {
        return 0;
      }
    };
  }

  @SafeVarargs
  private void write(String name, List<Observation>... parts) {
    try (RowWriter writer =
        RowFormats.writer(
            RowFormats.suggestedBy(name).orElseThrow(),
            RowOutput.file(folder.resolve(name), name))) {
      for (List<Observation> part : parts) {
        writer.write(part);
      }
      writer.finish();
    }
  }

  private RowReader file(String name) {
    return RowFormats.reader(
        RowFormats.suggestedBy(name).orElseThrow(),
        RowInput.file(folder.resolve(name), name, warnings::add));
  }

  private RowReader stream(String format, String text) {
    return RowFormats.reader(format, input(text));
  }

  private RowInput input(String text) {
    return RowInput.stream(new ByteArrayInputStream(text.getBytes(UTF_8)), "in", warnings::add);
  }
}
