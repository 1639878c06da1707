package dev.sluice.host.format;

import java.util.Locale;
import java.util.Optional;

/** The kinds of file that programs read and write. */
public enum FileFormat {
  DEF,
  NAMELIST,
  /** Lines of {@code key = value}, with or without sections. */
  INI,
  JSON,
  JSONL,
  YAML,
  CSV,
  /** Written from a template; never read. */
  TEXT,
  /** Columns between blanks; never written. */
  TABLE,
  REGEX,
  NETCDF;

  /** Returns the format that a file's name suggests. */
  public static Optional<FileFormat> suggestedBy(String path) {
    String name = path.substring(path.lastIndexOf('/') + 1).toLowerCase(Locale.ROOT);
    return Optional.ofNullable(
        switch (name.substring(name.lastIndexOf('.') + 1)) {
          case "def" -> DEF;
          case "nml", "nam", "namelist" -> NAMELIST;
          case "ini", "cfg", "properties" -> INI;
          case "json" -> JSON;
          case "jsonl" -> JSONL;
          case "yaml", "yml" -> YAML;
          case "csv", "tsv" -> CSV;
          case "nc", "nc4", "cdf" -> NETCDF;
          default -> name.startsWith("namelist") ? NAMELIST : null;
        });
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
