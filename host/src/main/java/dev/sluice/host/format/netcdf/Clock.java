package dev.sluice.host.format.netcdf;

import dev.sluice.host.format.netcdf.Variable.Dimension;
import dev.sluice.host.text.Arithmetic;
import dev.sluice.protocol.Observation;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Turns a time variable, scalar or of one dimension, into the time fields of rows. */
record Clock(Dataset dataset, Variable time, Consumer<String> warnings) {
  /** A reference time may be a bare year, but such a label need not be one. */
  private static final Pattern WHOLE_DATE = Pattern.compile("(?:-?\\d+-\\d+-\\d|\\d{8}).*");

  /** Returns each step's timestamp and duration, or else its stored time, with a warning. */
  List<Observation> steps() {
    try {
      return time.type().isText() ? fromText() : fromNumbers();
    } catch (IllegalArgumentException e) {
      warnings.accept(
          "\"%s\" gives no dates, since %s; rows have \"time\" instead"
              .formatted(time.name(), e.getMessage()));
    }
    Observation.Builder row = Observation.builder();
    if (time.type().isText()) {
      return new Texts(time, warnings)
          .all().stream().map(text -> row.put("time", text).build()).toList();
    }
    Packing packing = new Packing(time);
    Box all = Box.whole(time.shape());
    ByteBuffer data = time.read(all);
    return IntStream.range(0, (int) all.cells())
        .mapToObj(i -> row.put("time", packing.exact(packing.bitsAt(data, i))).build())
        .toList();
  }

  private List<Observation> fromText() {
    TimeUnits seconds = new TimeUnits(Calendar.PROLEPTIC_GREGORIAN, 1, 0);
    LongStream.Builder starts = LongStream.builder();
    for (String stored : new Texts(time, warnings).all()) {
      String text = stored == null ? "" : stored.strip();
      if (!WHOLE_DATE.matcher(text).matches()) {
        throw new IllegalArgumentException("\"" + text + "\" is not a date");
      }
      starts.add(
          seconds.milliseconds(ReferenceTime.seconds(text, seconds.calendar(), warnings), 0));
    }
    return rows(seconds, starts.build().toArray(), null);
  }

  private List<Observation> fromNumbers() {
    TimeUnits units = TimeUnits.parse(time.text("units"), Calendar.of(time.attributes()), warnings);
    Optional<Variable> climatology = bounds("climatology");
    Optional<Variable> bounds = climatology.or(() -> bounds("bounds"));
    if (bounds.isEmpty()) {
      return rows(units, milliseconds(time, units), null);
    }
    // CF wants bounds in the units of their coordinate, but xarray may write them in others.
    long[] edges =
        milliseconds(
            bounds.get(),
            TimeFinder.countsFromDate(bounds.get())
                ? TimeUnits.parse(bounds.get().text("units"), units.calendar(), warnings)
                : units);
    long[] starts = new long[edges.length / 2];
    long[] widths = new long[starts.length];
    for (int i = 0; i < starts.length; i++) {
      starts[i] = Math.min(edges[2 * i], edges[2 * i + 1]);
      widths[i] = Math.abs(edges[2 * i + 1] - edges[2 * i]);
    }
    if (climatology.isPresent()) {
      warnings.accept(
          "\"%s\" is a climatology: a row spans all the years or days that went into it, so rows may overlap and their durations do not add up"
              .formatted(time.name()));
    }
    // Instantaneous output has bounds of no width.
    return rows(units, starts, LongStream.of(widths).anyMatch(w -> w > 0) ? widths : null);
  }

  private Optional<Variable> bounds(String attribute) {
    String name = time.text(attribute);
    Optional<Variable> bounds = dataset.near(time, name).filter(this::hasTwoForEachStep);
    if (bounds.isEmpty() && !name.isEmpty()) {
      warnings.accept(
          "%s is ignored, since there is no variable \"%s\" with a start and an end for each step; a timestamp may be the middle of its step"
              .formatted(time.attributes().label(attribute), name));
    }
    return bounds;
  }

  private boolean hasTwoForEachStep(Variable bounds) {
    List<Dimension> dimensions = bounds.dimensions();
    int rank = time.dimensions().size();
    return dimensions.size() == rank + 1
        && dimensions.get(rank).length() == 2
        && dimensions.subList(0, rank).equals(time.dimensions());
  }

  private static long[] milliseconds(Variable variable, TimeUnits units) {
    double[] values = new Packing(variable).values(Box.whole(variable.shape()));
    long[] milliseconds = new long[values.length];
    for (int i = 0; i < values.length; i++) {
      double precision = variable.type() == DataType.FLOAT ? Math.ulp((float) values[i]) : 0;
      milliseconds[i] = units.milliseconds(values[i], precision);
    }
    return milliseconds;
  }

  /** Without bounds a step lasts until the next, and the last as long as the one before it. */
  private List<Observation> rows(TimeUnits units, long[] starts, long @Nullable [] widths) {
    boolean rising = starts.length > 1;
    for (int i = 1; i < starts.length; i++) {
      rising &= starts[i] > starts[i - 1];
    }
    if (!rising && starts.length > 1 && widths == null) {
      warnings.accept("its times do not rise from step to step, so rows have no duration");
    }
    Observation.Builder row = Observation.builder();
    List<Observation> rows = new ArrayList<>();
    boolean warned = false;
    for (int i = 0; i < starts.length; i++) {
      String timestamp = units.timestamp(starts[i]);
      row.put("timestamp", timestamp);
      int next = Math.min(i + 1, starts.length - 1);
      if (widths != null || rising) {
        long width = widths != null ? widths[i] : starts[next] - starts[next - 1];
        row.put("duration", Arithmetic.of(width / 1000.0));
      }
      rows.add(row.build());
      Calendar.Date date = units.date(starts[i]);
      if (!warned && !Calendar.PROLEPTIC_GREGORIAN.has(date)) {
        warned = true;
        warnings.accept(timestamp + " exists only in the file's calendar; plugins may refuse it");
      } else if (!warned && date.year() < 0 && !units.calendar().hasYearZero()) {
        warned = true;
        warnings.accept(
            timestamp + " is in a calendar with no year 0; ISO 8601 reads it as a year earlier");
      }
    }
    return rows;
  }
}
