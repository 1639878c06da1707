package dev.sluice.protocol.codec;

import dev.sluice.protocol.Observation;
import java.util.AbstractList;

/**
 * Immutable rows that are kept outside memory, and read back when asked for. An observation holds
 * such a list as it is, where it copies any other.
 */
public abstract class StoredRows extends AbstractList<Observation> {
  /** For subclasses, which must not support changes. */
  protected StoredRows() {}
}
