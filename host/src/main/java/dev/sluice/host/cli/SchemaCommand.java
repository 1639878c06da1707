package dev.sluice.host.cli;

import dev.sluice.Workflow;
import java.io.InputStream;
import java.util.Objects;
import picocli.CommandLine.Command;

@Command(
    description = "Print the JSON Schema of a manifest, for editors.",
    footer = {
      "",
      "Example:",
      "  sluice schema > sluice.schema.json",
      "",
      "Then start a manifest with the line:",
      "  # yaml-language-server: $schema=sluice.schema.json"
    })
final class SchemaCommand implements Subcommand {
  @Override
  public int run(Console console) {
    console.print(
        out -> {
          try (InputStream schema = Workflow.class.getResourceAsStream("manifest.schema.json")) {
            Objects.requireNonNull(schema).transferTo(out);
          }
        });
    return SUCCESS;
  }
}
