package dev.sluice.host.cli;

import dev.sluice.RunOptions;
import dev.sluice.RunOptions.Phase;
import dev.sluice.host.tools.Tolerance;
import dev.sluice.host.tools.Verification;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Run results again, and check that the same figures come out.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {
      "",
      "Examples:",
      "  sluice check result.yaml",
      "  sluice check -d reports --builtins-only --tolerance 1e-9",
      "",
      "Exit status: 0 all are verified, 1 one is not, 2 bad usage."
    })
final class CheckCommand implements Subcommand {
  @Parameters(arity = "0..*", paramLabel = "PATH", description = "Results, or folders of them.")
  private List<Path> positional = new ArrayList<>();

  @Option(
      names = {"-m", "--manifest"},
      paramLabel = "FILE",
      description = "A result.")
  private List<Path> manifests = new ArrayList<>();

  @Option(
      names = {"-d", "--directory"},
      paramLabel = "FOLDER",
      description = "Every .yaml and .yml file under this folder.")
  private List<Path> directories = new ArrayList<>();

  @Mixin private ToleranceArguments allowance = new ToleranceArguments();

  @Option(
      names = "--recorded-inputs",
      description = "Skip the observe phase, and compute from the inputs that the result holds.")
  private boolean recordedInputs;

  @Option(names = "--builtins-only", description = "Refuse a result that would run a command.")
  private boolean builtinsOnly;

  @Option(names = "--debug", description = "Log each step, and show stack traces.")
  private boolean debug;

  @Override
  public int run(Console console) {
    List<Path> named = new ArrayList<>(positional);
    named.addAll(manifests);
    named.addAll(directories);
    if (named.isEmpty()) {
      throw Usage.error("name a result or a folder, as in: sluice check result.yaml");
    }
    Tolerance tolerance = allowance.tolerance();
    RunOptions options =
        console
            .options()
            .withBuiltinsOnly(builtinsOnly)
            .withDebug(debug)
            .withPhases(recordedInputs ? Set.of(Phase.REGROUP, Phase.COMPUTE) : Set.of());
    List<Path> files = ResultArguments.expand(named, console);
    int passed = 0;
    for (Path file : files) {
      Optional<String> objection = Verification.objection(file, options, tolerance);
      passed += objection.isEmpty() ? 1 : 0;
      console.println(
          objection
              .map(why -> "✖ could not verify " + file + "\n" + why.indent(2).stripTrailing())
              .orElse("✔ verified " + file));
    }
    if (files.size() > 1) {
      console.println(passed + " of " + files.size() + " files passed.");
    }
    return passed == files.size() ? SUCCESS : FAILURE;
  }
}
