package dev.sluice.host.cli;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Section;
import dev.sluice.host.config.Source;
import dev.sluice.host.engine.RowPipe;
import dev.sluice.host.format.rows.RowFormats;
import dev.sluice.host.format.rows.RowInput;
import dev.sluice.host.format.rows.RowOutput;
import dev.sluice.host.format.rows.RowWriter;
import dev.sluice.host.format.table.Dialect;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.Log;
import dev.sluice.host.text.AtomicFiles;
import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the rows of {@code sluice pipe} come from and go to, and in which formats. */
final class PipeEnds {
  private static final String STANDARD = "-";

  @Option(
      names = {"-i", "--input"},
      paramLabel = "FILE",
      description = "Read this, and not stdin.")
  private String input = STANDARD;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Write this, whole or not at all, and not stdout.")
  private String output = STANDARD;

  @Option(
      names = "--from",
      paramLabel = "FORMAT",
      description =
          "jsonl, csv, json, yaml, parquet or xlsx. By default from the name; for stdin, jsonl.")
  private @Nullable String from;

  @Option(
      names = "--to",
      paramLabel = "FORMAT",
      description =
          "jsonl, csv, json, yaml or parquet. By default from the name, or else the input's.")
  private @Nullable String to;

  @Option(
      names = "--with",
      paramLabel = "KEY=VALUE",
      description = "A setting for reading a table, such as separator=';' or dates=day-first.")
  private Map<String, String> settings = new LinkedHashMap<>();

  /** Refuses what can be seen to be wrong before a plugin has started. */
  void check(Console console) {
    inputFormat(console);
    dialect();
    if (to != null) {
      known("--to", to);
    }
    if (!output.equals(STANDARD)) {
      Destinations.checkWritable("-o", output, console.directory().resolve(output));
    }
  }

  /** Starts to read. */
  BatchStream rows(Console console, Log log) {
    RowInput source =
        input.equals(STANDARD)
            ? RowInput.stream(console.in(), "stdin", log::warn)
            : RowInput.file(console.directory().resolve(input), input, log::warn);
    String format = inputFormat(console);
    RowInput stated = source.with(dialect());
    return new PipeReader(() -> RowPipe.batches(RowFormats.reader(format, stated), source.name()));
  }

  RowWriter writer(Console console) {
    return RowFormats.writer(
        outputFormat(console),
        output.equals(STANDARD)
            ? RowOutput.stream(console.out(), "to stdout")
            : RowOutput.file(console.directory().resolve(output), output));
  }

  boolean writesTable(Console console) {
    return outputFormat(console).equals("csv");
  }

  /** Java tells EPIPE only by the system's words for it, in any language, so this provokes one. */
  static boolean isBrokenPipe(SluiceError error) {
    if (error.errorClass() != ErrorClass.WRITE_FILE
        || !(error.getCause() instanceof IOException cause)) {
      return false;
    }
    try {
      Pipe pipe = Pipe.open();
      pipe.source().close();
      try (Pipe.SinkChannel sink = pipe.sink()) {
        sink.write(ByteBuffer.allocate(1));
      }
      return false;
    } catch (IOException broken) {
      return Objects.equals(broken.getMessage(), cause.getMessage());
    }
  }

  private String inputFormat(Console console) {
    if (from != null) {
      return known("--from", from);
    }
    Optional<String> named = RowFormats.suggestedBy(input);
    if (named.isEmpty()
        && !input.equals(STANDARD)
        && !AtomicFiles.isDevice(console.directory().resolve(input))) {
      throw Usage.error(
          "the name " + input + " gives no format; add --from with one of " + choices());
    }
    return named.orElse("jsonl");
  }

  private String outputFormat(Console console) {
    if (to != null) {
      return known("--to", to);
    }
    String read = inputFormat(console);
    // A workbook is only ever read, and CSV is the nearest that can be written.
    return RowFormats.suggestedBy(output).orElse(read.equals("xlsx") ? "csv" : read);
  }

  private Dialect dialect() {
    Observation.Builder values = Observation.builder();
    settings.forEach((key, value) -> values.put(key, ReadCommand.parse(key, value)));
    Problems problems = new Problems();
    Section section =
        Source.of("--with", values.build()).root(problems).reportingAs(ErrorClass.PARSE_CLI_PARAMS);
    section.allowOnly(Dialect.SETTINGS);
    Dialect dialect = Dialect.read(section);
    problems.throwIfAny(UnaryOperator.identity());
    return dialect;
  }

  private static String known(String flag, String written) {
    String format = written.toLowerCase(Locale.ROOT);
    if (!RowFormats.names().contains(format)) {
      throw Usage.error(flag + " must be one of " + choices() + ", but is \"" + written + "\"");
    }
    return format;
  }

  private static String choices() {
    return String.join(", ", RowFormats.names());
  }
}
