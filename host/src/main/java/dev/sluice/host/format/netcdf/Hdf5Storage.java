package dev.sluice.host.format.netcdf;

import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.exceptions.HdfException;
import io.jhdf.object.datatype.OrderedDataType;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads slices of an HDF5 array.
 *
 * <p>jHDF finds and decompresses the chunks, but its own slices are not used: they give zeros for a
 * chunk that was never written, where NetCDF means the fill value.
 */
final class Hdf5Storage {
  private Hdf5Storage() {}

  static Storage of(io.jhdf.api.Dataset array, FileBytes file, long base) {
    ByteOrder order =
        array.getDataType() instanceof OrderedDataType ordered
            ? ordered.getByteOrder()
            : ByteOrder.BIG_ENDIAN;
    long[] shape = array.getDimensionsAsLong();
    Box stored = Box.whole(shape);
    int element = array.getDataType().getSize();
    if (array instanceof ChunkedDataset chunked) {
      long[] chunk = Arrays.stream(chunked.getChunkDimensions()).asLongStream().toArray();
      if (chunk.length != shape.length || Arrays.stream(chunk).anyMatch(length -> length < 1)) {
        throw new NetcdfException(array.getPath() + " has impossible chunks");
      }
      Storage.Source source =
          (box, into) ->
              box.intersection(stored)
                  .forEachTile(chunk, tile -> copyChunk(chunked, tile, stored, element, box, into));
      return new Storage(order, element, Arrays.stream(chunk).boxed().toList(), true, source);
    } else if (array.isEmpty()) {
      return new Storage(order, element, List.of(), true, (box, into) -> {});
    }
    long[] strides = stored.strides(element);
    if (array instanceof ContiguousDataset flat) {
      long start = base + flat.getDataAddress();
      Box.Copier bytes = (from, into, to, length) -> file.read(start + from, into, to, length);
      return Storage.dense(order, element, stored, strides, bytes);
    }
    ByteBuffer compact = ((DatasetBase) array).getDataBuffer().slice();
    if (compact.remaining() < stored.cells() * element) {
      throw new NetcdfException(array.getPath() + " has too few bytes");
    }
    Box.Copier bytes = (from, into, to, length) -> compact.get((int) from, into, to, length);
    return Storage.dense(order, element, stored, strides, bytes);
  }

  private static void copyChunk(
      ChunkedDataset array, Box chunk, Box stored, int element, Box box, byte[] into) {
    byte[] bytes = Hdf5Reader.guarded(() -> decompressed(array, chunk));
    if (bytes == null) {
      return;
    } else if (bytes.length < chunk.cells() * element) {
      throw new NetcdfException("a chunk of " + array.getPath() + " has too few bytes");
    }
    Box.Copier copier =
        (from, own, to, length) -> System.arraycopy(bytes, (int) from, own, to, length);
    box.copyFrom(chunk.intersection(stored), chunk.strides(element), element, copier, into);
  }

  /** Returns null for a chunk that was never written, of which jHDF tells only by its message. */
  private static byte @Nullable [] decompressed(ChunkedDataset array, Box chunk) {
    int[] offset = new int[chunk.rank()];
    Arrays.setAll(offset, axis -> Math.toIntExact(chunk.start(axis)));
    try {
      return array.getDecompressedChunk(offset);
    } catch (HdfException e) {
      if (String.valueOf(e.getMessage()).startsWith("No chunk with offset")) {
        return null;
      }
      throw e;
    }
  }
}
