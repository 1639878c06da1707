package dev.sluice.host.cli;

import dev.sluice.host.tools.Comparison;
import dev.sluice.host.tools.Tolerance;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Compare two results. In either, '*' stands for any value.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {
      "",
      "Examples:",
      "  sluice diff new.yaml old.yaml --tolerance 1e-9",
      "  sluice run carbon.yml | sluice diff -t expected.yaml",
      "",
      "Exit status: 0 they match, 1 they differ, 2 bad usage or an unreadable file."
    })
final class DiffCommand implements Subcommand {
  @Parameters(arity = "0..2", paramLabel = "FILE", description = "The source, then the target.")
  private List<Path> files = new ArrayList<>();

  @Option(
      names = {"-s", "--source"},
      paramLabel = "FILE",
      description = "The result to test; stdin by default.")
  private @Nullable Path source;

  @Option(
      names = {"-t", "--target"},
      paramLabel = "FILE",
      description = "The result that it should match.")
  private @Nullable Path target;

  @Mixin private ToleranceArguments allowance = new ToleranceArguments();

  @Override
  public int run(Console console) {
    Deque<Path> rest = new ArrayDeque<>(files);
    Path expected = target != null ? target : rest.pollLast();
    Path actual = source != null ? source : rest.pollLast();
    if (expected == null || !rest.isEmpty()) {
      throw Usage.error("name two results, as in: sluice diff new.yaml old.yaml");
    }
    Tolerance tolerance = allowance.tolerance();
    Comparison comparison =
        Comparison.of(
            ResultArguments.read(actual, console),
            ResultArguments.read(expected, console),
            tolerance);
    console.println(comparison.report());
    return comparison.matches() ? SUCCESS : FAILURE;
  }
}
