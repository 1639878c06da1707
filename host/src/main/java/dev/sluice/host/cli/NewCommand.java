package dev.sluice.host.cli;

import dev.sluice.host.external.packages.Scaffold;
import dev.sluice.host.step.Folders;
import dev.sluice.host.step.Host;
import dev.sluice.host.text.ShellText;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Make a plugin package, with a sample manifest that runs at once.",
    footer = {
      "",
      "Examples:",
      "  sluice new energy",
      "  sluice new --language java plugins/carbon"
    })
final class NewCommand implements Subcommand {
  @Option(
      names = {"-l", "--language"},
      paramLabel = "LANGUAGE",
      description = "python (the default), java or sh.")
  private Scaffold language = Scaffold.PYTHON;

  @Parameters(paramLabel = "NAME", description = "The folder to make. Its name is the plugin's.")
  private Path name = Path.of("");

  @Override
  public int run(Console console) {
    Folders folders = Host.of(console.options()).folders();
    Path folder = console.directory().resolve(name).normalize();
    language.create(folder, folders);
    console.log(
        "Made %s. Its code is in %s. Try it:"
            .formatted(folders.display(folder), language.program()));
    console.log(
        "  sluice run " + ShellText.quote(folders.display(folder.resolve(Scaffold.MANIFEST))));
    return SUCCESS;
  }
}
