package dev.sluice.host.format.results;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.host.config.Section;
import dev.sluice.host.format.FieldChoice;
import dev.sluice.host.format.FileFormat;
import dev.sluice.host.format.FormatSettings;
import dev.sluice.host.format.def.DefDialect;
import dev.sluice.host.format.def.DefReader;
import dev.sluice.host.format.ini.Ini;
import dev.sluice.host.format.namelist.Namelist;
import dev.sluice.host.format.netcdf.NetcdfReader;
import dev.sluice.host.format.parameters.Drafts;
import dev.sluice.host.format.results.RowSource.Input;
import dev.sluice.host.format.table.Dialect;
import dev.sluice.host.format.table.Table;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.TextFiles;
import dev.sluice.host.text.TextFiles.Encoding;
import dev.sluice.protocol.Format;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.RowCodec;
import dev.sluice.protocol.codec.SyntaxException;
import dev.sluice.protocol.codec.Yaml;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The keys and the reader of each format of result. */
final class RowSources {
  private RowSources() {}

  static List<String> keys(FileFormat format) {
    return switch (format) {
      case TABLE ->
          List.of("columns", "widths", "skip", "after", "until", "pages", "text", "encoding");
      case REGEX -> List.of("pattern", "text", "encoding");
      case NAMELIST -> List.of("group", "decimal", "encoding");
      case CSV -> Dialect.SETTINGS;
      case NETCDF -> NetcdfReader.KEYS;
      case JSON, YAML -> List.of("at", "text", "encoding");
      case INI -> List.of("text", "encoding");
      case DEF, JSONL, TEXT -> List.of("encoding");
    };
  }

  static RowSource read(FileFormat format, Section section, RowSelection take) {
    Encoding encoding = FormatSettings.encoding(section);
    Cells cells = new Cells(FormatSettings.oneOrMore(section, "text"));
    return switch (format) {
      case TABLE -> new ColumnReader(section, encoding, cells);
      case REGEX -> new PatternReader(section, encoding, cells, take);
      case INI ->
          input -> {
            String text = input.text(encoding);
            String words = text.replace('=', ' ').replace(';', ' ');
            return cells.repairUnquoted(List.of(Ini.read(text)), input.name(), words);
          };
      case DEF -> input -> List.of(def(input, encoding));
      case NAMELIST -> {
        boolean decimalComma = FormatSettings.decimalComma(section);
        Optional<String> group = section.text("group").map(name -> name.toLowerCase(Locale.ROOT));
        yield input -> {
          Observation groups = namelist(input, encoding, decimalComma);
          return group.isPresent()
              ? asRows(FieldChoice.follow(groups, group.get(), input.name()), input)
              : List.of(variables(groups));
        };
      }
      case CSV -> {
        Dialect dialect = Dialect.read(section);
        Cells typed = new Cells(dialect.textColumns());
        yield input ->
            typed.repair(
                Table.read(input.file(), input.name(), dialect, input.warnings()).rows(),
                input.name());
      }
      case NETCDF -> {
        NetcdfReader reader = new NetcdfReader(section);
        yield input -> reader.rows(input.file(), input.name(), input.folder(), input.warnings());
      }
      case JSON, JSONL, YAML, TEXT -> {
        String at = section.text("at").orElse(null);
        yield input -> {
          String text = input.text(encoding);
          List<Observation> rows =
              cells.repairUnquoted(document(text, input, at), input.name(), text);
          return format == FileFormat.YAML ? cells.repair(rows, input.name()) : rows;
        };
      }
    };
  }

  /** Includes are found from the file's own folder, as if the model ran there. */
  static Observation def(Input input, Encoding encoding) {
    String text = input.text(encoding);
    if (text.isBlank()) {
      input.warn(" is empty");
    }
    String root = String.valueOf(input.file().getFileName());
    Path home = input.file().toAbsolutePath().getParent();
    return new DefReader(
            root,
            name ->
                name.equals(root)
                    ? Optional.of(text)
                    : Optional.ofNullable(Drafts.existing(home, name))
                        .map(file -> TextFiles.read(file, name, encoding, input.warnings())),
            DefDialect.LMD,
            input.warnings())
        .values();
  }

  static Observation namelist(Input input, Encoding encoding, boolean decimalComma) {
    return new Namelist(input.name(), decimalComma, input.warnings()).read(input.text(encoding));
  }

  /** Puts all groups' variables in one row; one that is in several is named GROUP.VARIABLE. */
  private static Observation variables(Observation groups) {
    Map<String, Integer> uses = new HashMap<>();
    for (Object group : groups.values()) {
      if (group instanceof Observation variables) {
        variables.names().forEach(name -> uses.merge(name, 1, Integer::sum));
      }
    }
    Observation.Builder row = Observation.builder();
    groups.forEach(
        (group, content) -> {
          if (content instanceof Observation variables) {
            variables.forEach(
                (name, value) -> {
                  boolean shared =
                      uses.getOrDefault(name, 0) > 1 || groups.get(name) instanceof List;
                  row.put(shared ? group + "." + name : name, value);
                });
          } else {
            row.put(group, content);
          }
        });
    return row.build();
  }

  private static List<Observation> document(String text, Input input, @Nullable String at) {
    try {
      if (at != null) {
        return asRows(FieldChoice.follow(Yaml.read(text), at, input.name()), input);
      }
      return RowCodec.read(Format.YAML, new ByteArrayInputStream(text.getBytes(UTF_8)))
          .orElseThrow(() -> input.error(" is empty"));
    } catch (SyntaxException e) {
      throw input.error((e.line() > 0 ? ":" + e.line() : "") + ": " + e.problem());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static List<Observation> asRows(@Nullable Object value, Input input) {
    if (value instanceof Observation row) {
      return List.of(row);
    } else if (value instanceof List<?> list
        && list.stream().allMatch(Observation.class::isInstance)) {
      return list.stream().map(Observation.class::cast).toList();
    }
    throw input.error(": expected a map or a list of maps, but found " + Excerpts.of(value));
  }
}
