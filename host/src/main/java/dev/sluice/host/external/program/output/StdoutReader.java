package dev.sluice.host.external.program.output;

import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.spool.Spool;
import dev.sluice.protocol.Format;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Printout;
import dev.sluice.protocol.codec.RowCodec;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Reads the rows that a {@code once} or a wrapped program prints. */
public final class StdoutReader {
  private StdoutReader() {}

  /**
   * Reads to the end of the stream, and spools a long output. Returns empty if it held nothing.
   *
   * @throws dev.sluice.protocol.codec.SyntaxException if it is not in the format
   */
  public static Optional<Printout> read(Format format, InputStream stdout, List<Observation> sent)
      throws IOException {
    return RowCodec.readAnswer(format, stdout, sent, Spooled::new);
  }

  /**
   * Returns the rows of a program that ended well, unless they are cut short or are no rows.
   *
   * @param warnings takes text that follows the plugin's name
   */
  public static List<Observation> checked(
      Printout output, List<Observation> sent, Consumer<String> warnings) throws ProcessFailure {
    refuseGreeting(output.rows());
    List<Observation> rows = output.rows();
    if (output.loneMap()) {
      TableDumps.refuse(rows.get(0), sent);
    } else if (!output.header().isEmpty()) {
      rows = CsvLayout.rows(output, sent);
    }
    Truncation.check(output, sent, warnings);
    if (output.header().isEmpty()) {
      StrayRows.find(sent, rows).ifPresent(warnings);
    }
    for (String field : output.paddedNumbers().keySet()) {
      warnings.accept(
          "printed digits after a zero in \""
              + field
              + "\" with no quotes, so they were read as a number; if they are text, print JSON, which quotes it");
    }
    return rows;
  }

  static ProcessFailure unreadable(String what, String hint) {
    return new ProcessFailure(Reason.UNREADABLE_OUTPUT, what).detail("hint", hint);
  }

  /** A worker's greeting is valid JSON, and so a valid row. */
  private static void refuseGreeting(List<Observation> printed) throws ProcessFailure {
    if (!printed.isEmpty()
        && "hello".equals(printed.get(0).get("type"))
        && printed.get(0).containsKey("protocol")
        && printed.get(0).containsKey("mode")) {
      throw new ProcessFailure(Reason.PROTOCOL, "greeted as a worker does")
          .detail("hint", "put \"protocol: worker\" under the plugin's process")
          .permanent();
    }
  }

  private static final class Spooled implements Printout.Store {
    private final Spool spool = new Spool();

    @Override
    public void add(Observation row) {
      spool.add(row);
    }

    @Override
    public List<Observation> finish() {
      return spool.finish();
    }
  }
}
