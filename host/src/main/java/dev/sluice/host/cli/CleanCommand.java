package dev.sluice.host.cli;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.external.wrap.folder.Cleaner;
import dev.sluice.host.step.Folders;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Quantities;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = "Free the .sluice folder here. Leaves what a running run uses.",
    abbreviateSynopsis = true,
    sortOptions = false,
    footer = {"", "Examples:", "  sluice clean --older-than 7d", "  sluice clean --all --dry-run"})
final class CleanCommand implements Subcommand {
  private static final Map<Cleaner.Kind, String> NOUNS =
      Map.of(
          Cleaner.Kind.RUN_FOLDER, "run folder",
          Cleaner.Kind.RECORD, "record",
          Cleaner.Kind.KEPT_FILE, "kept file",
          Cleaner.Kind.SAVED_CALL, "saved file");

  @Option(
      names = "--all",
      description = "Remove the journal, kept files and saved calls, as well as run folders.")
  private boolean all;

  @Option(
      names = "--older-than",
      paramLabel = "AGE",
      description = "Only what has not been written for so long, such as 12h or 7d.")
  private @Nullable String olderThan;

  @Option(names = "--dry-run", description = "List what would go, and remove nothing.")
  private boolean dryRun;

  @Override
  public int run(Console console) {
    List<Cleaner.Item> items = new ArrayList<>();
    Path state = new Folders(console.directory(), console.directory()).stateFolder();
    try {
      new Cleaner(state, before(), dryRun, items::add, console::log).clean(all);
    } catch (IOException e) {
      throw new SluiceError(
          ErrorClass.WRITE_FILE,
          "cannot clean " + console.display(state) + ": " + Excerpts.cause(e),
          e);
    }
    Map<Cleaner.Kind, Integer> counts = new TreeMap<>();
    for (Cleaner.Item item : items) {
      counts.merge(item.kind(), 1, Integer::sum);
      if (dryRun) {
        console.println(console.display(item.path()));
      }
    }
    List<String> parts = new ArrayList<>();
    counts.forEach((kind, count) -> parts.add(Excerpts.count(count, NOUNS.getOrDefault(kind, ""))));
    double megabytes = items.stream().mapToLong(Cleaner.Item::bytes).sum() / 1e6;
    String what = String.format(Locale.ROOT, "%s (%,.1f MB)", String.join(", ", parts), megabytes);
    console.log(
        items.isEmpty() ? "Nothing to remove" : (dryRun ? "Would remove " : "Removed ") + what);
    return SUCCESS;
  }

  private Instant before() {
    if (olderThan == null) {
      return Instant.MAX;
    }
    Optional<Duration> age = Quantities.duration(olderThan);
    // A bare number would be seconds, where days were meant.
    if (age.isEmpty() || olderThan.matches("[\\d.\\s]*")) {
      throw Usage.error(
          "--older-than takes an age such as 12h or 7d, not " + Excerpts.of(olderThan));
    }
    return Instant.now().minus(age.get());
  }
}
