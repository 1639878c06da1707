package dev.sluice.host.format.parquet;

import static dev.sluice.host.format.rows.Readers.readAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.SluiceError;
import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.format.rows.Chunk;
import dev.sluice.host.format.rows.RowFormats;
import dev.sluice.host.format.rows.RowInput;
import dev.sluice.host.format.rows.RowOutput;
import dev.sluice.host.format.rows.RowReader;
import dev.sluice.host.format.rows.RowWriter;
import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ParquetTest {
  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();

  @Test
  void readsEveryTypeOfPyarrowUnderEveryCodecAndPageVersion() throws IOException {
    new Sandbox(folder)
        .python(
            """
            import datetime as t, uuid, numpy, pyarrow as a, pyarrow.parquet as q
            from decimal import Decimal as D
            def pair(value, kind): return a.array([value, None], kind)
            table = a.table({
                "i8": pair(-128, a.int8()), "i64": pair(2**53 + 1, a.int64()),
                "u32": pair(2**32 - 1, a.uint32()), "u64": pair(2**64 - 1, a.uint64()),
                "f16": pair(numpy.float16(-1.5), a.float16()), "f32": pair(0.1, a.float32()),
                "f64": pair(float("-inf"), a.float64()), "flag": pair(True, a.bool_()),
                "a.b": pair("007 é", a.string()), "kind": pair("x", a.string()).dictionary_encode(),
                "bytes": pair(b"\\xff", a.binary()), "id": pair(uuid.UUID(int=1).bytes, a.uuid()),
                "price": pair(D("-12.30"), a.decimal128(9, 2)), "big": pair(D(10**30 + 1), a.decimal128(38, 0)),
                "fine": pair(D("0.12345678901234567891"), a.decimal256(50, 20)),
                "day": pair(t.date(1969, 12, 31), a.date32()), "clock": pair(3_600_001, a.time32("ms")),
                "s": pair(-1, a.timestamp("s", "UTC")), "ms": pair(-1, a.timestamp("ms", "Asia/Tokyo")),
                "us": pair(1, a.timestamp("us")), "ns": pair(1, a.timestamp("ns", "+02:00")),
                "grid": pair([[1, None], [], None, [2]], a.list_(a.list_(a.int32()))),
                "tags": pair([("k", [1.5]), ("e", None)], a.map_(a.string(), a.list_(a.float64()))),
                "codes": pair([(7, "x")], a.map_(a.int32(), a.string())),
                "parts": pair([{"n": 1, "took": 1500}, None], a.list_(a.struct([("n", a.int8()), ("took", a.duration("ms"))]))),
                "duration": pair(60 * 10**9, a.duration("ns")), "nothing": a.nulls(2),
            })
            for codec in ("none", "snappy", "gzip", "zstd", "lz4", "brotli"):
                for version in ("1.0", "2.0"):
                    q.write_table(table, f"{codec}-{version}.parquet", compression=codec, data_page_version=version,
                                  use_dictionary=version == "1.0", store_decimal_as_integer=version == "2.0")
            """,
            "pyarrow",
            "numpy");
    Observation expected =
        Sandbox.rows(
                """
                - {i8: -128, i64: 9007199254740993, u32: 4294967295, u64: 18446744073709551615,
                   f16: -1.5, f32: 0.1, f64: -.inf, flag: true, a.b: 007 é, kind: x,
                   bytes: 'data:;base64,/w==', id: 00000000-0000-0000-0000-000000000001,
                   price: -12.3, big: 1000000000000000000000000000001, fine: '0.12345678901234567891',
                   day: '1969-12-31', clock: '01:00:00.001', s: '1969-12-31T23:59:59Z',
                   ms: '1969-12-31T23:59:59.999Z', us: '1970-01-01T00:00:00.000001',
                   ns: '1970-01-01T00:00:00.000000001Z', grid: [[1, null], [], null, [2]],
                   tags: {k: [1.5], e: null}, codes: {'7': x}, parts: [{n: 1, took: 1.5}, null],
                   duration: 60, nothing: null}
                """)
            .get(0);
    try (Stream<Path> files = Files.list(folder)) {
      assertThat(files.filter(file -> file.toString().endsWith(".parquet")))
          .hasSize(12)
          .allSatisfy(
              file -> {
                List<Observation> rows = read(file);
                assertThat(rows.get(0)).containsExactlyEntriesOf(expected);
                assertThat(rows.get(1).values()).hasSize(expected.size()).containsOnlyNulls();
              });
    }
    assertThat(warnings).hasSize(24).allMatch(text -> text.matches(".*column \"(bytes|fine)\".*"));
  }

  @Test
  void readsManyPagesAndGroupsInEveryEncoding() {
    new Sandbox(folder)
        .python(
            """
            import pyarrow as a, pyarrow.parquet as q
            ns = range(10_000)
            table = a.table({"n": ns, "x": [n / 4 for n in ns], "s": [f"row {n}" for n in ns],
                             "l": [list(range(n % 4)) for n in ns], "t": a.array(ns, a.timestamp("s"))})
            q.write_table(table, "in.parquet", row_group_size=6000, data_page_size=500, use_dictionary=False,
                          use_deprecated_int96_timestamps=True, use_compliant_nested_type=False,
                          column_encoding={"n": "DELTA_BINARY_PACKED", "x": "BYTE_STREAM_SPLIT", "s": "DELTA_BYTE_ARRAY"})
            """,
            "pyarrow");
    assertThat(read(folder.resolve("in.parquet")))
        .isEqualTo(
            IntStream.range(0, 10_000)
                .mapToObj(
                    n ->
                        Observation.of("n", n)
                            .with("x", n / 4.0)
                            .with("s", "row " + n)
                            .with("l", IntStream.range(0, n % 4).boxed().toList())
                            .with("t", Instant.ofEpochSecond(n).toString()))
                .toList());
  }

  @Test
  void pyarrowReadsWhatIsWrittenWithLateFieldsAndChangedTypes() {
    write(
        "out.parquet",
        Sandbox.rows(
            """
            - {n: 9007199254740993, x: 1, id: '007', at: '2024-01-01T00:00:00Z', day: '2024-01-01', big: 1,
               mixed: 1, when: '2024-01-01', tags: {a: [1, null]}, none: null}
            - {n: -1, x: 2.5, at: '2024-01-01T00:00:00.000000001Z', big: -100000000000000000000,
               mixed: one, when: soon, tags: {b: true}, late: []}
            """));
    write("empty.parquet", List.of());
    String printed =
        new Sandbox(folder)
            .python(
                """
                import pyarrow.parquet as q
                table = q.read_table("out.parquet", page_checksum_verification=True)
                for name in table.column_names:
                    column = table[name].cast("int64") if name == "at" else table[name]
                    print(name, table[name].type, column.to_pylist())
                print(q.read_table("empty.parquet").num_rows)
                """,
                "pyarrow");
    assertThat(printed)
        .isEqualTo(
            """
            n int64 [9007199254740993, -1]
            x double [1.0, 2.5]
            id string ['007', None]
            at timestamp[ns, tz=UTC] [1704067200000000000, 1704067200000000001]
            day date32[day] [datetime.date(2024, 1, 1), None]
            big decimal128(38, 0) [Decimal('1'), Decimal('-100000000000000000000')]
            mixed extension<arrow.json> ['1', '"one"']
            when string ['2024-01-01', 'soon']
            tags struct<a: list<element: int64>, b: bool> [{'a': [1, None], 'b': None}, {'a': None, 'b': True}]
            none null [None, None]
            late list<element: null> [None, []]
            0
            """);
  }

  @Test
  void randomRowsComeBackTheSame() {
    Random random = new Random(1);
    for (int round = 0; round < 300; round++) {
      long shape = random.nextLong();
      List<Observation> rows = new ArrayList<>();
      for (int count = random.nextInt(6); count > 0; count--) {
        // Mostly one shape, as real rows have, and sometimes another.
        rows.add(
            Observation.of(
                "v", value(new Random(random.nextInt(9) == 0 ? count : shape), random, 3)));
      }
      String name = round % 10 == 0 ? "a.parquet.gz" : "a.parquet";
      assertThat(loosely(read(write(name, rows)))).as("%s", rows).isEqualTo(loosely(rows));
    }
  }

  @Test
  void aLongSeriesIsWrittenAndReadInParts() {
    List<Observation> rows =
        IntStream.range(0, 140_000).mapToObj(n -> Observation.of("n", n)).toList();
    Path file = write("a.parquet", rows);
    try (RowReader reader = RowFormats.reader("parquet", RowInput.file(file, "a", warnings::add))) {
      assertThat(reader.next().rows()).hasSize(Chunk.MAX_ROWS);
      assertThat(reader.next().line(0)).isEqualTo(Chunk.MAX_ROWS + 1);
    }
    assertThat(read(file)).isEqualTo(rows);
  }

  @Test
  void aCutFileIsAnErrorAndAChangedByteNeverACrash() throws IOException {
    List<Observation> rows = Sandbox.rows("[{a: 1, b: [x, y]}, {a: 2, b: []}]");
    Path file = write("a.parquet", rows);
    byte[] whole = Files.readAllBytes(file);
    int refused = 0;
    for (int at = 0; at < whole.length; at++) {
      Files.write(file, Arrays.copyOf(whole, at));
      assertThatThrownBy(() -> read(file))
          .isInstanceOf(SluiceError.class)
          .hasMessageContaining("a.parquet");
      byte[] changed = whole.clone();
      changed[at] ^= 0x55;
      Files.write(file, changed);
      try {
        // The footer has no checksum, so a name may change.
        assertThat(read(file)).hasSameSizeAs(rows);
      } catch (SluiceError expected) {
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(whole.length / 2);
  }

  private static Object value(Random shape, Random random, int depth) {
    int kind = shape.nextInt(depth == 0 ? 7 : 13);
    long inner = shape.nextLong();
    if (random.nextInt(6) == 0) {
      return null;
    }
    return switch (kind) {
      case 0 -> random.nextBoolean();
      case 1 -> random.nextLong() >> random.nextInt(64);
      case 2 -> random.nextInt(9) == 0 ? Double.NaN : random.nextGaussian();
      case 3 -> new BigInteger(random.nextInt(140), random).negate();
      case 4 ->
          List.of("", "é😀", "\ud800", "2024-02-30", "2024-02-29", "2024-01-01T00:00:00.000Z")
              .get(random.nextInt(6));
      case 5 -> Instant.ofEpochSecond(random.nextInt() * 20L, random.nextInt(3) * 500L).toString();
      case 6 -> Instant.ofEpochSecond(random.nextInt()).toString().replace("Z", "");
      case 7, 8, 9 ->
          Stream.generate(() -> value(new Random(inner), random, depth - 1))
              .limit(random.nextInt(4))
              .toList();
      default -> {
        Observation.Builder map = Observation.builder();
        random
            .ints(random.nextInt(4), 0, 3)
            .forEach(
                key ->
                    map.put("k" + key, value(new Random(inner + key * 7919L), random, depth - 1)));
        yield map.build();
      }
    };
  }

  /** A table cannot tell a missing field from a null, nor 1 from 1.0 in a column of fractions. */
  private static Object loosely(Object value) {
    if (value instanceof Observation map) {
      Map<String, Object> present = new TreeMap<>();
      map.forEach((name, item) -> present.compute(name, (key, none) -> loosely(item)));
      return present;
    } else if (value instanceof List<?> list) {
      return list.stream().map(ParquetTest::loosely).toList();
    }
    return value instanceof Double number && number == Math.rint(number)
        ? (Object) number.longValue()
        : value;
  }

  private List<Observation> read(Path file) {
    String name = file.getFileName().toString();
    return readAll(RowFormats.reader("parquet", RowInput.file(file, name, warnings::add)));
  }

  private Path write(String name, List<Observation> rows) {
    try (RowWriter writer =
        RowFormats.writer("parquet", RowOutput.file(folder.resolve(name), name))) {
      writer.write(rows.subList(0, rows.size() / 2));
      writer.write(rows.subList(rows.size() / 2, rows.size()));
      writer.finish();
    }
    return folder.resolve(name);
  }
}
