package dev.sluice.host.step;

import dev.sluice.host.spool.Spool;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes one batch of many, spooled if it is long. A lone batch is not copied. For one thread. */
public final class BatchGatherer {
  private @Nullable Batch first;
  private @Nullable Many many;

  public void add(Batch batch) {
    if (first == null || (many == null && first.size() == 0)) {
      first = batch;
    } else if (batch.size() > 0) {
      if (many == null) {
        many = new Many();
        many.add(first);
        first = Batch.of(List.of());
      }
      many.add(batch);
    }
  }

  /** Returns the rows so far, with their inputs and the lines of the first file that they name. */
  public Batch finish() {
    if (many != null) {
      return many.finish();
    }
    return first == null ? Batch.of(List.of()) : first;
  }

  private static final class Many {
    private final Spool rows = new Spool();
    private final IndexRuns inputs = new IndexRuns();
    private final IndexRuns lines = new IndexRuns();
    private @Nullable String file;

    void add(Batch batch) {
      Batch.LineNumbers read = batch.lines().orElse(null);
      file = file == null && read != null ? read.file() : file;
      rows.addAll(batch.rows());
      inputs.addAll(batch.size(), batch::inputOf);
      lines.addAll(batch.size(), read != null && read.file().equals(file) ? read.of() : row -> 0);
    }

    Batch finish() {
      Batch all = Batch.joined(rows.finish(), row -> (int) inputs.get(row));
      return file == null ? all : all.fromLines(file, lines::get);
    }
  }
}
