package dev.sluice.host.format.results;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Section;
import dev.sluice.host.format.FieldChoice;
import dev.sluice.host.format.FileFormat;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns a file that a program wrote, or its captured stdout, into rows. Safe to share. */
public final class ResultReader {
  private final RowSource source;
  private final RowSelection take;
  private final FieldChoice fields;

  private ResultReader(RowSource source, RowSelection take, FieldChoice fields) {
    this.source = source;
    this.take = take;
    this.fields = fields;
  }

  /**
   * Reads the settings, and reports their mistakes and any unknown key.
   *
   * @param fileName suggests the format; empty for stdout
   * @param callersKeys keys of {@code section} that the caller reads
   */
  public static ResultReader read(
      Section section, String fileName, Collection<String> callersKeys) {
    RowSelection take = section.choice("take", RowSelection.class).orElse(RowSelection.ALL);
    Optional<FileFormat> format = format(section, fileName);
    if (format.isPresent()) {
      List<String> keys = new ArrayList<>(callersKeys);
      keys.addAll(List.of("format", "fields", "take"));
      keys.addAll(RowSources.keys(format.get()));
      section.allowOnly(keys);
    }
    return new ResultReader(
        RowSources.read(format.orElse(FileFormat.YAML), section, take),
        take,
        FieldChoice.read(section, "fields"));
  }

  /**
   * Reads the rows.
   *
   * @param name the file, for messages
   * @param folder where the files of weights and masks are
   * @throws SluiceError if the file cannot be read, lacks what is asked for, or holds a number that
   *     is not finite
   */
  public List<Observation> rows(Path file, String name, Path folder, Consumer<String> warnings) {
    List<Observation> all = source.rows(new RowSource.Input(file, name, folder, warnings));
    List<Observation> rows = fields.apply(take.from(all), name);
    for (int i = 0; i < rows.size(); i++) {
      Observation row = rows.get(i);
      for (int field = 0; field < row.size(); field++) {
        if (!isFinite(row.valueAt(field))) {
          throw new SluiceError(
              ErrorClass.READ_FILE,
              name
                  + ": \""
                  + row.names().get(field)
                  + "\" is NaN or infinite"
                  + (rows.size() > 1 ? " in row " + (i + 1) : "")
                  + "; the program's calculation has failed");
        }
      }
    }
    return rows;
  }

  private static boolean isFinite(@Nullable Object value) {
    Object parts = value instanceof Map<?, ?> map ? map.values() : value;
    return parts instanceof Collection<?> items
        ? items.stream().allMatch(ResultReader::isFinite)
        : !(value instanceof Double real) || Double.isFinite(real);
  }

  private static Optional<FileFormat> format(Section section, String fileName) {
    Optional<FileFormat> format;
    if (section.has("format")) {
      format = section.choice("format", FileFormat.class);
      if (format.isEmpty()) {
        return format;
      }
    } else if (section.has("pattern")) {
      format = Optional.of(FileFormat.REGEX);
    } else if (section.has("variables")) {
      format = Optional.of(FileFormat.NETCDF);
    } else {
      format =
          FileFormat.suggestedBy(fileName)
              .or(() -> Optional.of(FileFormat.TABLE).filter(table -> section.has("columns")))
              .or(() -> Optional.of(FileFormat.YAML).filter(yaml -> fileName.isEmpty()));
    }
    if (format.isEmpty() || format.get() == FileFormat.TEXT) {
      section.error(
          "format",
          "give \"format\" as one of table, regex, csv, json, jsonl, yaml, ini, def, namelist or netcdf");
      return Optional.empty();
    }
    return format;
  }
}
