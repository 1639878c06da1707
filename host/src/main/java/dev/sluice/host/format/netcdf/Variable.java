package dev.sluice.host.format.netcdf;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Collectors;

/** A named array. One in a group is named {@code group/name}. */
record Variable(
    String name,
    List<Dimension> dimensions,
    DataType type,
    Attributes attributes,
    Storage storage) {

  /** The most cells that are read at once, unless one chunk holds more. */
  static final int SLICE_CELLS = 1 << 18;

  static final int MAX_READ_BYTES = 1 << 29;

  record Dimension(String name, long length, boolean unlimited) {}

  long[] shape() {
    return dimensions.stream().mapToLong(Dimension::length).toArray();
  }

  /** Returns the position of a dimension, or -1. */
  int axis(String dimension) {
    return dimensions.stream().map(Dimension::name).toList().indexOf(dimension);
  }

  /** Returns an attribute's text, or the empty string. */
  String text(String attribute) {
    return attributes.text(attribute);
  }

  /** Returns a shape of whole chunks, as large as a slice may be. */
  long[] tile() {
    long[] tile = new long[dimensions.size()];
    long cells = 1;
    for (int axis = 0; axis < tile.length; axis++) {
      tile[axis] = storage.chunk().isEmpty() ? 1 : storage.chunk().get(axis);
      cells = Math.multiplyExact(cells, tile[axis]);
    }
    for (int axis = tile.length - 1; axis >= 0; axis--) {
      long needed = (dimensions.get(axis).length() - 1) / tile[axis] + 1;
      long taken = Math.max(1, Math.min(needed, SLICE_CELLS / cells));
      tile[axis] *= taken;
      cells *= taken;
    }
    return tile;
  }

  /** Returns the cells of a box as they are stored. */
  ByteBuffer read(Box box) {
    if (box.cells() > MAX_READ_BYTES / Math.max(1, storage.cellBytes())) {
      throw new UncheckedIOException(
          new IOException("\"" + name + "\" would have to be read more than 512 MiB at a time"));
    }
    int cells = (int) box.cells();
    byte[] bytes = new byte[cells * storage.cellBytes()];
    ByteBuffer data = ByteBuffer.wrap(bytes).order(storage.order());
    long fill =
        attributes.values().get("_FillValue") instanceof Number own
            ? type.bits(own)
            : type.fillBits();
    for (int i = 0; storage.sparse() && !type.isText() && i < cells; i++) {
      type.put(data, i, fill);
    }
    storage.source().read(box, bytes);
    return data;
  }

  /** Returns the dimensions of its values. The last of an array of characters runs along each. */
  List<Dimension> valueDimensions() {
    return type == DataType.CHAR && !dimensions.isEmpty()
        ? dimensions.subList(0, dimensions.size() - 1)
        : dimensions;
  }

  @Override
  public String toString() {
    return dimensions.stream()
        .map(dimension -> dimension.name() + "=" + dimension.length())
        .collect(Collectors.joining(", ", name + "(", ")"));
  }
}
