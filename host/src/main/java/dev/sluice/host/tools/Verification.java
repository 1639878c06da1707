package dev.sluice.host.tools;

import dev.sluice.ErrorClass;
import dev.sluice.InvalidManifestError;
import dev.sluice.Result;
import dev.sluice.RunOptions;
import dev.sluice.SluiceError;
import dev.sluice.Workflow;
import dev.sluice.host.manifest.Node;
import dev.sluice.host.step.Jobs;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Runs a result's manifest again, to see whether the figures in it come out. */
public final class Verification {
  private Verification() {}

  /** Returns why the file cannot be verified, or nothing if it is. Blocks while it runs. */
  public static Optional<String> objection(Path file, RunOptions options, Tolerance tolerance) {
    Consumer<String> warnings = warning -> options.log().accept("warning: " + warning);
    try {
      SavedResult claimed =
          SavedResult.read(options.directory().resolve(file), file.toString(), warnings);
      if (claimed.execution().isEmpty()) {
        return Optional.of(
            file + " has no \"execution\" block, so it is not a result; run it first");
      }
      if (claimed.failure().isEmpty()) {
        Node root = claimed.manifest().root();
        warnOfUncomputed(root, false, file + ": " + root.name(), warnings);
      }
      Path params = claimed.paramsFile().map(Path::of).orElse(null);
      if (params != null) {
        warnings.accept(
            "%s was made with --override-params %s, so it is checked with that file"
                .formatted(file, params));
      }
      Result rerun = Workflow.load(file, options.withParamsFile(params)).attempt();
      Jobs.checkCancelled();
      if (rerun.failures().stream().anyMatch(e -> e.errorClass() == ErrorClass.INTERRUPTED)) {
        throw new CancellationException();
      }
      if (!rerun.succeeded() && claimed.failure().isEmpty()) {
        return Optional.of(rerun.failures().get(0) + excuse(claimed));
      }
      Comparison comparison = Comparison.ofRerun(rerun.document(), claimed.document(), tolerance);
      if (!comparison.matches()) {
        return Optional.of(
            "The new run (source) does not match the file (target).\n"
                + comparison.differences()
                + excuse(claimed));
      }
      rerun.failures().stream()
          .map(SluiceError::errorClass)
          .findFirst()
          .ifPresent(kind -> warnings.accept(file + " records a " + kind + ", which came again"));
      return Optional.empty();
    } catch (InvalidManifestError | InvalidPathException e) {
      return Optional.of(e.toString());
    }
  }

  /** Returns a last line on the flags that the result was made with, and a check cannot repeat. */
  private static String excuse(SavedResult claimed) {
    List<String> phases =
        Stream.of("--observe", "--regroup", "--compute").filter(claimed::hadFlag).toList();
    if (claimed.hadFlag("--append")) {
      return "\n\nIt was made with --append, so it holds outputs of earlier runs, which its inputs do not give. Check a result of each run instead.";
    } else if (claimed.hadFlag("--override-params")) {
      return "\n\nIF made it with --override-params. Run it with that flag, and compare with sluice diff.";
    }
    return phases.isEmpty()
        ? ""
        : "\n\nIt was made with only "
            + String.join(" ", phases)
            + ", and a check runs the other phases too.";
  }

  /** A run keeps the outputs of a component that has no pipeline, so they would always match. */
  private static void warnOfUncomputed(
      Node node, boolean inherited, String place, Consumer<String> warnings) {
    boolean computed = node.pipeline().map(own -> !own.compute().isEmpty()).orElse(inherited);
    if (node.children().isEmpty() && !computed && !node.outputs().isEmpty()) {
      warnings.accept(place + " has no plugin to compute its outputs, so they are not checked");
    }
    for (Node child : node.children()) {
      warnOfUncomputed(child, computed, place + " > " + child.name(), warnings);
    }
  }
}
