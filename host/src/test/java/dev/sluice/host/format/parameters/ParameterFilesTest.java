package dev.sluice.host.format.parameters;

import static dev.sluice.host.format.Bench.map;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.host.format.Bench;
import dev.sluice.protocol.codec.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ParameterFilesTest {
  private Bench bench;

  @BeforeEach
  void prepare(@TempDir Path folder) {
    bench = new Bench(folder);
  }

  @Test
  void writesTracersAndLevelsFromTemplates() {
    bench.box.write(
        "levels.in", "{{height}}  H (km)\r\n{{#each levels}}\r\n{{this}}\r\n{{/each}}\r\n");
    bench.write(
        """
        traceur.def: |
          {{tracers | count}}
          {{#each tracers}}
          {{this}}
          {{/each}}
        z2sig.def: {from: levels.in}
        """,
        "{tracers: [co2, dust], height: 10.5, levels: [0.004, 2]}");
    assertThat(bench.box.read("run/traceur.def")).isEqualTo("2\nco2\ndust\n");
    assertThat(bench.box.read("run/z2sig.def")).isEqualTo("10.5  H (km)\r\n0.004\r\n2\r\n");
  }

  @Test
  void writesDocumentsFromScratchWithTypesKept() {
    bench.write(
        """
        a.json: {set: {n: '{{n}}', deep: {name: 'run-{{n}}', list: '{{list}}'}}}
        in/a.yml: {set: {n: '{{n}}', country: '{{country}}'}}
        one.csv: {set: {n: '{{n}}', note: 'a,b'}}
        all.csv: {columns: {watts: power}}
        """,
        "{n: 3, list: [1, 2], country: 'NO', rows: [{power: 1, x: 0}, {power: 2.5}]}");
    assertThat(Json.read(bench.box.read("run/a.json")))
        .isEqualTo(map("{n: 3, deep: {name: run-3, list: [1, 2]}}"));
    assertThat(bench.box.read("run/in/a.yml")).contains("'NO'");
    assertThat(bench.box.read("run/one.csv").lines()).containsExactly("n,note", "3,\"a,b\"");
    assertThat(bench.box.read("run/all.csv").lines()).containsExactly("watts", "1", "2.5");
  }

  @Test
  void patchesYamlWithCommentsKept() {
    String before =
        """
        # 🌍 settings
        grid:
          size: 10  # cells
          levels:
          - 1
          - 2
        # between
        note: |
          old
        empty:
        flow: {a: 1}
        """;
    assertThat(
            bench.patch(
                "a.yml",
                before,
                "{grid: {size: 20, levels: [3], wrap: true}, note: 'no', empty: 1, flow: {b: x y}, last: 1.5}"))
        .isEqualTo(
            """
            # 🌍 settings
            grid:
              size: 20  # cells
              levels: [3]
              wrap: true
            # between
            note: 'no'
            empty: 1
            flow: {a: 1, b: "x y"}
            last: 1.5
            """);
  }

  @Test
  void patchesJsonInItsOwnLayout() {
    assertThat(
            bench.patch("a.json", "{\r\n\t\"a\": 1.50,\r\n\t\"b\": {}\r\n}", "{b: {c: x}, d: [1]}"))
        .isEqualTo("{\r\n\t\"a\": 1.50,\r\n\t\"b\": {\"c\": \"x\"},\r\n\t\"d\": [1]\r\n}");
  }

  @Test
  void refusesToPatchAValueThatOthersShare() {
    assertThatThrownBy(() -> bench.patch("a.yml", "a: &x {n: 1}\nb: *x\n", "{a: {n: 2}}"))
        .hasMessageContaining("anchor");
    assertThat(bench.patch("a.yml", "a: &x {n: 1}\nb: *x\n", "{b: {m: 2}}"))
        .isEqualTo("a: &x {n: 1}\nb: {'n': 1, m: 2}\n");
  }

  @Test
  void patchesChosenCellsOfACsvFile() {
    bench.box.write("a.csv", "Soils\r\n\"name\";depth\r\n\"cl;ay\";1,5\r\nsand;2\r\n");
    String files = "a.csv: {from: a.csv, where: {name: '{{soil}}'}, set: {depth: 0.25}}";
    bench.write(files, "{soil: cl;ay}");
    assertThat(bench.box.read("run/a.csv"))
        .isEqualTo("Soils\r\n\"name\";depth\r\n\"cl;ay\";0,25\r\nsand;2\r\n");
    assertThatThrownBy(() -> bench.write(files, "{soil: peat}"))
        .hasMessageContaining("no row where");
  }

  @Test
  void patchesAStagedLinkWithoutTouchingItsTarget() throws IOException {
    bench.box.write("run.def", "dt=1\n");
    Files.createSymbolicLink(bench.box.path("run/run.def"), bench.box.path("run.def"));
    bench.write("run.def: {set: {dt: 2}}", "{}");
    assertThat(bench.box.read("run/run.def")).isEqualTo("dt=2\n");
    assertThat(bench.box.read("run.def")).isEqualTo("dt=1\n");
  }

  @Test
  void neverWritesIntoALinkedFolderOrOutside() throws IOException {
    bench.box.write("mine/a.def", "dt=1\n").write("run/run.def", "INCLUDEDEF=../mine/a.def\n");
    Files.createSymbolicLink(bench.box.path("run/mine"), bench.box.path("mine"));
    assertThatThrownBy(() -> bench.write("mine/a.def: {set: {dt: 2}}", "{}"))
        .hasMessageContaining("is a link");
    assertThatThrownBy(() -> bench.write("run.def: {set: {dt: 2}}", "{}"))
        .hasMessageContaining("outside the run folder");
    assertThat(bench.box.read("mine/a.def")).isEqualTo("dt=1\n");
  }

  @Test
  void reportsEveryStaticMistakeAtOnce() {
    assertThatThrownBy(
            () ->
                bench.files(
                    """
            ../out.txt: x
            a.txt: '{{#each x}}'
            b.dat: {set: {a: 1}}
            c.def: {from: gone.def, set: {a: 1}}
            d.def: {set: {a: b c}}
            e.nml: {format: namelist, st: {a: 1}}
            """))
        .hasMessageContainingAll(
            "inside the run folder",
            "not closed",
            "give b.dat a \"format\"",
            "cannot read gone.def",
            "a space",
            "did you mean \"set\"");
  }

  @Test
  void namesTheFileWhenAFieldIsMissing() {
    assertThatThrownBy(() -> bench.write("run.def: {set: {nday: '{{dyas}}'}}", "{days: 1}"))
        .hasMessageContainingAll("run.def: ", "{{dyas}}", "did you mean \"days\"");
  }

  @Test
  void aColumnThatACsvFileLacksIsComparedWithItsHeader() {
    String text = "Soils, dry, 2024\nname;depth\nclay;1,5\n";
    assertThatThrownBy(() -> bench.patch("a.csv", text, "{dept: 1}"))
        .hasMessageContaining("no column \"dept\"; did you mean \"depth\"?");
    assertThatThrownBy(() -> bench.patch("a.csv", "name;depth\nclay;1,5\n", "{porosity: 1}"))
        .hasMessageContaining("known: name, depth");
  }
}
