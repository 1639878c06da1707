package dev.sluice.host.format.netcdf;

import dev.sluice.host.format.netcdf.VariableQuery.Reduction;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reduces one variable, slice by slice, to a value for each time step or to one value. */
final class Reducer {
  private final Variable variable;
  private final VariableQuery request;
  private final Packing packing;
  private final int timeAxis;
  private final Box selection;
  private final BitSet stepsSeen = new BitSet();
  private boolean anyCellKept;

  /** {@code timeAxis} is -1 for a variable with no time. */
  Reducer(Variable variable, VariableQuery request, int timeAxis) {
    this.variable = variable;
    this.request = request;
    this.packing = new Packing(variable);
    this.timeAxis = timeAxis;
    this.selection = request.selection(variable);
  }

  /** Returns a value for each step, or one in all. It is null where every cell is missing. */
  List<@Nullable Number> reduce(List<Overlay> overlays, Consumer<String> warnings) {
    long steps = timeAxis < 0 ? 1 : selection.count(timeAxis);
    if (steps > TimeAxis.MAX_STEPS) {
      throw new NetcdfException("there are more than " + TimeAxis.MAX_STEPS + " time steps");
    } else if (selection.cells() == 0) {
      throw new NetcdfException(variable + " holds no values");
    }
    Reduction overTime = request.overTime().orElse(null);
    Reduction inStep = request.reduce().orElse(overTime == null ? Reduction.MIN : overTime);
    // One reduction of all cells is meant, which is not the mean of means if cells are missing.
    boolean pooled = inStep == overTime && request.reduce().isPresent();
    Tally[] tallies = new Tally[pooled ? 1 : (int) steps];
    Arrays.setAll(tallies, step -> new Tally(inStep));
    Tally all = new Tally(overTime == null ? inStep : overTime);
    selection.forEachTile(
        variable.tile(), tile -> add(selection.intersection(tile), overlays, tallies, all));
    packing.reportDoubts(warnings);
    if (!anyCellKept) {
      throw new NetcdfException("the mask, region or weights leave no cell of " + variable);
    } else if (request.reduce().isEmpty() && overTime != null) {
      return Collections.singletonList(result(all, all.isExtreme()));
    } else if (overTime != null && !pooled) {
      Arrays.stream(tallies)
          .filter(Tally::hasValue)
          .forEach(t -> all.add(t.value(), 1, t.source()));
      return Collections.singletonList(result(all, all.isExtreme() && tallies[0].isExtreme()));
    }
    List<@Nullable Number> values = new ArrayList<>();
    Arrays.stream(tallies).forEach(tally -> values.add(result(tally, tally.isExtreme())));
    return Collections.unmodifiableList(values);
  }

  private @Nullable Number result(Tally tally, boolean isOneCell) {
    if (!tally.hasValue()) {
      return null;
    }
    return isOneCell ? packing.exact(tally.source()) : Double.valueOf(tally.value());
  }

  private void add(Box box, List<Overlay> overlays, Tally[] tallies, Tally all) {
    ByteBuffer data = variable.read(box);
    double[] weights = Overlay.weights(overlays, box);
    boolean byStep = timeAxis >= 0 && tallies.length > 1;
    int run = byStep ? (int) box.strides(1)[timeAxis] : weights.length;
    boolean single = request.reduce().isEmpty();
    for (int from = 0; from < weights.length; from += run) {
      long step =
          byStep
              ? box.start(timeAxis) - selection.start(timeAxis) + from / run % box.count(timeAxis)
              : 0;
      Tally tally = tallies[(int) step];
      for (int cell = from; cell < from + run; cell++) {
        if (Double.isNaN(weights[cell])) {
          continue;
        }
        anyCellKept = true;
        long bits = packing.bitsAt(data, cell);
        if (single) {
          requireFirstCellOf((int) step);
        }
        if (!packing.isMissing(bits)) {
          tally.add(packing.value(bits), weights[cell], bits);
          if (single) {
            all.add(packing.value(bits), weights[cell], bits);
          }
        }
      }
    }
  }

  private void requireFirstCellOf(int step) {
    if (stepsSeen.get(step)) {
      throw new NetcdfException(
          variable
              + " has several values"
              + (timeAxis < 0 ? "" : " at a time step")
              + "; give reduce (mean, sum, min or max), or select one"
              + (timeAxis < 0 ? "; for a row at each index, give its dimension as \"time\"" : ""));
    }
    stepsSeen.set(step);
  }
}
