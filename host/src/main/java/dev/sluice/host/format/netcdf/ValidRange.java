package dev.sluice.host.format.netcdf;

import dev.sluice.host.format.netcdf.Attributes.TypedNumber;
import java.util.List;
import java.util.Optional;

/** What {@code valid_range}, or else {@code valid_min} and {@code valid_max}, allow. */
final class ValidRange {
  /** In stored units, with both ends included. */
  record Limits(double least, double most) {}

  private static final Limits EVERYTHING =
      new Limits(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

  private final Attributes attributes;
  private final Scaling scaling;
  private final boolean isPair;
  private final Optional<TypedNumber> low;
  private final Optional<TypedNumber> high;

  ValidRange(Attributes attributes, Scaling scaling) {
    this.attributes = attributes;
    this.scaling = scaling;
    List<TypedNumber> pair = attributes.numbers("valid_range");
    isPair = pair.size() == 2;
    low = (isPair ? pair : attributes.numbers("valid_min")).stream().findFirst();
    high = (isPair ? pair.subList(1, 2) : attributes.numbers("valid_max")).stream().findFirst();
  }

  boolean isMalformed() {
    return !isPair && attributes.has("valid_range");
  }

  /** Classic files have no unsigned types, and mark them by a range that only those can fill. */
  boolean impliesUnsigned() {
    DataType stored = scaling.stored();
    if (stored == stored.unsigned()
        || high.isEmpty()
        || scaling.isUnpacked(high.get())
        || !low.map(end -> end.widened() >= 0).orElse(stored == DataType.BYTE)) {
      return false;
    }
    double most = high.get().widened();
    if (high.get().type() == stored) {
      // 0 to 255, when written as bytes, is 0 to -1.
      return low.isPresent() && most < 0 && scaling.scale() > 0;
    }
    double count = Math.pow(2, stored.bytes() * Byte.SIZE);
    return most >= count / 2 && most < count;
  }

  /** Returns the limits of cells that are read as {@code type}. */
  Limits limits(DataType type) {
    Limits above = low.map(end -> side(end, type, true)).orElse(EVERYTHING);
    Limits below = high.map(end -> side(end, type, false)).orElse(EVERYTHING);
    Limits both = overlap(above, below);
    if (both.least() > both.most() && scaling.scale() < 0) {
      // Packing each end of a range with a negative scale leaves the high one first.
      both = overlap(side(low.orElseThrow(), type, false), side(high.orElseThrow(), type, true));
    }
    if (both.least() > both.most()) {
      throw new NetcdfException(
          attributes.label(isPair ? "valid_range" : "valid_min")
              + " allows no value, since its low end is above the high one");
    }
    return both;
  }

  /** Returns what one end allows. One that can be read in two close ways allows both. */
  private Limits side(TypedNumber end, DataType type, boolean isLow) {
    boolean unpacked = scaling.isUnpacked(end);
    double one;
    double other;
    if (unpacked) {
      one = scaling.pack(end) - scaling.packingError(end);
      other = scaling.pack(end) + scaling.packingError(end);
    } else if (type == DataType.FLOAT
        || (!type.isReal() && end.type() == type.signed() && type == type.unsigned())) {
      one = type.fromBits(type.bits(end.value()));
      other = one;
    } else {
      one = end.widened();
      other = end.typed();
    }
    if (Double.isNaN(one)) {
      return EVERYTHING;
    }
    return isLow != (unpacked && scaling.scale() < 0)
        ? new Limits(Math.min(one, other), Double.POSITIVE_INFINITY)
        : new Limits(Double.NEGATIVE_INFINITY, Math.max(one, other));
  }

  private static Limits overlap(Limits a, Limits b) {
    return new Limits(Math.max(a.least(), b.least()), Math.min(a.most(), b.most()));
  }
}
