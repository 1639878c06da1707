package dev.sluice.host.format.netcdf;

import java.nio.ByteOrder;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * How one variable's bytes are kept.
 *
 * @param chunk the shape that is cheapest to read at once; empty if any will do
 * @param sparse whether cells may never have been stored, and so keep their fill value
 * @param heap gives the bytes of a string from those of its cell, which may only point to them
 */
record Storage(
    ByteOrder order,
    int cellBytes,
    List<Long> chunk,
    boolean sparse,
    Source source,
    UnaryOperator<byte[]> heap) {
  Storage(ByteOrder order, int cellBytes, List<Long> chunk, boolean sparse, Source source) {
    this(order, cellBytes, chunk, sparse, source, UnaryOperator.identity());
  }

  /** Cells that lie at fixed distances from one another, with none left out. */
  static Storage dense(
      ByteOrder order, int cellBytes, Box stored, long[] strides, Box.Copier bytes) {
    Source source = (box, into) -> box.copyFrom(stored, strides, cellBytes, bytes, into);
    return new Storage(order, cellBytes, List.of(), false, source);
  }

  Storage withHeap(UnaryOperator<byte[]> other) {
    return new Storage(order, cellBytes, chunk, sparse, source, other);
  }

  /** Copies the stored cells of a box into that box's own array. */
  interface Source {
    void read(Box box, byte[] into);
  }
}
