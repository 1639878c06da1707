package dev.sluice.host.legacy;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.host.config.Section;
import dev.sluice.host.plugin.Jobs;
import dev.sluice.host.process.ProcessFailure;
import dev.sluice.protocol.Observation;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The conditions under {@code success}, which a program must meet besides its exit code. */
final class Success {
  private static final List<String> STREAMS = List.of("stdout", "stderr");
  private static final int CHUNK_LENGTH = 1 << 16;
  private static final int CONTEXT_LENGTH = 200;

  /**
   * Text that must, or must not, appear.
   *
   * @param places files or streams, any of which may hold it
   */
  private record Text(List<Phrase> places, Phrase text, boolean wanted) {}

  private final List<Phrase> files = new ArrayList<>();
  private final List<Text> texts = new ArrayList<>();

  Success(Section success) {
    success.allowOnly("files", "contains", "lacks");
    oneOrMore(success, "files")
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

  /** Reads text, or a list of it. */
  static List<String> oneOrMore(Section section, String key) {
    return section.value(key) instanceof String one ? List.of(one) : section.texts(key);
  }

  /** Returns the first line of {@code file} that holds {@code text}, or the part around it. */
  static Optional<String> find(Path file, String text) throws IOException {
    try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
      in.mark(2);
      int mark = in.read() << 8 | in.read();
      in.reset();
      // Decodes leniently and in chunks: old programs print any bytes, and lines of any length.
      Reader reader = new InputStreamReader(in, mark == 0xFEFF || mark == 0xFFFE ? UTF_16 : UTF_8);
      char[] chunk = new char[CHUNK_LENGTH];
      String window = "";
      for (int count = reader.read(chunk); count >= 0; count = reader.read(chunk)) {
        Jobs.checkCancelled();
        window =
            window.substring(Math.max(0, window.length() - text.length() - CONTEXT_LENGTH))
                + new String(chunk, 0, count);
        int at = window.indexOf(text);
        if (at >= 0) {
          window += new String(chunk, 0, Math.max(0, reader.read(chunk, 0, CONTEXT_LENGTH)));
          int start = Math.max(window.lastIndexOf('\n', at) + 1, at - CONTEXT_LENGTH);
          return Optional.of(
              window.substring(start, (window + "\n").indexOf('\n', at + text.length())).strip());
        }
      }
    }
    return Optional.empty();
  }

  void check(RunFolder folder, Observation fields) throws IOException, ProcessFailure {
    for (Text condition : texts) {
      check(condition, folder, fields);
    }
    for (Phrase name : files) {
      List<Path> written = new ArrayList<>();
      for (Path file : folder.matching(name, fields)) {
        if (!FileNames.hasWildcard(name) || !folder.isAsGiven(file)) {
          written.add(file);
        }
      }
      if (written.isEmpty()) {
        throw new ProcessFailure(
            Reason.CHECK_FAILED, "wrote no new file like " + name.fill(name.values(fields)));
      }
      folder.requireWritten(written.get(0));
    }
  }

  private void add(List<String> places, Section owner, String key, boolean wanted) {
    List<Phrase> names = places.stream().map(name -> FileNames.inFolder(name, owner, key)).toList();
    for (String text : oneOrMore(owner, key)) {
      if (text.isEmpty()) {
        owner.error(key, "the text to look for cannot be empty");
      }
      texts.add(new Text(names, Phrase.read(text, owner, key), wanted));
    }
  }

  private static void check(Text condition, RunFolder folder, Observation fields)
      throws IOException, ProcessFailure {
    String text = condition.text().fill(condition.text().values(fields));
    List<String> names = new ArrayList<>();
    boolean anyFile = false;
    for (Phrase place : condition.places()) {
      String name = place.fill(place.values(fields));
      names.add(name);
      boolean stream = STREAMS.contains(name);
      for (Path file :
          stream ? List.of(RunFolder.own(folder.path(), name)) : folder.matching(place, fields)) {
        // A log that was staged with the inputs tells of some other run.
        boolean fresh = Files.isRegularFile(file) && !folder.isAsGiven(file);
        anyFile |= fresh;
        Optional<String> line = fresh ? find(file, text) : Optional.empty();
        if (line.isPresent() && condition.wanted()) {
          return;
        } else if (line.isPresent()) {
          throw new ProcessFailure(
                  Reason.CHECK_FAILED,
                  "wrote \"" + text + "\" to " + (stream ? name : folder.nameOf(file)))
              .detail("line", line.get());
        }
      }
    }
    if (condition.wanted()) {
      String where = String.join(" or ", names);
      throw new ProcessFailure(
          Reason.CHECK_FAILED,
          anyFile
              ? "did not write \"" + text + "\" to " + where
              : "did not write " + where + ", which must hold \"" + text + "\"");
    }
  }
}
