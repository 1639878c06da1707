package dev.sluice.host.format.parameters;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Section;
import dev.sluice.host.format.FileFormat;
import dev.sluice.host.format.FormatSettings;
import dev.sluice.host.format.def.DefDialect;
import dev.sluice.host.format.def.DefFiles;
import dev.sluice.host.format.def.DefPatcher;
import dev.sluice.host.format.def.DefReader;
import dev.sluice.host.format.ini.Ini;
import dev.sluice.host.format.namelist.Namelist;
import dev.sluice.host.format.template.Template;
import dev.sluice.host.format.template.ValueTemplate;
import dev.sluice.host.text.TextFiles.Encoding;
import dev.sluice.protocol.Observation;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One file to write: first its starting text is laid down, then its settings are patched in. */
final class ParameterFile {
  private static final List<String> COMMON_KEYS = List.of("format", "from", "template", "encoding");
  private static final Map<FileFormat, List<String>> OWN_KEYS =
      Map.of(
          FileFormat.TEXT, List.of(),
          FileFormat.DEF, List.of("set", "reader"),
          FileFormat.NAMELIST, List.of("set", "decimal"),
          FileFormat.JSON, List.of("set", "rows", "columns"),
          FileFormat.YAML, List.of("set", "rows", "columns"),
          FileFormat.INI, List.of("set"),
          FileFormat.JSONL, List.of("rows", "columns"),
          FileFormat.CSV, List.of("set", "where", "rows", "columns"));
  private static final Pattern INCLUDES = Pattern.compile("(?m)^[^#=\\n]*INCLUDEDEF[^=\\n]*+=");

  private final String name;
  private final FileFormat format;
  private final Encoding encoding;
  private final String fromAsWritten;
  private final @Nullable Path from;
  private final @Nullable Template template;
  private final @Nullable RowsFile rows;
  private final Map<String, ValueTemplate> settings = new LinkedHashMap<>();
  private final ValueTemplate where;
  private final DefDialect dialect;
  private final boolean decimalComma;

  ParameterFile(String name, Section section, Function<String, Path> locate) {
    int mistakes = section.problems().count();
    this.name = name;
    format = format(name, section);
    encoding = FormatSettings.encoding(section);
    fromAsWritten = section.text("from").orElse("");
    from = locate(section, locate);
    template =
        section.text("template").map(text -> Template.read(section, "template", text)).orElse(null);
    rows = section.has("rows") || section.has("columns") ? new RowsFile(section, format) : null;
    where =
        new ValueTemplate(
            section.withValues(Observation.of("where", section.section("where").values())),
            "where");
    dialect = section.choice("reader", DefDialect.class).orElse(DefDialect.LMD);
    decimalComma = FormatSettings.decimalComma(section);
    Section set = section.section("set");
    set.keys().forEach(key -> settings.put(key, new ValueTemplate(set, key)));
    checkKeys(section);
    if (section.problems().count() == mistakes) {
      tryOut(section, set);
    }
  }

  String name() {
    return name;
  }

  /** Returns the keys that are set in a def file, which the model should report as used. */
  List<String> defKeys() {
    return format != FileFormat.DEF
        ? List.of()
        : settings.keySet().stream()
            .filter(key -> !key.equals("INCLUDEDEF"))
            .map(DefPatcher::withoutIndex)
            .toList();
  }

  void lay(Drafts drafts, Map<String, ?> fields, boolean carried, Consumer<String> warnings) {
    if (carried && settings.isEmpty()) {
      throw new SluiceError(
          ErrorClass.CONFIG,
          "\"write\" would replace the file that \"carry\" brings; patch it with \"set\", or start it with \"copy\"");
    } else if (carried) {
      drafts.save(name, text(drafts), encoding);
    } else if (from != null) {
      String text = drafts.copy(name, from, fromAsWritten, encoding);
      if (format == FileFormat.TEXT) {
        drafts.save(name, Template.parse(text).render(fields, named(warnings)), encoding);
      }
    } else if (template != null) {
      drafts.save(name, template.render(fields, named(warnings)), encoding);
    } else if (rows != null) {
      drafts.save(name, rows.render(fields, named(warnings)), encoding);
    } else {
      drafts.save(name, text(drafts), encoding);
    }
  }

  void patch(Drafts drafts, Map<String, ?> fields, Consumer<String> warnings) {
    Observation.Builder values = Observation.builder();
    settings.forEach((key, value) -> values.put(key, value.fill(fields, named(warnings))));
    patch(drafts, values.build(), (Observation) where.fill(fields, warnings), warnings);
  }

  /** Reads this file as the model will, bringing in its includes, if it is a def file. */
  Optional<DefReader> readAsDef(Drafts drafts, Consumer<String> warnings) {
    boolean includes = name.endsWith(".def") && INCLUDES.matcher(text(drafts)).find();
    if (format != FileFormat.DEF && !includes) {
      return Optional.empty();
    }
    DefReader reader = new DefReader(name, defFiles(drafts), dialect, warnings);
    reader.files().forEach(drafts::suitFortran);
    return Optional.of(reader);
  }

