package dev.sluice.host.format.ini;

import static dev.sluice.host.format.Bench.map;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.SluiceError;
import dev.sluice.host.format.Bench;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IniTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      [a]~n = 1 ; cells~[b]~n = 2~ | {b.n: 5}              | [a]~n = 1 ; cells~[b]~n = 5~
      [a]~n = 1 ; cells~           | {a: {n: 0.25}}        | [a]~n = 0.25 ; cells~
      [a]~Depth: 1~                | {depth: 7}            | [a]~Depth: 7~
      log.level=info~              | {log.level: debug}    | log.level=debug~
      export OUT='x y' # where~    | {OUT: a $b}           | export OUT='a $b' # where~
      wet = no~z = 1 2~            | {wet: true, z: [3, 4]} | wet = yes~z = 3 4~
      k = 1;~k = 2;~               | {k: 3}                | k = 3;~k = 3;~
      nx = 1, ny = 2, nz = 3~      | {nx: 8, nz: 9}        | nx = 8, ny = 2, nz = 9~
      P = High; S = 0.1 ! a = 1~   | {P: Low, S: 2}        | P = Low; S = 2 ! a = 1~
      a=1 b='x y' c=3;~            | {b: z, a: 5}          | a=5 b='z' c=3;~
      a = 3 % b = 1~z = 1 2 /* m */~ | {a: 4, z: [5, 6]}   | a = 4 % b = 1~z = 5 6 /* m */~
      dt = 10 s  time step~        | {dt: 20}              | dt = 20 s  time step~
      db = host=a port=5~          | {db: host=b}          | db = host=b~
      ink=#fff~gap = ; none~       | {ink: red, gap: 2}    | ink=red~gap = 2 ; none~
      """)
  void onlyTheValueChanges(String before, String set, String after) {
    Bench bench = new Bench(folder);
    assertThat(bench.patch("params.txt", before.replace("~", "\r\n"), set))
        .isEqualTo(after.replace("~", "\r\n"));
    assertThat(bench.warnings).isEmpty();
  }

  @Test
  void textKeepsItsEqualsSigns() {
    assertThat(Ini.read("title = Run with x = 5\ncc = make CC=gcc\nn = 1, 2, m = 3\n"))
        .isEqualTo(map("{title: Run with x = 5, cc: make CC=gcc, n: '1, 2', m: 3}"));
    assertThat(Ini.read("run = Si bulk, a = 5\n[s]\nw = 0.5, kind = flat\n"))
        .isEqualTo(map("{run: 'Si bulk, a = 5', s: {w: '0.5, kind = flat'}}"));
  }

  @ParameterizedTest
  @CsvSource({"a = x b=y, {a: z}", "a = 2 * pi, {a: 3}", "a = 10 m of 20, {a: 3}"})
  void replacingWhatMayBeMoreThanAValueGetsAWarning(String before, String set) {
    Bench bench = new Bench(folder);
    bench.patch("m.ini", before, set);
    assertThat(bench.warnings).singleElement().asString().contains("replaces all of");
  }

  @Test
  void aNoBreakSpaceIsNoPartOfAValue() {
    assertThat(Ini.read("steps\u00A0=\u00A010\n")).isEqualTo(Observation.of("steps", 10));
  }

  @Test
  void aNewKeyGoesIntoItsSectionWithAWarning() {
    Bench bench = new Bench(folder);
    assertThat(bench.patch("m.ini", "[a]\nsteps=1\n\n; next\n[b]\n", "{a.stpes: 2, c.x: 3}"))
        .isEqualTo("[a]\nsteps=1\nstpes=2\n\n; next\n[b]\n[c]\nx=3\n");
    assertThat(bench.warnings).hasSize(2).first().asString().contains("was \"a.steps\" meant?");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      [a]~n = 1~[b]~n = 2~ | {n: 5}         | a.n and b.n
      n = 1~  2~           | {n: 5}         | several lines
      p=1;db=x~            | {p: 2;db=y}    | other settings
      out=x~               | {out: $(id)}   | a shell
      out = x~             | {out: 'a #b'}  | as a comment
      &grid~n = 1,~/~      | {n: 2}         | give it a "format"
      """)
  void whatCouldBeMisreadIsRefused(String before, String set, String says) {
    assertThatThrownBy(() -> new Bench(folder).patch("in.dat", before.replace('~', '\n'), set))
        .hasMessageContaining(says);
  }

  @Test
  void anyTextIsReadBackOrRefused() {
    String alphabet = "ab1 ;#!=:'\"/\\,[]";
    String file = "top = 1\n[s]\nplain = x ; note\nquoted = \"x\"\nlast = 2\n";
    int written = 0;
    for (int seed = 0; seed < 2000; seed++) {
      Random random = new Random(seed);
      String value =
          "v"
              + random
                  .ints(random.nextInt(6), 0, alphabet.length())
                  .mapToObj(i -> alphabet.substring(i, i + 1))
                  .collect(Collectors.joining());
      String key = random.nextBoolean() ? "plain" : "quoted";
      Observation section = map("{plain: x, quoted: x, last: 2}").with(key, value);
      try {
        assertThat(Ini.read(Ini.patch("a.ini", file, Observation.of(key, value), warning -> {})))
            .as("seed %d", seed)
            .isEqualTo(map("{top: 1}").with("s", section));
        written++;
      } catch (SluiceError refusal) {
        assertThat(refusal).hasMessageContaining("cannot set");
      }
    }
    assertThat(written).isGreaterThan(1000);
  }
}
