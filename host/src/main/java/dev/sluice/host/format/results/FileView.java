package dev.sluice.host.format.results;

import dev.sluice.host.config.Section;
import dev.sluice.host.format.FileFormat;
import dev.sluice.host.format.FormatSettings;
import dev.sluice.host.format.ini.Ini;
import dev.sluice.host.format.netcdf.NetcdfSummary;
import dev.sluice.host.format.results.RowSource.Input;
import dev.sluice.host.text.TextFiles.Encoding;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** What {@code sluice read} shows of a file. */
public final class FileView {
  private static final Set<String> SPELLING = Set.of("format", "encoding", "decimal");

  private FileView() {}

  /**
   * Returns the rows that a result with these settings would give. With no setting that chooses
   * anything, returns all of a def, INI, namelist or NetCDF file, in its own shape.
   */
  public static Object of(Path file, String name, Section settings, Consumer<String> warnings) {
    FileFormat format =
        settings
            .choice("format", FileFormat.class)
            .or(() -> FileFormat.suggestedBy(name))
            .orElse(FileFormat.TEXT);
    boolean whole = SPELLING.containsAll(settings.keys());
    if (whole && format == FileFormat.NETCDF) {
      settings.allowOnly("format");
      settings.problems().throwIfAny(UnaryOperator.identity());
      return NetcdfSummary.of(file, name, warnings);
    }
    ResultReader reader = ResultReader.read(settings, name, List.of());
    settings.problems().throwIfAny(UnaryOperator.identity());
    Path folder = file.toAbsolutePath().resolveSibling("");
    Input input = new Input(file, name, folder, warnings);
    Encoding encoding = new Encoding(FormatSettings.encoding(settings).stated(), "--encoding");
    if (whole && format == FileFormat.DEF) {
      return RowSources.def(input, encoding);
    } else if (whole && format == FileFormat.INI) {
      return Ini.read(input.text(encoding));
    } else if (whole && format == FileFormat.NAMELIST) {
      return RowSources.namelist(input, encoding, FormatSettings.decimalComma(settings));
    }
    return reader.rows(file, name, folder, warnings);
  }
}
