package dev.sluice.host.format.netcdf;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Picks a variable's text for each time step, or its one text. Text cannot be reduced, so the
 * settings must leave a single one.
 *
 * @param timeAxis -1 for a variable with no time
 */
record TextPicker(Variable variable, VariableQuery request, int timeAxis) {
  List<@Nullable String> pick(List<Overlay> overlays, Consumer<String> warnings) {
    Box selection = request.selection(variable);
    // Characters that run along time are one for each step.
    int rank = Math.max(variable.valueDimensions().size(), timeAxis + 1);
    Box cells = selection.first(rank);
    if (cells.cells() == 0) {
      throw new NetcdfException(variable + " holds no values");
    }
    List<@Nullable String> texts = new Texts(variable, warnings).read(selection, rank);
    double[] weights = Overlay.weights(overlays, cells);
    boolean byStep = timeAxis >= 0 && request.overTime().isEmpty();
    int steps = byStep ? (int) cells.count(timeAxis) : 1;
    int run = byStep ? (int) cells.strides(1)[timeAxis] : 1;
    List<@Nullable String> picked = new ArrayList<>(Collections.nCopies(steps, null));
    BitSet seen = new BitSet();
    for (int cell = 0; cell < weights.length; cell++) {
      int step = cell / run % steps;
      if (Double.isNaN(weights[cell])) {
        continue;
      } else if (seen.get(step)) {
        throw new NetcdfException(
            "%s has several texts%s, and text cannot be reduced; select one"
                .formatted(variable, byStep ? " at a time step" : ""));
      }
      seen.set(step);
      picked.set(step, texts.get(cell));
    }
    if (seen.isEmpty()) {
      throw new NetcdfException("the mask, region or weights leave no cell of " + variable);
    }
    return picked;
  }
}
