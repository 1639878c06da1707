package dev.sluice.host.format.xlsx;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.format.rows.Chunk;
import dev.sluice.host.format.rows.RowEncoder;
import dev.sluice.host.format.rows.RowFormat;
import dev.sluice.host.format.rows.RowFormats;
import dev.sluice.host.format.rows.RowInput;
import dev.sluice.host.format.rows.RowOutput;
import dev.sluice.host.format.rows.RowReader;
import dev.sluice.host.format.rows.ScratchFile;
import dev.sluice.host.text.ByteSource;
import dev.sluice.host.text.Excerpts;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/**
 * Reads one sheet of a workbook. People lay a sheet out as they do a CSV file, with a title, units
 * and totals, so its cells pass through the CSV reader, which finds the table among those.
 */
public final class XlsxFormat implements RowFormat {
  @Override
  public RowReader reader(RowInput input) {
    ScratchFile csv = null;
    try (ScratchFile file = ScratchFile.holding(input.source())) {
      csv = ScratchFile.create();
      writeCsv(input, file.path(), csv.path());
      RowReader table =
          RowFormats.reader(
              "csv",
              new RowInput(
                  ByteSource.of(csv.path(), input.name().replaceFirst("(?i)\\.gz$", "")),
                  input.dialect(),
                  warning -> input.warnings().accept(SheetCsv.restore(warning))));
      return restoring(table, csv);
    } catch (IOException | RuntimeException e) {
      if (csv != null) {
        csv.close();
      }
      throw failure(input, e);
    }
  }

  @Override
  public RowEncoder encoder(RowOutput output) {
    throw new SluiceError(
        ErrorClass.WRITE_FILE,
        "cannot write " + output.name() + ": xlsx can only be read; write csv, which Excel opens");
  }

  private static void writeCsv(RowInput input, Path file, Path csv) throws IOException {
    Archive archive = Archive.check(file);
    try (ReadableWorkbook book =
        new ReadableWorkbook(file.toFile(), new ReadingOptions(archive.hasStyles(), false))) {
      CellValues values = new CellValues(input, book.isDate1904(), archive.wasCalculated());
      SheetCsv lines = new SheetCsv();
      try (Stream<Row> rows = choose(book, input).openStream()) {
        rows.forEach(row -> lines.add(row.getRowNum(), values.of(row)));
      }
      lines.writeTo(csv);
    }
  }

  private static Sheet choose(ReadableWorkbook book, RowInput input) throws IOException {
    List<Sheet> sheets = book.getSheets().toList();
    String wanted = input.dialect().sheet().orElse(null);
    if (wanted != null) {
      return book.findSheet(wanted)
          .or(() -> book.getSheet(wanted.matches("\\d{1,9}") ? Integer.parseInt(wanted) - 1 : -1))
          .orElseThrow(
              () ->
                  new IOException(
                      "it has no sheet " + Excerpts.of(wanted) + ", only " + names(sheets)));
    }
    List<Sheet> filled = new ArrayList<>();
    for (Sheet sheet : sheets) {
      if (sheet.getVisibility() == SheetVisibility.VISIBLE) {
        try (Stream<Row> rows = sheet.openStream()) {
          if (rows.anyMatch(row -> row.getFirstNonEmptyCell().isPresent())) {
            filled.add(sheet);
          }
        }
      }
    }
    if (filled.isEmpty()) {
      throw new IOException("no visible sheet has a value; its sheets are " + names(sheets));
    } else if (filled.size() > 1) {
      input.warn(
          ": only the first of the sheets "
              + names(filled)
              + " is read; set \"sheet\" to choose one");
    }
    return filled.get(0);
  }

  private static String names(List<Sheet> sheets) {
    return sheets.stream()
        .map(sheet -> Excerpts.of(sheet.getName()))
        .collect(Collectors.joining(", "));
  }

  private static RowReader restoring(RowReader table, ScratchFile csv) {
    return new RowReader() {
      @Override
      public @Nullable Chunk next() {
        Chunk chunk = table.next();
        return chunk == null
            ? null
            : new Chunk(chunk.rows().stream().map(SheetCsv::restore).toList(), chunk.lines());
      }

      @Override
      public void close() {
        try (csv) {
          table.close();
        }
      }
    };
  }

  /** The library tells of damage by unchecked exceptions of many classes. */
  private static RuntimeException failure(RowInput input, Exception cause) {
    if (cause instanceof SluiceError || cause instanceof CancellationException) {
      return (RuntimeException) cause;
    }
    String why =
        cause instanceof IOException io
            ? Excerpts.cause(io)
            : "save it again as an ordinary Excel workbook, as it is damaged or of another kind ("
                + Excerpts.shorten(String.valueOf(cause.getMessage()), 100)
                + ")";
    return new SluiceError(ErrorClass.READ_FILE, "cannot read " + input.name() + ": " + why, cause);
  }
}
