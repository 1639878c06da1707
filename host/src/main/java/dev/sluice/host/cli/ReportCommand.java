package dev.sluice.host.cli;

import dev.sluice.host.report.Report;
import dev.sluice.host.report.ReportFormat;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Make an offline page of a result or a manifest, or export its graph. Runs nothing.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {
      "",
      "Examples:",
      "  sluice report result.yaml -o run.html",
      "  sluice report carbon.yml --format mermaid"
    })
final class ReportCommand implements Subcommand {
  @Parameters(paramLabel = "FILE", description = "A result or a manifest, as YAML or JSON.")
  private Path input = Path.of("");

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Write here, not to stdout. On a terminal, a page goes to NAME.html.")
  private @Nullable String output;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "html, json or mermaid. By default, what -o ends in: .html, .json or .mmd.")
  private @Nullable ReportFormat format;

  @Override
  public int run(Console console) {
    ReportFormat chosen =
        format != null ? format : ReportFormat.of(Path.of(output == null ? "" : output));
    String name = output;
    if (name == null && chosen == ReportFormat.HTML && console.terminal().onStdout()) {
      name = String.valueOf(input.getFileName()).replaceFirst("\\.[^.]*$", "") + ".html";
    }
    if (name == null) {
      Report report = Report.read(input, console.options());
      console.print(out -> report.write(chosen, out));
      return SUCCESS;
    }
    Path file = console.directory().resolve(name);
    file = chosen == ReportFormat.HTML ? ReportFormat.withExtension(file) : file;
    Destinations.checkWritable("-o", name, file);
    Destinations.checkApart("-o", file, console.directory().resolve(input));
    Report report = Report.read(input, console.options());
    console.write(file.toString(), out -> report.write(chosen, out));
    console.log("Report in " + console.display(file));
    return SUCCESS;
  }
}
