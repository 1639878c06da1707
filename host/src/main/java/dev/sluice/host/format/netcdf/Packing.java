package dev.sluice.host.format.netcdf;

import dev.sluice.host.format.netcdf.Attributes.TypedNumber;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Tells which of a variable's stored numbers are missing, and what the others mean. */
final class Packing {
  private final Variable variable;
  private final Scaling scaling;
  private final DataType type;
  private final ValidRange range;
  private final ValidRange.Limits limits;
  private final long[] missingBits;
  private final boolean missingIsNan;

  /** Cells that would be missing if a marker were in unpacked units, as its type suggests. */
  private final long[] doubtfulBits;

  /** The default fill value of a signed type lies in the middle of the unsigned one. */
  private final boolean fillMayBeData;

  private boolean metDoubtful;
  private boolean metDoubtfulFill;

  Packing(Variable variable) {
    this.variable = variable;
    DataType stored = variable.type();
    if (stored.isText()) {
      throw new NetcdfException("\"" + variable.name() + "\" holds text, not numbers");
    }
    Attributes attributes = variable.attributes();
    scaling = Scaling.of(variable);
    range = new ValidRange(attributes, scaling);
    type =
        switch (attributes.text("_Unsigned").toLowerCase(Locale.ROOT)) {
          case "true" -> stored.unsigned();
          case "false" -> stored.signed();
          default -> range.impliesUnsigned() ? stored.unsigned() : stored;
        };
    limits = range.limits(type);
    List<TypedNumber> markers = new ArrayList<>(attributes.numbers("_FillValue"));
    // By convention a byte has no default fill value: it has none to spare.
    boolean defaultFill = markers.isEmpty() && stored.bytes() > 1;
    fillMayBeData = defaultFill && type != stored;
    if (defaultFill) {
      markers.add(new TypedNumber(stored.exact(stored.fillBits()), stored));
    }
    markers.addAll(attributes.numbers("missing_value"));
    missingIsNan = markers.stream().anyMatch(marker -> Double.isNaN(marker.widened()));
    missingBits =
        markers.stream()
            .flatMapToLong(marker -> fits(marker) ? asStored(marker) : asUnpacked(marker))
            .distinct()
            .toArray();
    doubtfulBits = markers.stream().filter(this::fits).flatMapToLong(this::asUnpacked).toArray();
  }

  long bitsAt(ByteBuffer data, int index) {
    return type.bitsAt(data, index);
  }

  boolean isMissing(long bits) {
    if (contains(missingBits, bits)) {
      metDoubtfulFill |= fillMayBeData && bits == missingBits[0];
      return true;
    }
    double stored = type.fromBits(bits);
    if (stored < limits.least() || stored > limits.most()) {
      return true;
    }
    metDoubtful |= contains(doubtfulBits, bits);
    return missingIsNan && Double.isNaN(stored);
  }

  double value(long bits) {
    return scaling.unpack(type.fromBits(bits));
  }

  /** Returns a single value for output: integers stay exact, and floats short. */
  @Nullable Number exact(long bits) {
    if (isMissing(bits)) {
      return null;
    }
    return scaling.isIdentity() ? type.exact(bits) : Double.valueOf(value(bits));
  }

  /** Returns a box's values, with NaN where one is missing. */
  double[] values(Box box) {
    ByteBuffer data = variable.read(box);
    double[] values = new double[(int) box.cells()];
    for (int i = 0; i < values.length; i++) {
      long bits = bitsAt(data, i);
      values[i] = isMissing(bits) ? Double.NaN : value(bits);
    }
    return values;
  }

  /** Returns a number from the manifest as it would be stored, so that it can equal a float. */
  double rounded(double number) {
    return type == DataType.FLOAT && scaling.isIdentity() ? (float) number : number;
  }

  /** Tells of anything that leaves the cells read so far in doubt. */
  void reportDoubts(Consumer<String> warnings) {
    if (range.isMalformed()) {
      warnings.accept(
          variable.attributes().label("valid_range") + " is not two numbers, so it is ignored");
    }
    if (metDoubtfulFill) {
      warnings.accept(
          "cells of \"%s\" that hold %s are left out as never written; if they are data, it needs a _FillValue"
              .formatted(variable.name(), type.exact(missingBits[0])));
    }
    if (metDoubtful) {
      warnings.accept(
          "some cells of \"%s\" equal its missing_value or _FillValue once they are unpacked; they count as data, since CF compares those with the stored numbers"
              .formatted(variable.name()));
    }
  }

  /** A marker of another type must not be cut down to a number that the data may hold. */
  private boolean fits(TypedNumber marker) {
    double number = marker.widened();
    if (type == DataType.FLOAT) {
      return number == (float) number || (Float.isFinite((float) number) && (float) number != 0);
    }
    // An integer may be written signed for unsigned cells, or the other way about.
    long bits = integerBits(marker);
    return type == DataType.DOUBLE
        || type.fromBits(bits) == number
        || variable.type().fromBits(bits) == number
        || (!marker.type().isReal() && marker.type().bytes() == type.bytes());
  }

  /** A double that stands for the float 1e20 may have been made from that float, or from 1e20. */
  private LongStream asStored(TypedNumber marker) {
    if (!type.isReal()) {
      return LongStream.of(asRead(integerBits(marker)));
    }
    // Zero has two patterns of bits.
    return (marker.widened() == 0
            ? DoubleStream.of(0.0, -0.0)
            : DoubleStream.of(marker.widened(), marker.typed()))
        .mapToLong(number -> asRead(type.bits(number)));
  }

  private LongStream asUnpacked(TypedNumber marker) {
    double packed = scaling.pack(marker);
    long nearest = Math.round(packed);
    return !type.isReal()
            && scaling.isUnpacked(marker)
            && Math.abs(packed - (double) nearest) <= scaling.packingError(marker)
            && type.fromBits(nearest) == Math.rint(packed)
        ? LongStream.of(asRead(nearest))
        : LongStream.empty();
  }

  private static long integerBits(TypedNumber marker) {
    return marker.type().isReal() ? (long) marker.widened() : marker.value().longValue();
  }

  private long asRead(long bits) {
    int spare = Long.SIZE - type.bytes() * Byte.SIZE;
    return bits << spare >> spare;
  }

  private static boolean contains(long[] patterns, long bits) {
    for (long pattern : patterns) {
      if (pattern == bits) {
        return true;
      }
    }
    return false;
  }
}
