package dev.sluice.host.external.wrap;

import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.host.config.Section;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.wrap.folder.FileNames;
import dev.sluice.host.external.wrap.folder.RunFolder;
import dev.sluice.host.format.template.FieldTemplate;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** The conditions under {@code success}, which a program must meet besides its exit code. */
final class SuccessChecks {
  private static final List<String> STREAMS = List.of("stdout", "stderr");
  private static final List<String> ALARMS = List.of("FATAL ERROR", "Fatal error", "Fatal Error");

  /**
   * Text that must, or must not, appear.
   *
   * @param places files or streams, any of which may hold it
   */
  private record Text(List<FieldTemplate> places, FieldTemplate text, boolean wanted) {}

  private final List<FieldTemplate> files = new ArrayList<>();
  private final List<Text> texts = new ArrayList<>();

  SuccessChecks(Section success) {
    success.allowOnly("files", "contains", "lacks");
    WrapSettings.oneOrMore(success, "files")
        .forEach(name -> files.add(FileNames.inFolder(name, success, "files")));
    // What must not appear comes first, as it usually says why the rest is missing.
    for (String key : List.of("lacks", "contains")) {
      if (success.value(key) instanceof Observation) {
        Section byFile = success.section(key);
        byFile.keys().forEach(name -> add(List.of(name), byFile, name, key.equals("contains")));
      } else {
        add(STREAMS, success, key, key.equals("contains"));
      }
    }
  }

  void check(RunFolder folder, Observation fields, Consumer<String> warnings)
      throws IOException, ProcessFailure {
    for (Text condition : texts) {
      check(condition, folder, fields, warnings);
    }
    for (FieldTemplate name : files) {
      List<Path> written = new ArrayList<>();
      for (Path file : folder.matching(name, fields)) {
        if (!FileNames.hasWildcard(name) || !folder.isAsGiven(file)) {
          written.add(file);
        }
      }
      if (written.isEmpty()) {
        throw folder.missing("wrote no new file like " + name.fill(name.values(fields)));
      }
      folder.requireWritten(written.get(0));
    }
    if (texts.stream().noneMatch(Text::wanted)) {
      warnOfAlarms(folder, warnings);
    }
  }

  /** Only the manifest says what failure is, but it may have left that out or misspelt it. */
  private static void warnOfAlarms(RunFolder folder, Consumer<String> warnings) throws IOException {
    for (String stream : STREAMS) {
      for (String alarm : folder.stream(stream).isEmpty() ? List.<String>of() : ALARMS) {
        if (Logs.find(folder.stream(stream).file(), alarm).isPresent()) {
          warnings.accept(
              ("a call wrote \"%s\" to %s, yet counts as a success; to fail it, add that text to"
                      + " \"success: {lacks: ...}\", or say what a good run prints under \"contains\"")
                  .formatted(alarm, stream));
          return;
        }
      }
    }
  }

  private void add(List<String> places, Section owner, String key, boolean wanted) {
    List<FieldTemplate> names =
        places.stream().map(name -> FileNames.inFolder(name, owner, key)).toList();
    for (String text : WrapSettings.oneOrMore(owner, key)) {
      if (text.isEmpty()) {
        owner.error(key, "the text to look for cannot be empty");
      }
      texts.add(new Text(names, FieldTemplate.read(text, owner, key), wanted));
    }
  }

  /**
   * Searches what this call wrote. Appending cannot be told from writing the same bytes anew, so a
   * match among those that were staged is reported either way.
   */
  private static Optional<String> findNew(
      Path file, String text, RunFolder folder, Consumer<String> warnings) throws IOException {
    long old = folder.givenBytes(file);
    Optional<String> line = Logs.find(file, old, text);
    Consumer<String> warnOfOld =
        consequence ->
            warnings.accept(
                "\"%s\" was in %s already when it was staged; %s"
                    .formatted(text, folder.nameOf(file), consequence));
    if (old == 0 && line.isPresent() && wasStagedWith(line.get(), file, folder)) {
      warnOfOld.accept("it counts, as the program wrote the file anew, but do not stage a log");
    }
    if (line.isPresent() || old == 0) {
      return line;
    }
    Optional<String> oldLine = Logs.find(file, text);
    boolean rewritten = old == Files.size(file);
    if (oldLine.isPresent()) {
      warnOfOld.accept(
          rewritten
              ? "it counts, as the file has a new date, but do not stage a log"
              : "only what the program added to it counts");
    }
    return rewritten ? oldLine : Optional.empty();
  }

  private static boolean wasStagedWith(String line, Path file, RunFolder folder)
      throws IOException {
    Path origin = folder.origins().get(folder.nameOf(file));
    return origin != null && Files.exists(origin) && Logs.find(origin, line).isPresent();
  }

  private static void check(
      Text condition, RunFolder folder, Observation fields, Consumer<String> warnings)
      throws IOException, ProcessFailure {
    String text = condition.text().fill(condition.text().values(fields));
    List<String> names = new ArrayList<>();
    boolean anyFile = false;
    boolean appended = false;
    for (FieldTemplate place : condition.places()) {
      String name = place.fill(place.values(fields));
      names.add(name);
      boolean stream = STREAMS.contains(name);
      for (Path file :
          stream ? List.of(folder.stream(name).file()) : folder.matching(place, fields)) {
        // A log that was staged with the inputs tells of some other run.
        boolean fresh = Files.isRegularFile(file) && !folder.isAsGiven(file);
        anyFile |= fresh;
        Optional<String> line = fresh ? findNew(file, text, folder, warnings) : Optional.empty();
        if (line.isPresent() && condition.wanted()) {
          return;
        } else if (line.isPresent()) {
          throw new ProcessFailure(
                  Reason.CHECK_FAILED,
                  "wrote \"" + text + "\" to " + (stream ? name : folder.nameOf(file)))
              .detail("line", line.get());
        }
        appended |= fresh && folder.givenBytes(file) > 0;
      }
    }
    String where = String.join(" or ", names);
    if (condition.wanted()) {
      throw anyFile
          ? new ProcessFailure(Reason.CHECK_FAILED, "did not write \"" + text + "\" to " + where)
              .detail(
                  "hint",
                  appended
                      ? "the file was staged, and only what the program added to it counts"
                      : "")
          : folder.missing("did not write " + where + ", which must hold \"" + text + "\"");
    } else if (!anyFile) {
      // A log of errors may rightly be absent, so only a near miss is worth a word.
      Names.misspelt(where, folder.written())
          .ifPresent(
              near ->
                  warnings.accept(
                      "\"lacks\" checked nothing, as there is no "
                          + where
                          + "; was "
                          + near
                          + " meant?"));
    }
  }
}
