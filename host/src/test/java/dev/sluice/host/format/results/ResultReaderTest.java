package dev.sluice.host.format.results;

import static dev.sluice.host.cli.Sandbox.rows;
import static dev.sluice.host.format.Bench.map;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.InvalidManifestError;
import dev.sluice.SluiceError;
import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Source;
import dev.sluice.host.format.Bench;
import dev.sluice.host.format.fortran.FortranNumbers;
import dev.sluice.host.text.TextFiles.Encoding;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResultReaderTest {
  private Bench bench;

  @BeforeEach
  void prepare(@TempDir Path folder) {
    bench = new Bench(folder);
  }

  private List<Observation> read(String text, String settings) {
    bench.box.write("out", text.replace("~", "\n"));
    return bench.rows("out", settings);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      Run 7 of 9~a b~1 2            | {format: table, skip: 1}              | [{a: 1, b: 2}]
      Results~a  b~(s) (K)~---~1 2~a b~3 4 | format: table                  | [{a: 1, b: 2}, {a: 3, b: 4}]
      `# a b~1.5D-03 1.5-103~`      | format: table                         | [{a: 0.0015, b: 1.5e-103}]
      1.0E+00-2.5E-01 T 007         | {columns: [a, b, c, d], text: d}      | [{a: 1.0, b: -0.25, c: true, d: '007'}]
      12345~  6                     | {columns: [a, b], widths: [3, 2]}     | [{a: 123, b: 45}, {a: 6, b: null}]
      T:~1~end~T:~2~3~end 9         | {columns: a, after: 'T:', until: end} | [{a: 2}, {a: 3}]
      id q~a NA~b -~c 1,204.5~d n/a | format: table                         | [{id: a, q: null}, {id: b, q: null}, {id: c, q: 1204.5}, {id: d, q: null}]
      id  q~a~b   2                 | {format: table, widths: [2, 3]}       | [{id: a, q: null}, {id: b, q: 2}]
      Loads~a NA~b 2                | columns: [id, q]                      | [{id: a, q: null}, {id: b, q: 2}]
      well s wet~0031 T T~1200 Ti F | format: table                         | [{well: '0031', s: T, wet: true}, {well: '1200', s: Ti, wet: false}]
      The spread~id 2.5%~b 2        | format: table                         | [{id: b, 2.5%: 2}]
      Data quality~id missing~b 2   | format: table                         | [{id: b, missing: 2}]
      z c~[m] [0.001]~1 2           | format: table                         | [{z: 1, c: 2}]
      n t~-- --~1 2~-- --           | format: table                         | [{n: 1, t: 2}]
      t r~- -~1 2~- -~-- --~3 4~- - -~t r~- -~5 6 | format: table           | [{t: 1, r: 2}, {t: null, r: null}, {t: null, r: null}, {t: 3, r: 4}, {t: 5, r: 6}]
      e=1.5D-03~[s]~f = 2.D0;~t = '***' | format: ini                       | [{e: 0.0015, s: {f: 2.0, t: '***'}}]
      n e~9 F~11 Na                 | format: table                         | [{n: 9, e: F}, {n: 11, e: Na}]
      Tides~h~1~\fTides~h~2        | format: table                         | [{h: 1}, {h: 2}]
      P 1~h~1~P 2~h~2               | {format: table, after: P, pages: all} | [{h: 1}, {h: 2}]
      s=F~s=Fe~id=007               | pattern: ['s=(?<s>.+)', 'id=(?<id>.+)'] | [{s: F, id: '007'}, {s: Fe, id: '007'}]
      1~2~~done                     | {columns: a, until: '', take: last}   | [{a: 2}]
      e=1d2~e=3                     | pattern: 'e=(?<total_energy>.+)'      | [{total_energy: 100.0}, {total_energy: 3}]
      e=***~e=3~n=x                 | {pattern: ['^e=(?P<e>.+)', 'n=(?<cpu/name>.)'], take: last} | [{e: 3, cpu/name: x}]
      n=5~e=1~e=2                   | pattern: ['n=(?<n>.)', 'e=(?<e>.)']   | [{n: 5, e: 1}, {n: 5, e: 2}]
      (?<a>aa                       | pattern: '[(?<x>]+a>(?<=>)(?<b>a)\\k<b>' | [{b: a}]
      {"r": {"s": [{"e": 1}]}}      | {format: json, at: r.s}               | [{e: 1}]
      {"r": {"s": [4, 5]}}          | {format: json, fields: {e: r.s.1}}    | [{e: 5}]
      e: 1.5D+01~id: 1d5            | format: yaml                          | [{e: 15.0, id: 1d5}]
      {"e": 1.5D-03, "f": 1.5-103}  | format: json                          | [{e: 0.0015, f: 1.5e-103}]
      {"r": {"s": [2.D0, .5]}}      | {format: json, at: r}                 | [{s: [2.0, 0.5]}]
      r:~  e: 1.5D+01               | {format: yaml, fields: {e: r.e}}      | [{e: 15.0}]
      {"a": "inf", "b": "1.5D0", "c": "***", "d": "x \\" inf"} | format: json | [{a: inf, b: 1.5D0, c: '***', d: 'x " inf'}]
      {"a": "inf", "e": 1.D0, "f": nan} | {format: json, fields: [a, e]}    | [{a: inf, e: 1.0}]
      {"norm": Inf}                 | {format: json, text: norm}            | [{norm: Inf}]
      a;b~1,5;x                     | format: csv                           | [{a: 1.5, b: x}]
      a,b~1.5D0,2~2.5,3             | {format: csv, fields: [a]}            | [{a: 1.5}, {a: 2.5}]
      a = 1~b = y                   | format: def                           | [{a: 1, b: true}]
      &g a=1 b=2 /~&h b=3 /         | format: namelist                      | [{a: 1, g.b: 2, h.b: 3}]
      """)
  void reads(String text, String settings, String expected) {
    assertThat(read(text, settings)).isEqualTo(rows(expected));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      a b~1 2~3 ******     | format: table                 | out:3: "b" is "******": the number was too wide
      a b~1 2~3.0*****     | format: table                 | too wide
      a b~1 2~3            | format: table                 | out:3: expected 2 columns
      a b~1 2~all done     | format: table                 | out:3: "a" is "all", but 1
      a b~1 2~3 NaN        | format: table                 | "b" is NaN or infinite in row 2
      a b~1.#QNAN -1.#IND~1 2 | format: table              | "a" is NaN or infinite in row 1
      e=-1.#INF00          | pattern: 'e=(?<e>.+)'         | NaN or infinite
      P~t p~1 2~P~p t~3 4  | {format: table, after: P, pages: all} | out:5: the columns are p t, but t p
      P~n t~1 2~P~n q~1 4  | {format: table, after: P, pages: all} | out:5: the columns are n q
      [s]~e=*****          | format: ini                   | too wide
      e = NaN              | format: ini                   | "e" is NaN or infinite
      a b                  | format: table                 | no row with a number
      1~2                  | {columns: a, until: end}      | ends before
      1~2                  | {columns: a, after: start}    | no line with "start"
      x~e=****             | pattern: 'e=(?<e>.+)'         | out:2: "e" is "****"
      e=Infinity           | pattern: 'e=(?<e>.+)'         | NaN or infinite
      nothing              | pattern: 'e=(?<e>.+)'         | nothing in out matches
      aabbb                | pattern: ['(?<a>a)', '(?<b>b)'] | match [2, 3] times
      {"e": -nan}          | format: json                  | "e" is NaN or infinite
      {"e":inf}            | format: jsonl                 | "e" is NaN or infinite
      {"e": NaN, "f": .5}  | format: json                  | "e" is NaN or infinite
      {"r": {"e": [NaN]}}  | {format: json, at: r}         | "e" is NaN or infinite
      a,b~1,****           | format: csv                   | too wide
      {"energy": 1}        | {format: json, fields: enrgy} | did you mean "energy"
      ``                   | format: json                  | out is empty
      """)
  void refuses(String text, String settings, String message) {
    assertThatThrownBy(() -> read(text, settings))
        .isInstanceOf(SluiceError.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {}                                       | give "format"
      pattern: 'e=(.+)'                        | needs a named group
      pattern: '(?<e>'                         | no regular expression
      {format: table, colums: [a]}             | did you mean "columns"
      {format: netcdf}                         | needs "variables"
      {variables: [t], reduce: average}        | cannot be "average"
      {variables: [t], weights: area}          | needs "reduce"
      {variables: [t], region: {lat: [1]}}     | two such as
      """)
  void reportsMistakesBeforeAnythingRuns(String settings, String message) {
    assertThatThrownBy(() -> bench.rows("out", settings))
        .isInstanceOf(InvalidManifestError.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      P 1~h~1~P 2~h~2   | {format: table, after: P}        | "pages: all"
      id q~a~b 2        | format: table                    | out:2: this line under the header
      id q~a~b 2        | columns: [id, q]                 | out:2: this line under the header
      id q~a ND~b 2     | format: table                    | out:2: this line has no plain number
      id q~a ND~b 2     | columns: [site, flux]            | out:2: this line has no plain number
      a <0.01~b 2       | columns: [id, q]                 | out:1: this line has no plain number
      P~id q~a 1~P~id q~b ND~c 2 | {format: table, after: P, pages: all} | out:6: this line has no plain
      P~id q~a 1~P~id q~c 2 | {format: table, after: P, pages: all} | ``
      q~(1.50)~2        | format: table                    | out:2: this line has no plain number
      t p~ND ND~1 2     | format: table                    | out:2: this line has no plain number
      Run results~t p~1 2 | format: table                  | ``
      `# my data~id q~b 2` | format: table                 | ``
      ****~1 2.0        | pattern: '^\\s*(?<i>\\d+)\\s+(?<v>[\\d.]+)' | ``
      1 2.0~2 ****      | pattern: '^\\s*(?<i>\\d+)\\s+(?<v>[\\d.]+)' | out:2: the pattern passes over
      2.5~** done **    | pattern: '(?<v>\\d+\\.\\d+)'      | ``
      Site Flux~b 2     | columns: [id, q]                 | ``
      Site loads~id q~---~b 2 | format: table              | ``
      e=1.5~e=****      | {pattern: 'e=(?<e>[-\\d.]+)', take: last} | out:2: the pattern passes over
      e=1~e=NaN~e=2     | pattern: 'e=(?<e>\\d+)'          | out:2: the pattern passes over
      e=****~e=1.5      | {pattern: 'e=(?<e>[-\\d.]+)', take: last} | ``
      *** Run~1 2       | pattern: '^(?<n>\\d+) (?<e>\\w+)' | ``
      e=1~e=Info        | pattern: 'e=(?<e>\\d+)'          | ``
      zone q~01 5       | format: table                    | "zone" loses its leading zeros
      e=2.5E-03         | pattern: 'e=(?<e>[\\d.]+)'       | only a part of a number for "e"
      e=12.75           | pattern: 'e=(?<e>\\d+)'          | only a part
      e=1,250.5         | pattern: 'e=(?<e>[\\d.]+)'       | only a part
      e = -4            | pattern: 'e\\D*(?<e>\\d+)'        | only a part
      total 125         | pattern: 'total.*(?<e>\\d+)'     | only a part
      e=12. Done        | pattern: 'e=(?<e>\\d+)'          | ``
      at 1230           | pattern: '(?<h>\\d\\d)(?<m>\\d\\d)' | ``
      v3.1              | pattern: 'v(?<major>\\d)\\.\\d'   | ``
      hour q~01 5       | format: table                    | ``
      """)
  void warnsOfWhatItMayHaveLost(String text, String settings, String warning) {
    read(text, settings);
    assertThat(bench.warnings)
        .hasSize(warning.isEmpty() ? 0 : 1)
        .allMatch(said -> said.contains(warning));
  }

  @Test
  void colourCodesAreNotPartOfAValue() {
    assertThat(read("e~\033[1;32m5\033[0m", "format: table")).isEqualTo(rows("[{e: 5}]"));
  }

  @Test
  void stopsAPatternThatWouldRunForAges() {
    PatternReader reader =
        new PatternReader(
            Source.parse("m", "pattern: '(?<a>(.*a){30})b'").root(new Problems()),
            Encoding.DETECT,
            new Cells(List.of()),
            RowSelection.ALL);
    assertThatThrownBy(() -> reader.rows("a".repeat(100), "out", Duration.ZERO, warning -> {}))
        .hasMessageContaining("took more than");
  }

  @Test
  void everyDoubleIsReadBackFromItsFortranSpellings() {
    Random random = new Random(8);
    for (int i = 0; i < 2000; i++) {
      double value = random.nextGaussian() * Math.pow(10, random.nextInt(600) - 300);
      String printed = String.format(Locale.ROOT, "%.16E", value);
      assertThat(FortranNumbers.printed(printed.replace('E', 'D'))).isEqualTo(value);
      assertThat(FortranNumbers.printed(printed.replaceFirst("E(?=.\\d{3})", ""))).isEqualTo(value);
      assertThat(FortranNumbers.accepted(FortranNumbers.spell(value, true))).isEqualTo(value);
    }
  }

  @Test
  void readCommandPrintsJsonAndWarnsOnStderr() {
    Sandbox.Ran ran =
        bench
            .box
            .write("p.txt", "dt=1\nwet=T\n")
            .sluice("read", "p.txt", "--format", "def")
            .succeeded();
    assertThat(Json.read(ran.stdout())).isEqualTo(map("{dt: 1, wet: T}"));
    assertThat(ran.stderr()).startsWith("warning: p.txt:2");
  }

  @Test
  void readCommandShowsAParameterFileOfIniAsItIs() {
    Sandbox.Ran ran = bench.box.write("p.ini", "limit = inf\nglob = **\n").sluice("read", "p.ini");
    assertThat(Json.read(ran.succeeded().stdout())).isEqualTo(map("{limit: inf, glob: '**'}"));
  }

  @Test
  void readCommandTakesAnyKeyOfAResult() {
    Sandbox.Ran ran =
        bench
            .box
            .write("t", "1 2\n3 4\n")
            .sluice("read", "t", "--columns", "a,b", "--with", "take=last");
    assertThat(Json.read(ran.succeeded().stdout())).isEqualTo(rows("[{a: 3, b: 4}]"));
    assertThat(bench.box.sluice("read", "t").status()).isEqualTo(2);
    assertThat(bench.box.sluice("read", "gone.def").stderr()).contains("cannot read gone.def");
  }
}
