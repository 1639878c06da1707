package dev.sluice.protocol;

import java.util.Locale;

/** How rows are spelled on a plugin's stdin and stdout. */
public enum Format {
  /** A block-style YAML list. */
  YAML,
  /** A JSON array of objects. */
  JSON,
  /** One JSON object on each line. */
  JSONL,
  /** A header, then one comma-separated line for each row. */
  CSV;

  /** Returns the name that a manifest uses, which is also the usual file extension. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
