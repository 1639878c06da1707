package dev.sluice.host.format.netcdf;

import java.util.Arrays;
import java.util.function.Consumer;

/** A block of an array's indexes. Its cells are ordered with the last dimension fastest. */
final class Box {
  /** Copies bytes from an offset of a stored array into a box's own data. */
  interface Copier {
    void copy(long from, byte[] into, int to, int length);
  }

  private final long[] start;
  private final long[] count;

  Box(long[] start, long[] count) {
    this.start = start;
    this.count = count;
  }

  static Box whole(long[] shape) {
    return new Box(new long[shape.length], shape);
  }

  /** Returns the distance between neighbours along each dimension of a dense array. */
  static long[] strides(long[] shape, long element) {
    long[] strides = new long[shape.length];
    long stride = element;
    for (int axis = shape.length - 1; axis >= 0; axis--) {
      strides[axis] = stride;
      stride = Math.multiplyExact(stride, Math.max(1, shape[axis]));
    }
    return strides;
  }

  int rank() {
    return start.length;
  }

  long start(int axis) {
    return start[axis];
  }

  long count(int axis) {
    return count[axis];
  }

  long[] strides(long element) {
    return strides(count, element);
  }

  long cells() {
    return Arrays.stream(count).reduce(1, Math::multiplyExact);
  }

  /** Returns this box without the dimensions after its first {@code rank}. */
  Box first(int rank) {
    return new Box(Arrays.copyOf(start, rank), Arrays.copyOf(count, rank));
  }

  boolean sameAs(Box other) {
    return Arrays.equals(start, other.start) && Arrays.equals(count, other.count);
  }

  Box intersection(Box other) {
    long[] from = new long[rank()];
    long[] size = new long[rank()];
    for (int axis = 0; axis < rank(); axis++) {
      from[axis] = Math.max(start[axis], other.start[axis]);
      long end = Math.min(start[axis] + count[axis], other.start[axis] + other.count[axis]);
      size[axis] = Math.max(0, end - from[axis]);
    }
    return new Box(from, size);
  }

  /** Visits each whole tile that touches this box, in a grid that starts at the origin. */
  void forEachTile(long[] tile, Consumer<Box> action) {
    if (cells() == 0) {
      return;
    }
    long[] at = new long[rank()];
    Arrays.setAll(at, axis -> start[axis] - start[axis] % tile[axis]);
    int axis;
    do {
      action.accept(new Box(at.clone(), tile));
      for (axis = rank() - 1; axis >= 0; axis--) {
        at[axis] += tile[axis];
        if (at[axis] < start[axis] + count[axis]) {
          break;
        }
        at[axis] = start[axis] - start[axis] % tile[axis];
      }
    } while (axis >= 0);
  }

  /** Copies this box's part of {@code stored}, in runs that are as long as they can be. */
  void copyFrom(Box stored, long[] storedStrides, int element, Copier copier, byte[] into) {
    Box shared = intersection(stored);
    if (shared.cells() == 0) {
      return;
    }
    long[] ownStrides = strides(element);
    int outer = rank();
    long run = element;
    while (outer > 0 && storedStrides[outer - 1] == run && ownStrides[outer - 1] == run) {
      run *= shared.count[--outer];
    }
    long runs = shared.cells() * element / run;
    for (long number = 0; number < runs; number++) {
      long from = 0;
      long to = 0;
      long rest = number;
      for (int axis = rank() - 1; axis >= 0; axis--) {
        long index = shared.start[axis];
        if (axis < outer) {
          index += rest % shared.count[axis];
          rest /= shared.count[axis];
        }
        from =
            Math.addExact(
                from, Math.multiplyExact(index - stored.start[axis], storedStrides[axis]));
        to += (index - start[axis]) * ownStrides[axis];
      }
      copier.copy(from, into, (int) to, (int) run);
    }
  }
}
