package dev.sluice.host.cli;

import dev.sluice.host.result.ResultFile;
import dev.sluice.host.tools.Merger;
import dev.sluice.protocol.Observation;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Join manifests or results under one root.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {
      "",
      "Examples:",
      "  sluice merge web.yaml database.yaml -n shop -o shop.yaml",
      "  sluice merge -m reports -o merged/"
    })
final class MergeCommand implements Subcommand {
  private static final String DEFAULT_FILE = "merged-manifest.yaml";

  @Parameters(arity = "0..*", paramLabel = "PATH", description = "Files, or folders of them.")
  private List<Path> positional = new ArrayList<>();

  @Option(
      names = {"-m", "--manifests"},
      arity = "1..*",
      paramLabel = "PATH",
      description = "The same, as if-merge takes them.")
  private List<Path> manifests = new ArrayList<>();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Write it here, or to " + DEFAULT_FILE + " if this is a folder.")
  private @Nullable String output;

  @Option(
      names = {"-n", "--name"},
      paramLabel = "TEXT",
      description = "The merged manifest's name.")
  private String name = "if-merge";

  @Option(
      names = {"-d", "--description"},
      paramLabel = "TEXT",
      description = "Its description.")
  private String description = "merged manifest";

  @Override
  public int run(Console console) {
    List<Path> named = new ArrayList<>(positional);
    named.addAll(manifests);
    Path target = target(console);
    List<Path> files = ResultArguments.expand(named, console);
    // An earlier merge that was written into the folder would count everything twice.
    files.removeIf(
        file ->
            !named.contains(file) && console.directory().resolve(file).normalize().equals(target));
    if (files.isEmpty()) {
      throw Usage.error("name files or a folder, as in: sluice merge a.yaml b.yaml");
    }
    Observation merged = Merger.merge(files, name, description, console.options());
    if (target == null) {
      console.print(out -> ResultFile.print(merged, out));
    } else {
      ResultFile.write(merged, target);
    }
    return SUCCESS;
  }

  private @Nullable Path target(Console console) {
    if (output == null) {
      return null;
    }
    Path path = console.directory().resolve(output).normalize();
    return output.endsWith("/") || Files.isDirectory(path)
        ? path.resolve(DEFAULT_FILE)
        : ResultFile.withExtension(path);
  }
}
