package dev.sluice.host.format.netcdf;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.host.format.netcdf.Variable.Dimension;
import dev.sluice.protocol.Observation;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads the header of a classic file: CDF-1, CDF-2 (64-bit offsets) or CDF-5 (64-bit data). */
final class ClassicHeader {
  private static final int DIMENSIONS_TAG = 10;
  private static final int VARIABLES_TAG = 11;
  private static final int ATTRIBUTES_TAG = 12;
  private static final List<DataType> TYPES =
      List.copyOf(EnumSet.range(DataType.BYTE, DataType.UINT64));
  private static final int MAX_RANK = 32;
  private static final int MAX_ITEM_BYTES = 16 << 20;

  /** A variable as it is declared, before the number of records is known for sure. */
  private record Declared(
      String name, List<Integer> dimensionIds, Attributes attributes, DataType type, long begin) {}

  private final FileBytes file;
  private final List<Dimension> dimensions = new ArrayList<>();
  private long position = 3;
  private int version;

  ClassicHeader(FileBytes file) {
    this.file = file;
  }

  Dataset read() {
    version = take(1).get();
    if (version != 1 && version != 2 && version != 5) {
      throw damaged("it has the unknown version " + version);
    }
    long records = version == 5 ? take(8).getLong() : take(4).getInt();
    for (long left = listLength(DIMENSIONS_TAG); left > 0; left--) {
      String name = name();
      long length = count();
      dimensions.add(new Dimension(name, length, length == 0));
    }
    Observation attributes = attributes("").values();
    List<Declared> declared = new ArrayList<>();
    for (long left = listLength(VARIABLES_TAG); left > 0; left--) {
      declared.add(variable());
    }
    List<Declared> recorded = declared.stream().filter(this::hasRecords).toList();
    long recordBytes = 0;
    for (Declared variable : recorded) {
      long bytes = Box.strides(shape(variable), variable.type().bytes())[0];
      // A lone record variable is the one thing that is not padded.
      recordBytes = Math.addExact(recordBytes, recorded.size() == 1 ? bytes : padded(bytes));
    }
    long length = recordCount(records, recorded, recordBytes);
    dimensions.replaceAll(d -> d.unlimited() ? new Dimension(d.name(), length, true) : d);
    Map<String, Variable> variables = new LinkedHashMap<>();
    for (Declared variable : declared) {
      variables.put(variable.name(), locate(variable, recordBytes));
    }
    return new Dataset("CDF-" + version, dimensions, attributes, variables, List.of());
  }

  /** A file that was written as a stream says -1, and leaves the count to its size. */
  private long recordCount(long stated, List<Declared> recorded, long recordBytes) {
    if (stated == -1) {
      return recorded.isEmpty()
          ? 0
          : Math.max(0, file.size() - recorded.get(0).begin()) / recordBytes;
    } else if (stated < 0 && version == 5) {
      throw damaged("its number of records is negative");
    }
    return stated < 0 ? Integer.toUnsignedLong((int) stated) : stated;
  }

  private Variable locate(Declared variable, long recordBytes) {
    long[] shape = shape(variable);
    int element = variable.type().bytes();
    long[] strides = Box.strides(shape, element);
    if (hasRecords(variable)) {
      strides[0] = recordBytes;
    }
    long end = Math.addExact(variable.begin(), element);
    for (int axis = 0; axis < shape.length; axis++) {
      end = Math.addExact(end, Math.multiplyExact(shape[axis] - 1, strides[axis]));
    }
    if (Box.whole(shape).cells() > 0 && (variable.begin() < position || end > file.size())) {
      throw new NetcdfException(
          "the file ends before all of \"%s\"; it was cut short or is damaged"
              .formatted(variable.name()));
    }
    Box.Copier bytes =
        (from, into, to, length) -> file.read(variable.begin() + from, into, to, length);
    return new Variable(
        variable.name(),
        variable.dimensionIds().stream().map(dimensions::get).toList(),
        variable.type(),
        variable.attributes(),
        Storage.dense(ByteOrder.BIG_ENDIAN, element, Box.whole(shape), strides, bytes));
  }

  private Declared variable() {
    String name = name();
    List<Integer> ids = new ArrayList<>();
    for (long left = count(); left > 0; left--) {
      long id = count();
      if (id >= dimensions.size()
          || ids.size() == MAX_RANK
          || (!ids.isEmpty() && dimensions.get((int) id).unlimited())) {
        throw damaged("\"" + name + "\" has impossible dimensions");
      }
      ids.add((int) id);
    }
    Attributes attributes = attributes(name);
    DataType type = type();
    // The stated size is redundant, and wrong for a variable of 4 GiB or more.
    position += version == 5 ? 8 : 4;
    long begin = version == 1 ? Integer.toUnsignedLong(take(4).getInt()) : take(8).getLong();
    return new Declared(name, ids, attributes, type, begin);
  }

  private Attributes attributes(String owner) {
    Map<String, DataType> types = new HashMap<>();
    Observation.Builder attributes = Observation.builder();
    for (long left = listLength(ATTRIBUTES_TAG); left > 0; left--) {
      String name = name();
      DataType type = type();
      types.put(name, type);
      byte[] bytes = takePadded(Math.multiplyExact(count(), type.bytes()));
      ByteBuffer data = ByteBuffer.wrap(bytes);
      if (type == DataType.CHAR) {
        attributes.put(name, new String(Texts.beforeZero(bytes), UTF_8));
        continue;
      }
      List<Number> values = new ArrayList<>();
      for (int i = 0; i < data.limit() / type.bytes(); i++) {
        values.add(type.exact(type.bitsAt(data, i)));
      }
      attributes.put(name, values.size() == 1 ? values.get(0) : values);
    }
    return new Attributes(owner, attributes.build(), types);
  }

  private boolean hasRecords(Declared variable) {
    return !variable.dimensionIds().isEmpty()
        && dimensions.get(variable.dimensionIds().get(0)).unlimited();
  }

  private long[] shape(Declared variable) {
    return variable.dimensionIds().stream().mapToLong(id -> dimensions.get(id).length()).toArray();
  }

  private DataType type() {
    int code = take(4).getInt();
    if (code < 1 || code > TYPES.size()) {
      throw damaged("it has the unknown type " + code);
    }
    return TYPES.get(code - 1);
  }

  private long listLength(int tag) {
    int found = take(4).getInt();
    long length = count();
    if (found != tag && (found != 0 || length != 0)) {
      throw damaged("a list is not where it should be");
    }
    return length;
  }

  private String name() {
    long length = count();
    if (length == 0) {
      throw damaged("a name is empty");
    }
    return new String(takePadded(length), UTF_8);
  }

  private long count() {
    long count = version == 5 ? take(8).getLong() : Integer.toUnsignedLong(take(4).getInt());
    if (count < 0) {
      throw damaged("a count is negative");
    }
    return count;
  }

  private byte[] takePadded(long length) {
    if (length > Math.min(MAX_ITEM_BYTES, file.size())) {
      throw damaged("a name or attribute is impossibly long");
    }
    byte[] bytes = take((int) length).array();
    position += padded(length) - length;
    return bytes;
  }

  private ByteBuffer take(int length) {
    byte[] bytes = new byte[length];
    file.read(position, bytes, 0, length);
    position += length;
    return ByteBuffer.wrap(bytes);
  }

  private static long padded(long bytes) {
    return Math.addExact(bytes, 3) & ~3L;
  }

  private static NetcdfException damaged(String sign) {
    return new NetcdfException("the header is damaged: " + sign);
  }
}
