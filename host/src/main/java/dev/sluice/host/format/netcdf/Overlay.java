package dev.sluice.host.format.netcdf;

import dev.sluice.host.format.netcdf.Variable.Dimension;
import dev.sluice.host.format.netcdf.VariableQuery.Factor;
import dev.sluice.host.format.netcdf.VariableQuery.Role;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Weights or a mask, laid over a variable by the names of their dimensions. */
final class Overlay {
  private static final double GRID_TOLERANCE = 1e-4;

  private final Factor factor;
  private final Variable source;
  private final Packing packing;
  private final boolean isLongitude;

  /** For each dimension of the source, that of the variable, or -1 if one cell serves all. */
  private final int[] axes;

  private @Nullable Box loaded;
  private double[] values = {};

  Overlay(Factor factor, Variable source, Variable target) {
    this.factor = factor;
    this.source = source;
    this.packing = new Packing(source);
    String units = source.text("units").toLowerCase(Locale.ROOT);
    isLongitude =
        units.matches("degrees?_?e(?:ast)?")
            || source.name().matches("(?i)(?:nav_|x)?long?(?:itude)?");
    axes =
        source.dimensions().stream()
            .mapToInt(d -> d.length() == 1 ? -1 : target.axis(d.name()))
            .toArray();
    if (!fits(source, target)) {
      throw new NetcdfException(
          source + " cannot be laid over " + target + ": their dimensions differ");
    } else if (factor.least() > factor.most() && !isLongitude) {
      throw new NetcdfException(
          "the range of \"" + source.name() + "\" must start with its low end");
    } else if (factor.role() == Role.COSINE && units.startsWith("rad")) {
      throw new NetcdfException(
          "\"cosine\" takes degrees, but \"" + source.name() + "\" is in " + units);
    }
  }

  static boolean fits(Variable source, Variable target) {
    int rank = target.valueDimensions().size();
    return source.dimensions().stream()
        .allMatch(
            dimension -> {
              int axis = target.axis(dimension.name());
              return dimension.length() == 1
                  || (axis >= 0 && axis < rank && target.shape()[axis] == dimension.length());
            });
  }

  /** Two files may have the same sizes and yet, say, latitudes that run opposite ways. */
  void checkSameGrid(Dataset own, Dataset other, Variable target) {
    for (int i = 0; i < axes.length; i++) {
      Dimension dimension = source.dimensions().get(i);
      Optional<Variable> mine = own.coordinate(source, dimension);
      Optional<Variable> theirs =
          axes[i] < 0
              ? Optional.empty()
              : other.coordinate(target, target.dimensions().get(axes[i]));
      if (mine.isPresent() && theirs.isPresent()) {
        Box all = Box.whole(mine.get().shape());
        double[] a = new Packing(mine.get()).values(all);
        double[] b = new Packing(theirs.get()).values(all);
        for (int at = 0; at < a.length; at++) {
          if (Math.abs(a[at] - b[at]) > GRID_TOLERANCE * Math.max(1, Math.abs(a[at]))) {
            throw new NetcdfException(
                "its \"%s\" has %s where the result's has %s"
                    .formatted(dimension.name(), a[at], b[at]));
          }
        }
      }
    }
  }

  /** Returns the product of the weights of each of a box's cells. NaN leaves a cell out. */
  static double[] weights(List<Overlay> overlays, Box box) {
    double[] weights = new double[(int) box.cells()];
    Arrays.fill(weights, 1);
    overlays.forEach(overlay -> overlay.applyTo(box, weights));
    return weights;
  }

  private void applyTo(Box box, double[] weights) {
    long[] start = new long[axes.length];
    long[] count = new long[axes.length];
    Arrays.setAll(start, i -> axes[i] < 0 ? 0 : box.start(axes[i]));
    Arrays.setAll(count, i -> axes[i] < 0 ? 1 : box.count(axes[i]));
    Box needed = new Box(start, count);
    if (loaded == null || !loaded.sameAs(needed)) {
      values = packing.values(needed);
      Arrays.setAll(values, i -> weight(values[i]));
      loaded = needed;
    }
    long[] ownStrides = needed.strides(1);
    int[] strides = new int[box.rank()];
    for (int i = 0; i < axes.length; i++) {
      if (axes[i] >= 0) {
        strides[axes[i]] += (int) ownStrides[i];
      }
    }
    int[] index = new int[box.rank()];
    int at = 0;
    for (int cell = 0; cell < weights.length; cell++) {
      weights[cell] *= values[at];
      for (int axis = box.rank() - 1; axis >= 0; axis--) {
        at += strides[axis];
        if (++index[axis] < box.count(axis)) {
          break;
        }
        at -= strides[axis] * index[axis];
        index[axis] = 0;
      }
    }
  }

  private double weight(double value) {
    return switch (factor.role()) {
      case WEIGHT -> value;
      case COSINE -> Math.max(0, Math.cos(Math.toRadians(value)));
      case NOT_ZERO -> value != 0 && !Double.isNaN(value) ? 1 : Double.NaN;
      case WITHIN -> isWithin(value) ? 1 : Double.NaN;
    };
  }

  /** A range of longitudes runs eastwards, whether the file counts from -180 or from 0. */
  private boolean isWithin(double value) {
    double least = packing.rounded(factor.least());
    double most = packing.rounded(factor.most());
    if (!isLongitude || Double.isInfinite(least) || Double.isInfinite(most)) {
      return least <= value && value <= most;
    }
    double east = (value - least) % 360;
    return (east < 0 ? east + 360 : east) <= (most < least ? most + 360 : most) - least;
  }
}
