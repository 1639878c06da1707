package dev.sluice.host.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    description = "Report every mistake in a manifest. Starts nothing.",
    abbreviateSynopsis = true,
    footer = {"", "Example:", "  sluice validate carbon.yml"})
final class ValidateCommand implements Subcommand {
  @Mixin private ManifestArguments manifest = new ManifestArguments();

  @Override
  public int run(Console console) {
    manifest.load(console.options()).validate();
    console.err().println(manifest.file() + " is valid");
    return SUCCESS;
  }
}
