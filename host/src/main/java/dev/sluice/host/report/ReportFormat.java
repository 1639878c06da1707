package dev.sluice.host.report;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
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

  /**
   * Returns {@code file}, with {@code .html} added where a result would get {@code .yaml}.
   *
   * @throws SluiceError if the name promises a kind of file that a report cannot be
   */
  public static Path withExtension(Path file) {
    if (file.toString().matches("(?is).*\\.(pdf|png|jpe?g|svg|dot|docx?|xlsx?|csv)")) {
      throw new SluiceError(
          ErrorClass.PARSE_CLI_PARAMS,
          "a report cannot be written as "
              + file.getFileName()
              + "; end its name in .html, or in .json or .mmd for the graph alone");
    }
    return ResultFile.withExtension(file).equals(file)
        ? file
        : file.resolveSibling(file.getFileName() + ".html");
  }
}