  private void patch(
      Drafts drafts,
      Observation values,
      @Nullable Observation rowFilter,
      Consumer<String> warnings) {
    if (format == FileFormat.DEF) {
      DefPatcher patcher =
          new DefPatcher(
              name, defFiles(drafts), (file, text) -> drafts.save(file, text, encoding), dialect);
      patcher.set(values, warnings);
    } else if (format == FileFormat.NAMELIST) {
      Namelist namelist = new Namelist(name, decimalComma, warnings);
      drafts.save(name, namelist.patch(text(drafts), values), encoding);
      drafts.suitFortran(name);
    } else if (format == FileFormat.INI) {
      drafts.save(name, Ini.patch(name, text(drafts), values, named(warnings)), encoding);
    } else if (format == FileFormat.CSV && !values.isEmpty()) {
      Observation filter = rowFilter == null ? Observation.EMPTY : rowFilter;
      drafts.save(name, CsvPatcher.patch(text(drafts), values, filter), encoding);
    } else if (!values.isEmpty()) {
      drafts.save(
          name,
          DocumentPatcher.patch(name, text(drafts), format, values, named(warnings)),
          encoding);
    }
  }

  private Consumer<String> named(Consumer<String> warnings) {
    return warning -> warnings.accept(name + ": " + warning);
  }

  private DefFiles defFiles(Drafts drafts) {
    Path home = from == null ? null : from.toAbsolutePath().getParent();
    return file -> drafts.find(file, home, encoding);
  }

  private String text(Drafts drafts) {
    return drafts.find(name, null, encoding).orElse("");
  }

  /** Finds the mistakes that need no observation: in the user's file, and in constant settings. */
  private void tryOut(Section section, Section set) {
    Drafts drafts = new Drafts(null, warning -> {});
    try {
      if (from != null && format == FileFormat.TEXT) {
        Template.parse(drafts.copy(name, from, fromAsWritten, encoding));
      } else if (from != null) {
        drafts.copy(name, from, fromAsWritten, encoding);
        readAsDef(drafts, warning -> {}).ifPresent(DefReader::values);
        patch(drafts, Observation.EMPTY, null, warning -> {});
      }
    } catch (SluiceError e) {
      section.error("from", e.summary());
      return;
    }
    settings.forEach(
        (key, value) -> {
          try {
            if (format == FileFormat.DEF) {
              DefPatcher.checkKey(key);
            }
            if (format == FileFormat.DEF && from == null) {
              // The staged file's types are not known yet, and text is the least demanding.
              drafts.save(name, key + " = text", encoding);
            }
            if ((from != null || format == FileFormat.DEF) && where.isConstant()) {
              Observation rowFilter = (Observation) where.fill(Map.of(), warning -> {});
              patch(drafts, value.constantPart(key), rowFilter, warning -> {});
            }
          } catch (SluiceError e) {
            set.error(key, e.summary());
          }
        });
  }

  private void checkKeys(Section section) {
    List<String> allowed = new ArrayList<>(COMMON_KEYS);
    allowed.addAll(OWN_KEYS.getOrDefault(format, List.of()));
    if (format == FileFormat.TEXT && !section.has("format")) {
      allowed.addAll(List.of("set", "rows", "columns", "where", "reader", "decimal"));
    }
    section.allowOnly(allowed);
    if (from != null && template != null) {
      section.error("template", "give \"from\" or \"template\", not both");
    } else if (rows != null && (from != null || template != null || section.has("set"))) {
      section.error("\"rows\" and \"columns\" write a whole file, without from, template or set");
    } else if (!section.has("from") && template == null && rows == null && settings.isEmpty()) {
      section.error(name + " needs \"set\", \"from\", \"template\" or \"rows\"");
    }
  }

  private @Nullable Path locate(Section section, Function<String, Path> locate) {
    try {
      return section.has("from") ? locate.apply(fromAsWritten) : null;
    } catch (InvalidPathException e) {
      section.expected("from", "a file's name");
      return null;
    }
  }

  private static FileFormat format(String name, Section section) {
    boolean structured = section.has("set") || section.has("rows") || section.has("columns");
    // Patching as INI refuses a file that is plainly something else.
    FileFormat fallback = section.has("from") && section.has("set") ? FileFormat.INI : null;
    Optional<FileFormat> format =
        section.has("format") || !structured
            ? section.choice("format", FileFormat.class).or(() -> Optional.of(FileFormat.TEXT))
            : FileFormat.suggestedBy(name)
                .or(() -> FileFormat.suggestedBy(String.valueOf(section.value("from"))))
                .or(() -> Optional.ofNullable(fallback));
    if (format.isEmpty() || !OWN_KEYS.containsKey(format.get())) {
      section.error(
          "format",
          "give " + name + " a \"format\": def, namelist, ini, json, jsonl, yaml, csv or text");
      return FileFormat.TEXT;
    }
    return format.get();
  }

  /** Names this file in an error. One from reading or writing a file names that already. */
  SluiceError about(SluiceError error) {
    return error.errorClass() == ErrorClass.WRITE_FILE || error.errorClass() == ErrorClass.READ_FILE
        ? error
        : new SluiceError(error.errorClass(), name + ": " + error.summary(), error.details());
  }
}
