package dev.sluice.host.format.rows;

/**
 * One way to store rows. An implementation has a public constructor without parameters, and a line
 * in {@link RowFormats}.
 */
public interface RowFormat {
  /** Returns a reader, which the caller closes. May block while it looks at the input. */
  RowReader reader(RowInput input);

  /**
   * Returns what spells rows to {@link RowOutput#stream}. Writes nothing yet.
   *
   * @throws SluiceError if this format cannot be written, or not there
   */
  RowEncoder encoder(RowOutput output);
}
