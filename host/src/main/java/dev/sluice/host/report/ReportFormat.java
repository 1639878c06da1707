package dev.sluice.host.report;

import dev.sluice.host.result.ResultFile;
import java.nio.file.Path;
import java.util.Locale;

/** The page, or one of the two exports of its graph. */
public enum ReportFormat {
  HTML,
  JSON,
  MERMAID;

  /** Returns the format that a file's name asks for. */
  public static ReportFormat of(Path file) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    if (name.endsWith(".mmd") || name.endsWith(".mermaid")) {
      return MERMAID;
    }
    return name.endsWith(".json") ? JSON : HTML;
  }

  /** Returns {@code file}, with {@code .html} added where a result would get {@code .yaml}. */
  public static Path withExtension(Path file) {
    return ResultFile.withExtension(file).equals(file)
        ? file
        : file.resolveSibling(file.getFileName() + ".html");
  }
}
