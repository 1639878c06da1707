package dev.sluice.host.external.wrap;

import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Section;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.program.ProcessSettings;
import dev.sluice.host.external.program.output.StdoutReader;
import dev.sluice.host.external.wrap.folder.FileNames;
import dev.sluice.host.external.wrap.folder.NameOrder;
import dev.sluice.host.external.wrap.folder.RunFolder;
import dev.sluice.host.format.fortran.FortranNumbers;
import dev.sluice.host.format.results.ResultReader;
import dev.sluice.host.format.template.FieldTemplate;
import dev.sluice.protocol.Format;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Printout;
import dev.sluice.protocol.codec.RowCodec;
import dev.sluice.protocol.codec.SyntaxException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Reads a call's rows: as {@code read} says, or else from stdout as the once protocol does. */
final class CallOutput {
  /** One entry of {@code read}; without a file, it reads stdout. */
  private record Entry(Optional<FieldTemplate> file, ResultReader reader) {}

  private final List<Entry> entries = new ArrayList<>();
  private final ProcessSettings settings;

  CallOutput(Section process, ProcessSettings settings) {
    this.settings = settings;
    if (!process.has("read")) {
      return;
    }
    for (Section entry :
        process.value("read") instanceof List
            ? process.sections("read")
            : List.of(process.section("read"))) {
      Optional<String> name = entry.text("file").filter(file -> !file.equals("stdout"));
      entries.add(
          new Entry(
              name.map(file -> FileNames.inFolder(file, entry, "file")),
              ResultReader.read(entry, name.orElse(""), List.of("file"))));
    }
    if (settings.output() == ProcessSettings.Output.NONE) {
      process.error(
          "output", "\"output: none\" says that there is nothing to read, but there is \"read\"");
    }
  }

  void checkNames(CallInput task) {
    entries.forEach(
        entry -> entry.file().ifPresent(file -> FileNames.values(file, task.fields(), Set.of())));
  }

  /** Returns nothing under {@code output: none}. */
  Optional<List<Observation>> read(RunFolder folder, CallInput task, Consumer<String> warnings)
      throws IOException, ProcessFailure {
    if (entries.isEmpty()) {
      if (settings.output() == ProcessSettings.Output.NONE) {
        return Optional.empty();
      }
      List<Observation> printed =
          printed(folder, task.rows(), warning -> warnings.accept("it " + warning));
      warnOfFortranNumber(printed, warnings);

      return Optional.of(printed);
    }
    List<Observation> rows = List.of(Observation.EMPTY);
    for (Entry entry : entries) {
      rows = beside(rows, read(entry, folder, task, warnings));
    }
    return Optional.of(rows);
  }

  private List<Observation> printed(
      RunFolder folder, List<Observation> sent, Consumer<String> warnings)
      throws IOException, ProcessFailure {
    String hint =
        "say under \"read\" where its results are, or set \"output: none\" if it has none";
    try (InputStream in = Files.newInputStream(folder.stdout().file())) {
      Printout output =
          StdoutReader.read(settings.format(), in, List.of())
              .orElseThrow(
                  () ->
                      new ProcessFailure(Reason.NO_OUTPUT, "printed nothing").detail("hint", hint));
      List<Observation> rows = StdoutReader.checked(output, sent, warnings);
      return settings.format() == Format.CSV ? RowCodec.typed(rows) : rows;
    } catch (SyntaxException e) {
      throw new ProcessFailure(
              Reason.UNREADABLE_OUTPUT, "printed unreadable output: " + e.getMessage())
          .detail("hint", hint);
    }
  }

  private void warnOfFortranNumber(List<Observation> rows, Consumer<String> warnings) {
    for (Observation row : rows) {
      for (String field : row.names()) {
        if (row.get(field) instanceof String text && FortranNumbers.beyondYaml(text) != null) {
          warnings.accept(
              "it printed "
                  + text
                  + " for \""
                  + field
                  + "\", which stays text; to read it as a number, add"
                  + " \"read: {format: "
                  + settings.format()
                  + "}\"");
          return;
        }
      }
    }
  }

