package dev.sluice.host.format.parameters;

import static dev.sluice.host.format.Bench.map;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.host.format.Bench;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.codec.Yaml;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Settings and files that a model would take otherwise than they look. */
class SlipsTest {
  private Bench bench;

  @BeforeEach
  void setUp(@TempDir Path folder) {
    bench = new Bench(folder);
  }

  @Test
  void aDottedKeyIsAPathUnlessTheFileHasIt() {
    assertThat(
            bench.patch(
                "m.yaml",
                "grid:\n  nx: 1 # cells\na.b: 1\nz: [1, {d: 2}]\n",
                "{grid.nx: 8, a.b: 2, z.1.d: 3}"))
        .isEqualTo("grid:\n  nx: 8 # cells\na.b: 2\nz: [1, {d: 3}]\n");
    assertThat(bench.warnings).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {albeod: 1}       | was "albedo" meant?
      {nx: 1}           | was "grid.nx" meant?
      {grid: {ny: 1}}   | was "nx" meant?
      {grid/nx: 1}      | was "grid.nx" meant?
      {'z[0]': 1}       | was "z.0" meant?
      {alb: 1}          | was "albedo" meant?
      {gird.nx: 1}      | dots and all
      """)
  void aNewKeyThatLooksLikeASlipIsNamed(String set, String says) {
    bench.patch("m.json", "{\"albedo\": 0.3, \"grid\": {\"nx\": 4}, \"z\": [0]}", set);
    assertThat(bench.warnings).singleElement().asString().contains("m.json", says);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      l:~  # top~  - m: 0755 # mode~    on: yes~  - d: 2~ | {l.1.d: 3}  | l:~  # top~  - m: 0755 # mode~    on: yes~  - d: 3~
      l:~- d: 2~- 1_000~            | {l.0.e: 3}           | l:~- d: 2~  e: 3~- 1_000~
      b: &b {k: 1}~l: [*b, 2]~      | {l.1: 3}             | b: &b {k: 1}~l: [*b, 3]~
      l:~- 1 # a~-~- - 1.50~  - 2~  | {l: [5, 6, [1.5, 7]]} | l:~- 5 # a~- 6~- - 1.50~  - 7~
      l:~- &d {u: 1}~- *d~          | {l: [{u: 2}, {u: 1}]} | l: [{u: 2}, {u: 1}]~
      l:~- d: 2~  e: 3~- 1~         | {l: [{d: 4}, 1]}     | l:~- {d: 4}~- 1~
      """)
  void theOtherItemsOfAListKeepTheirText(String before, String set, String after) {
    assertThat(bench.patch("m.yaml", before.replace('~', '\n'), set))
        .isEqualTo(after.replace('~', '\n'));
  }

  @Test
  void settingOneNumberOfARandomDocumentChangesOnlyItsText() {
    for (int seed = 0; seed < 100; seed++) {
      Random random = new Random(seed);
      List<String> paths = new ArrayList<>();
      Observation document = Observation.of("k", nested("k", 4, random, paths));
      String text = random.nextBoolean() ? Yaml.toText(document) : Json.toText(document);
      int chosen = random.nextInt(paths.size());

      assertThat(bench.patch("m.yaml", text, "{" + paths.get(chosen) + ": 7}"))
          .as("seed %d", seed)
          .isEqualTo(text.replace(String.valueOf(1000 + chosen), "7"));
    }
  }

  /** Its numbers count from 1000, in the order of their paths. */
  private static Object nested(String path, int depth, Random random, List<String> paths) {
    if (depth == 0 || random.nextInt(5) == 0) {
      paths.add(path);
      return 999L + paths.size();
    }
    List<Object> items = new ArrayList<>();
    Observation.Builder map = Observation.builder();
    boolean isList = random.nextBoolean();
    for (int i = 0, count = 1 + random.nextInt(3); i < count; i++) {
      items.add(nested(path + (isList ? "." : ".k") + i, depth - 1, random, paths));
      map.put("k" + i, items.get(i));
    }
    return isList ? items : map.build();
  }

  @Test
  void aDefElementThatIsNamedAsInFortranGetsTheFilesSpelling() {
    bench.patch("run.def", "z = 1 2 3\n", "{z(2): 5}");
    assertThat(bench.warnings).singleElement().asString().contains("was \"z__2\" meant?");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      z = 1, ! a~ 2         | 1
      z = 1~ , 2            | 1
      z = ! a~ 1, 2         | 1
      z = 1 ! a~ , 2        | 0
      z = 1,~ ! a~ 2, ! b~  | 0
      z =~ 1,2,3, ! a~ n=1  | 0
      """)
  void whatGfortranTakesForAnEmptyValueIsNamed(String body, int warnings) {
    bench.box.write("m.nml", "&g " + body.replace('~', '\n') + " /\n");
    bench.view("m.nml");
    assertThat(bench.warnings)
        .hasSize(warnings)
        .allMatch(said -> said.contains("m.nml:1: gfortran"));
  }

  @Test
  void hashLinesInANamelistAreCommentsAndStay() {
    String file = "# ocean\n &PARM\n#nz=3,\n nz=5,\n dz=1.,\n# deep\n 2.,\n &\n";
    assertThat(bench.patch("data.nml", file, "{parm: {nz: 6}}"))
        .isEqualTo(file.replace("nz=5", "nz=6"));
    assertThat(bench.view("data.nml")).isEqualTo(map("{parm: {nz: 5, dz: [1.0, 2.0]}}"));
    assertThat(bench.warnings).isEmpty();
  }

  @Test
  void aGroupThatFortranFindsBehindOtherTextIsNamed() {
    bench.patch("m.nml", "# old: &io unit = 1 /\n&io unit = 2 /\n", "{unit: 3}");
    assertThat(bench.warnings).singleElement().asString().contains("m.nml:1", "gfortran reads &io");
  }

  @Test
  void aSubstringStaysUnderItsDesignator() {
    bench.box.write("m.nml", "&g name = 'harbour' name(1:2) = 'HA' list(1:2) = 'a', 'b' /\n");
    assertThat(bench.view("m.nml"))
        .isEqualTo(map("{g: {name: harbour, 'name(1:2)': HA, list: [a, b]}}"));
  }

  @Test
  void anIncludeBehindAnExclamationMarkStillCounts() {
    bench.box.write("run.def", "!INCLUDEDEF=old.def\nn = 1\n").write("old.def", "n = 2\n");
    assertThat(bench.view("run.def")).isEqualTo(map("{n: 2}"));
    assertThat(bench.warnings).singleElement().asString().contains("all the same");
  }

  @Test
  void aLongDefLineIsNamedUnlessOnlyItsCommentIsLong() {
    bench.box.write("run.def", "# " + "x".repeat(200) + "\nz = " + "1000 ".repeat(25) + "\n");
    bench.view("run.def");
    assertThat(bench.warnings).singleElement().asString().contains("run.def:2", "100 characters");
  }

  @ParameterizedTest
  @ValueSource(strings = {"z__2 = 1, 2", "z__2 = 2*1", "z__2 = 1 ! metres"})
  void anIndexedKeyTakesOneValue(String line) {
    bench.box.write("run.def", line);
    assertThatThrownBy(() -> bench.view("run.def"))
        .hasMessageContaining("the model would stop here");
  }
}
