package dev.sluice.host.format.results;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.text.TextFiles;
import dev.sluice.host.text.TextFiles.Encoding;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** Reads all the rows of a file in one format. */
interface RowSource {
  /** A file to read, its name for messages, and the folder in which other files are found. */
  record Input(Path file, String name, Path folder, Consumer<String> warnings) {
    String text(Encoding encoding) {
      return TextFiles.read(file, name, encoding, warnings);
    }

    /** Gives a warning, in which {@code rest} follows the file's name. */
    void warn(String rest) {
      warnings.accept(name + rest);
    }

    /** Returns an error, in which {@code rest} follows the file's name. */
    SluiceError error(String rest) {
      return new SluiceError(ErrorClass.READ_FILE, name + rest);
    }

    /** Returns the text without a terminal's colour codes. */
    String printed(Encoding encoding) {
      return text(encoding).replaceAll("\\e\\[[\\d;]*+[mK]", "");
    }
  }

  List<Observation> rows(Input input);
}