  /** The files of a wildcard give their rows one after another, in the order of their names. */
  private static List<Observation> read(
      Entry entry, RunFolder folder, CallInput task, Consumer<String> warnings)
      throws IOException, ProcessFailure {
    String wanted =
        entry.file().map(name -> name.fill(name.values(task.fields()))).orElse("stdout");
    List<Path> files =
        entry.file().isEmpty()
            ? List.of(folder.stdout().file())
            : folder.matching(entry.file().get(), task.fields());
    // A file of that name comes first, since "2>stderr" makes one.
    boolean stderr = wanted.equals("stderr") && !Files.exists(files.get(0));
    files = stderr ? List.of(folder.stderr().file()) : files;
    if (files.isEmpty() || !Files.exists(files.get(0))) {
      throw folder.missing("did not write " + wanted);
    }
    if (files.size() > 1 && !files.equals(NameOrder.WHOLE_NUMBERS.sorted(files))) {
      warnings.accept(
          "the names of "
              + wanted
              + " are ordered as decimals, so 1.10 comes before 1.9; to leave no doubt, give them"
              + " as many digits each after the point");
    }
    List<Observation> rows = new ArrayList<>();
    for (Path file : files) {
      String name = entry.file().isEmpty() || stderr ? wanted : folder.nameOf(file);
      if (folder.isAsGiven(file)) {
        warnings.accept(
            "results come from " + name + " as it was staged; the program did not write it");
      } else if (wasAppendedToResults(entry, file, folder)) {
        warnings.accept(
            "results in "
                + name
                + " may come from the part that was staged, to which the program only added; stage it without them, or not at all");
      }
      try {
        rows.addAll(entry.reader().rows(file, name, folder.path(), warnings));
      } catch (SluiceError e) {
        throw new ProcessFailure(
            Reason.UNREADABLE_OUTPUT, "left results that cannot be read: " + e.summary());
      }
    }
    if (rows.isEmpty()) {
      throw new ProcessFailure(Reason.NO_OUTPUT, "left no rows in " + wanted);
    }
    return rows;
  }

  /** Whether the program added to a staged file in which the reader already finds rows. */
  private static boolean wasAppendedToResults(Entry entry, Path file, RunFolder folder)
      throws IOException {
    long old = folder.givenBytes(file);
    if (old == 0 || old == Files.size(file)) {
      return false;
    }
    folder.makeOwnFolder();
    Path staged = RunFolder.own(folder.path(), "staged");
    Files.copy(file, staged);
    try (FileChannel copy = FileChannel.open(staged, StandardOpenOption.WRITE)) {
      copy.truncate(old);
      return !entry
          .reader()
          .rows(staged, folder.nameOf(file), folder.path(), ignored -> {})
          .isEmpty();
    } catch (SluiceError noResults) {
      return false;
    } finally {
      Files.delete(staged);
    }
  }

  /** Joins rows by position. A single row goes with each of the others. */
  private static List<Observation> beside(List<Observation> left, List<Observation> right)
      throws ProcessFailure {
    if (left.size() != right.size() && left.size() > 1 && right.size() > 1) {
      throw cannotJoin(
          "one gives " + left.size() + " rows, and another " + right.size() + " rows", "take");
    }
    List<Observation> joined = new ArrayList<>();
    Observation.Builder builder = Observation.builder();
    for (int i = 0; i < Math.max(left.size(), right.size()); i++) {
      Observation one = left.get(i % left.size());
      Observation other = right.get(i % right.size());
      for (String field : other.names()) {
        if (one.containsKey(field) && !Objects.equals(one.get(field), other.get(field))) {
          throw cannotJoin(
              "two give different values for \"" + field + "\" in row " + (i + 1), "fields");
        }
      }
      joined.add(builder.putAll(one).putAll(other).build());
    }
    return joined;
  }

  private static ProcessFailure cannotJoin(String why, String key) {
    return new ProcessFailure(
            Reason.UNREADABLE_OUTPUT,
            "left results that do not fit together: of the entries of \"read\", " + why)
        .detail("hint", "choose with \"" + key + "\" in an entry");
  }
}
