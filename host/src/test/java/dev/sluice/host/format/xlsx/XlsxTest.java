package dev.sluice.host.format.xlsx;

import static dev.sluice.host.format.rows.Readers.readAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.SluiceError;
import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Source;
import dev.sluice.host.format.rows.RowFormats;
import dev.sluice.host.format.rows.RowInput;
import dev.sluice.host.format.table.Dialect;
import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class XlsxTest {
  @TempDir static Path folder;
  private final List<String> warnings = new ArrayList<>();

  @BeforeAll
  static void writeWorkbooks() {
    new Sandbox(folder)
        .python(
            """
            import datetime as t, re, zipfile, openpyxl
            def book(*rows, **formats):
                made = openpyxl.Workbook()
                for row in rows:
                    made.active.append(row)
                for cell, code in formats.items():
                    made.active[cell].number_format = code
                return made
            def patch(name, copy, *changes):
                with zipfile.ZipFile(name) as old, zipfile.ZipFile(copy, "w") as new:
                    for part in old.namelist():
                        text = old.read(part).decode()
                        for pattern, replacement in changes:
                            text = re.sub(pattern, replacement, text)
                        new.writestr(part, text)
            for year in (1900, 1904):
                times = book(["at", "day", "clock", "took", "days", "early"],
                             [t.datetime(2024, 3, 1, 6, 0, 1, 500000), t.date(2024, 2, 29), t.time(6, 30), t.timedelta(hours=25), 3, t.date(year, 2, 1)],
                             E2='[Red]0.0" days"')
                if year == 1904:
                    times.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
                times.save(f"{year}.xlsx")
            book(["id", "n", "note", "line\\n2"], ["007", 1.234, ' a;"b",\\nc ', True], ["12", 2**53, "true"],
                 ["1,5", -1e-7, "x_x000D_"], ["5%", 3, "null", False]).save("cells.xlsx")
            book(["one"], ["a,b;c"], ["d,e;f"]).save("column.xlsx")
            book(["Meter readings"], [], [None, "site", "kwh", "cost"], [None, "a", 1, 10], [], [None, "b", 2.5, 20],
                 [None, "c", 4, 5], [None, "Total", 7.5, 35]).save("report.xlsx")
            book(["a", "b"], [1, "=A2*2"], [2, "=1/0"], [3, '=""']).save("formulas.xlsx")
            patch("formulas.xlsx", "calculated.xlsx", (' fullCalcOnLoad="1"', ""),
                  (r"(2</f>)<v ?/?>(</v>)?", r"\\1<v>2</v>"),
                  (r'"B3"(><f>1/0</f>)<v ?/?>(</v>)?', r'"B3" t="e"\\1<v>#DIV/0!</v>'), ('"B4">', '"B4" t="str">'))
            sheets = book()
            for name in ("secret", "2023", "2024"):
                for row in (["sheet", "n"], [name, 1]):
                    (sheets[name] if name in sheets else sheets.create_sheet(name)).append(row)
            sheets["secret"].sheet_state = "hidden"
            sheets.save("sheets.xlsx")
            """,
            "openpyxl");
  }

  @ParameterizedTest
  @ValueSource(ints = {1900, 1904})
  void datesCountFromTheWorkbooksYear(int year) {
    assertThat(read(year + ".xlsx"))
        .isEqualTo(
            Sandbox.rows(
                """
                [{at: '2024-03-01T06:00:01.500Z', day: '2024-02-29', clock: '06:30:00', took: 90000,
                  days: 3, early: '%d-02-01'}]
                """
                    .formatted(year)));
  }

  @Test
  void textStaysTextAndNumbersNumbers() {
    List<Observation> rows = read("cells.xlsx");
    assertThat(rows).extracting(row -> row.get("id")).containsExactly("007", "12", "1,5", "5%");
    assertThat(rows).extracting(row -> row.get("n")).containsExactly(1.234, 1L << 53, -1e-7, 3L);
    assertThat(rows)
        .extracting(row -> row.get("note"))
        .containsExactly(" a;\"b\",\nc ", "true", "x\r", "null");
    assertThat(rows).extracting(row -> row.get("line\n2")).containsExactly(true, null, null, false);
    assertThat(read("column.xlsx")).isEqualTo(Sandbox.rows("[{one: 'a,b;c'}, {one: 'd,e;f'}]"));
    assertThat(warnings).isEmpty();
  }

  @Test
  void theTableIsFoundBetweenItsTitleAndItsTotal() {
    assertThat(read("report.xlsx"))
        .isEqualTo(
            Sandbox.rows(
                "[{site: a, kwh: 1, cost: 10}, {site: b, kwh: 2.5, cost: 20}, {site: c, kwh: 4, cost: 5}]"));
    assertThat(warnings)
        .anyMatch(text -> text.matches(".*xlsx(:|, line )3:.*"))
        .anyMatch(text -> text.contains("Total"));
  }

  @Test
  void aFormulaGivesItsSavedResult() {
    assertThat(read("calculated.xlsx"))
        .extracting(row -> row.get("b"))
        .containsExactly(2L, "#DIV/0!", null);
    assertThat(warnings).anyMatch(text -> text.contains("cell B3") && text.contains("#DIV/0!"));
    assertThatThrownBy(() -> read("formulas.xlsx"))
        .hasMessageContaining("cell B2: its formula has no saved result");
  }

  @Test
  void theFirstSheetWithValuesIsReadWithAWarningOfTheOthers() {
    assertThat(read("sheets.xlsx")).isEqualTo(Sandbox.rows("[{sheet: '2023', n: 1}]"));
    assertThat(warnings).singleElement().asString().contains("2024").doesNotContain("secret");
  }

  @Test
  void aSheetIsChosenByNameOrElseByNumber() {
    assertThat(readSheet(2024L).get(0)).containsEntry("sheet", "2024");
    assertThat(readSheet(2L).get(0)).containsEntry("sheet", "secret");
    assertThat(warnings).isEmpty();
    assertThatThrownBy(() -> readSheet("Costs")).hasMessageContaining("no sheet \"Costs\", only");
  }

  @Test
  void aCutOrChangedFileIsAnErrorOrTheSameRows() throws IOException {
    List<Observation> rows = read("calculated.xlsx");
    byte[] whole = Files.readAllBytes(folder.resolve("calculated.xlsx"));
    Random random = new Random(1);
    for (int round = 0; round < 100; round++) {
      int at = random.nextInt(whole.length);
      Files.write(folder.resolve("bad.xlsx"), Arrays.copyOf(whole, at));
      assertThatThrownBy(() -> read("bad.xlsx")).isInstanceOf(SluiceError.class);
      byte[] changed = whole.clone();
      changed[at] ^= 1;
      Files.write(folder.resolve("bad.xlsx"), changed);
      try {
        assertThat(read("bad.xlsx")).isEqualTo(rows);
      } catch (SluiceError refused) {
        assertThat(refused).hasMessageContaining("bad.xlsx");
      }
    }
  }

  private List<Observation> readSheet(Object sheet) {
    Dialect dialect =
        Dialect.read(Source.of("config", Observation.of("sheet", sheet)).root(new Problems()));
    RowInput input = RowInput.file(folder.resolve("sheets.xlsx"), "sheets.xlsx", warnings::add);
    return readAll(RowFormats.reader("xlsx", input.with(dialect)));
  }

  private List<Observation> read(String name) {
    return readAll(
        RowFormats.reader("xlsx", RowInput.file(folder.resolve(name), name, warnings::add)));
  }
}
