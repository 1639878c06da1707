package dev.sluice.host.format.netcdf;

import static dev.sluice.host.cli.Sandbox.rows;
import static dev.sluice.host.format.Bench.map;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.sluice.SluiceError;
import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.format.Bench;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NetcdfTest {
  private Bench bench;

  @BeforeEach
  void prepare(@TempDir Path folder) {
    bench = new Bench(folder);
  }

  private static final String MODEL =
      """
      dimensions: time = UNLIMITED; lat = 2; lon = 3; two = 2;
      variables:
        double time(time); time:units = "days since 2000-02-28"; time:calendar = "noleap";
        float lat(lat); float lon(lon); double area(lat, lon); byte land(lat, lon);
        float t(time, lat, lon); t:_FillValue = -999.f;
        short packed(time); packed:scale_factor = 0.5; packed:add_offset = 100.; packed:missing_value = -1s;
        byte flag(time); flag:_Unsigned = "true";
        int year;
      data: time = 0, 1; lat = 0, 60; lon = 0, 120, 240; area = 1, 1, 1, 3, 3, 3; land = 1, 0, 0, 0, 0, 2;
        t = 0.1, 2, 3, 4, 5, 6, 10, _, _, 40, 50, 60; packed = 3, -1; flag = -56, 1; year = 1999;
      """;

  private void generate(String name, String kind, String body) {
    Cdl.generate(bench, name, kind, body);
  }

  private List<Object> column(String settings) {
    return bench.rows("a.nc", settings).stream().map(row -> row.valueAt(row.size() - 1)).toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"nc3", "nc6", "nc5", "nc4", "nc7"})
  void everyKindOfFileGivesTheSameRows(String kind) {
    generate("a.nc", kind, MODEL);
    assertThat(bench.rows("a.nc", "{variables: [t, packed, flag, year], reduce: min}"))
        .isEqualTo(
            rows(
                """
            - {timestamp: '2000-02-28T00:00:00Z', duration: 86400, t: 0.1, packed: 101.5, flag: 200, year: 1999}
            - {timestamp: '2000-03-01T00:00:00Z', duration: 86400, t: 10.0, packed: null, flag: 1, year: 1999}
            """));
    assertThat(bench.warnings).singleElement().asString().contains("\"packed\" is null");
    assertThat(bench.view("a.nc").get("dimensions"))
        .isEqualTo(map("{time: 2, lat: 2, lon: 3, two: 2}"));
  }

  @Test
  void reducesWithWeightsMasksAndRegions() {
    generate("a.nc", "nc3", MODEL);
    String last = "{variables: t, take: last, ";
    assertThat(column(last + "reduce: mean}")).containsExactly(40.0);
    assertThat(column(last + "reduce: mean, weights: area}")).containsExactly(46.0);
    assertThat(column(last + "reduce: sum, weights: area}")).containsExactly(460.0);
    assertThat((Double) column(last + "reduce: mean, weights: {cosine: lat}}").get(0))
        .isCloseTo(34, within(1e-12));
    assertThat(column(last + "reduce: sum, mask: land}")).containsExactly(70.0);
    assertThat(column(last + "mask: {variable: land, equals: 2}}")).containsExactly(60.0);
    assertThat(column(last + "reduce: sum, region: {lat: [30, 90], lon: [-130, 10]}}"))
        .containsExactly(100.0);
    assertThat(column("{variables: t, select: {lat: -1, lon: 1}}")).containsExactly(5.0, 50.0);
  }

  @Test
  void reducesOverTimeToOneValue() {
    generate("a.nc", "nc3", MODEL);
    assertThat(
            bench.rows(
                "a.nc",
                """
            region: {lon: [100, 300]}
            variables:
              pooled: {variable: t, reduce: mean, over-time: mean}
              warmest: {variable: t, reduce: mean, over-time: max}
              first: {variable: t, reduce: sum, over-time: mean, select: {time: 0}}
              packed: {over-time: sum}
            """))
        .isEqualTo(rows("[{pooled: 21.0, warmest: 55.0, first: 16.0, packed: 101.5}]"));
  }

  @Test
  void takesWeightsFromAnotherFileOnlyOnTheSameGrid() {
    generate("a.nc", "nc3", MODEL);
    String grid =
        "dimensions: t = 1; lat = 2; variables: float lat(lat); int w(t, lat); data: w = 0, 1; lat = ";
    String settings = "{variables: t, reduce: mean, weights: {file: grid.nc, variable: w}}";
    generate("grid.nc", "nc4", grid + "0, 60;");
    assertThat(column(settings)).containsExactly(5.0, 50.0);
    generate("grid.nc", "nc4", grid + "60, 0;");
    assertThatThrownBy(() -> column(settings))
        .hasMessageContaining("grid.nc: its \"lat\" has 60.0");
  }

  @Test
  void refusesWhatCannotBeAnswered() {
    generate("a.nc", "nc3", MODEL);
    Map.of(
            "variables: packd", "did you mean \"packed\"",
            "variables: t", "give reduce",
            "{variables: t, over-time: mean}", "give reduce",
            "{variables: t, select: {level: 0}}", "no dimension \"level\"",
            "{variables: t, select: {lat: 2}}", "from 0 to 1",
            "{variables: t, reduce: sum, region: {lat: [70, 80]}}", "leave no cell",
            "{variables: lat, reduce: sum, weights: area}", "cannot be laid over")
        .forEach(
            (settings, message) ->
                assertThatThrownBy(() -> column(settings)).hasMessageContaining(message));
  }

  @ParameterizedTest
  @ValueSource(strings = {"nc3", "nc4"})
  void refusesAFileThatWasCutShort(String kind) throws IOException {
    generate("a.nc", kind, MODEL);
    byte[] bytes = Files.readAllBytes(bench.box.path("a.nc"));
    Files.write(bench.box.path("a.nc"), Arrays.copyOf(bytes, bytes.length - 20));
    assertThatThrownBy(() -> column("variables: year")).hasMessageContaining("cut short");
  }

  @Test
  void nanIsAnErrorUnlessItIsTheFillValue() {
    generate(
        "a.nc",
        "nc3",
        "dimensions: x = 3; variables: float a(x); float b(x); b:_FillValue = NaNf; b:valid_max = 5.f; data: a = 1, NaNf, 0; b = 1, NaNf, 9;");
    assertThat(column("{variables: b, reduce: mean}")).containsExactly(1.0);
    assertThatThrownBy(() -> column("{variables: a, reduce: min}")).hasMessageContaining("NaN");
    assertThat(Json.read(bench.box.sluice("read", "a.nc").succeeded().stdout()))
        .isInstanceOf(Map.class);
  }

  @Test
  void readsWhatOnlyNetcdf4Has() {
    generate(
        "a.nc",
        "nc4",
        """
        dimensions: time = UNLIMITED; x = 2;
        variables: int64 big(time); big:_Endianness = "big"; big:_DeflateLevel = 2; big:_Shuffle = "true"; big:_Fletcher32 = "true";
          float behind(time); double never(x); uint64 huge; string name; short small(x); small:_Storage = "compact";
        data: big = 9007199254740993, 2; behind = 1; huge = 18446744073709551615; name = "n"; small = 4, 5;
        group: ocean { variables: ubyte depth(x); data: depth = 200, 100; }
        """);
    assertThat(
            bench.rows(
                "a.nc", "{variables: [big, behind, never, huge, small, ocean/depth], reduce: max}"))
        .isEqualTo(
            rows(
                """
            - {step: 0, big: 9007199254740993, behind: 1.0, never: null, huge: 18446744073709551615, small: 5, ocean/depth: 200}
            - {step: 1, big: 2, behind: null, never: null, huge: 18446744073709551615, small: 5, ocean/depth: 200}
            """));
    assertThat(column("variables: name")).containsExactly("n");
  }

  @Test
  void groupsShareRowsOnlyIfTheirTimesAgree() {
    String group =
        """
        group: %s {
          dimensions: time = 2;
          variables: double time(time); time:units = "days since %s"; int v(time);
          data: time = 0, 1; v = 1, 2;
        }
        """;
    generate(
        "a.nc",
        "nc4",
        group.formatted("land", "2000-01-01")
            + group.formatted("sea", "2000-01-01")
            + group.formatted("future", "2100-01-01"));
    assertThat(column("variables: [land/v, sea/v]")).containsExactly(1L, 2L);
    assertThatThrownBy(() -> column("variables: [land/v, future/v]"))
        .hasMessageContaining("different time steps");
  }

  @Test
  void chunkThatWasNeverWrittenIsMissingNotZero() {
    generate(
        "a.nc",
        "nc4",
        """
        dimensions: x = 4;
        variables: float a(x); a:_ChunkSizes = 2; string a:units = "K", "C"; a:empty = ""; int b(x);
        data: b = 1, 2, 3, 4;
        """);
    assertThat(bench.rows("a.nc", "{variables: [a, b], reduce: min}"))
        .isEqualTo(rows("[{a: null, b: 1}]"));
  }

  @Test
  void slicesOfEveryLayoutAddUpAsNcoDoes() {
    Sandbox.needs("NCO", "command -v ncap2 && command -v nccopy");
    generate("seed.nc", "nc3", "dimensions: time = 3; y = 401; x = 700; variables: int n;");
    bench.shell(
        """
        ncap2 -s 'v[$time,$y,$x]=0; v=array(0,1,v)%1013; w[$y]=0; w=array(1,1,w)' seed.nc flat.nc &&
        ncap2 -v -s 'total=(double(v)*w).total($y,$x)' flat.nc nco.nc &&
        ncks --mk_rec_dmn time flat.nc records.nc && ncpdq -a x,time,y flat.nc turned.nc &&
        nccopy -k nc4 flat.nc contiguous.nc && nccopy -k nc4 -d 1 -c time/2,y/90,x/333 flat.nc chunked.nc
        """);
    List<Observation> expected = bench.rows("nco.nc", "variables: {v: total}");
    for (String layout : List.of("flat", "records", "turned", "contiguous", "chunked")) {
      assertThat(bench.rows(layout + ".nc", "{variables: v, reduce: sum, weights: w}"))
          .as(layout)
          .isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"})
  void datesAreThoseOfNcdump(String calendar) {
    String days =
        new Random(10)
            .ints(200, 0, 200_000)
            .sorted()
            .mapToObj(day -> day + "")
            .collect(Collectors.joining(", "));
    generate(
        "a.nc",
        "nc3",
        "dimensions: time = 200; variables: int time(time); time:units = \"days since 1599-03-01\"; time:calendar = \""
            + calendar
            + "\"; data: time = "
            + days
            + ";");
    String dump = bench.shell("ncdump -i a.nc");
    List<String> expected =
        Arrays.stream(dump.substring(dump.indexOf("data:")).split("\""))
            .filter(text -> text.matches("\\d{4}-.*"))
            .map(date -> date + "T00:00:00Z")
            .toList();
    assertThat(bench.rows("a.nc", "variables: time"))
        .extracting(row -> row.get("timestamp"))
        .isEqualTo(expected);
  }

  @Test
  void standardCalendarIsJulianBeforeTheReform() {
    Calendar standard = Calendar.named("gregorian").orElseThrow();
    TimeUnits days = TimeUnits.parse("days since 1582-10-04", standard, bench.warnings::add);
    assertThat(days.timestamp(days.milliseconds(1, 0))).isEqualTo("1582-10-15T00:00:00Z");
    TimeUnits hours = TimeUnits.parse("hours since 1-1-1 00:00:0.0", standard, bench.warnings::add);
    assertThat(hours.timestamp(hours.milliseconds(17_067_072, 0)))
        .isEqualTo("1948-01-01T00:00:00Z");
  }

  @Test
  void takesTimesFromBoundsZonesAndText() {
    generate(
        "a.nc",
        "nc3",
        """
        dimensions: time = 2; two = 2; Time = 1; length = 19;
        variables: float time(time); time:units = "days since 2001-1-1 6:00 +06:00"; time:bounds = "edges";
          float edges(time, two); int a(time); char Times(Time, length); int b(Time);
        data: time = 0, 1; edges = 0, 0.041666668, 0.041666668, 1; a = 1, 2; Times = "2019-09-04_12:00:00"; b = 3;
        """);
    assertThat(bench.rows("a.nc", "variables: a"))
        .isEqualTo(
            rows(
                "[{timestamp: '2001-01-01T00:00:00Z', duration: 3600, a: 1}, {timestamp: '2001-01-01T01:00:00Z', duration: 82800, a: 2}]"));
    assertThat(bench.rows("a.nc", "variables: b"))
        .isEqualTo(rows("[{timestamp: '2019-09-04T12:00:00Z', b: 3}]"));
  }

  @Test
  void timeThatIsNoDateStaysANumber() {
    generate(
        "a.nc",
        "nc3",
        "dimensions: Time = UNLIMITED; variables: float Time(Time); Time:units = \"days since 0000-00-0 00:00:00\"; short a(Time); data: Time = 0.5; a = 7;");
    assertThat(bench.rows("a.nc", "variables: a")).isEqualTo(rows("[{time: 0.5, a: 7}]"));
    assertThat(bench.warnings).singleElement().asString().contains("names no date");
  }

  @Test
  void loneRecordVariableIsNotPadded() {
    generate(
        "a.nc",
        "nc3",
        "dimensions: time = UNLIMITED; variables: short a(time); data: a = 1, 2, 3;");
    assertThat(column("variables: a")).containsExactly(1L, 2L, 3L);
  }

  @Test
  void damageToAnyByteOfAHeaderIsAnErrorOrHarmless() throws IOException {
    generate("a.nc", "nc5", MODEL);
    byte[] whole = Files.readAllBytes(bench.box.path("a.nc"));
    Random random = new Random(11);
    int refused = 0;
    for (int i = 0; i < 500; i++) {
      byte[] damaged = whole.clone();
      damaged[random.nextInt(whole.length)] = (byte) random.nextInt(256);
      Files.write(bench.box.path("a.nc"), damaged);
      try {
        bench.view("a.nc");
      } catch (SluiceError e) {
        assertThat(e).hasMessageContaining("a.nc");
        refused++;
      }
    }
    assertThat(refused).isBetween(100, 499);
  }
}
