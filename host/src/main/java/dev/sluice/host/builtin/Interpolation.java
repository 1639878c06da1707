package dev.sluice.host.builtin;

import dev.sluice.ErrorClass;
import dev.sluice.host.config.Section;
import dev.sluice.host.step.Step;
import dev.sluice.host.text.Arithmetic;
import dev.sluice.host.text.Excerpts;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Reads a field's value off a curve through given points. */
final class Interpolation {
  private enum Method {
    LINEAR,
    SPLINE,
    POLYNOMIAL
  }

  private record Curve(double from, double to, DoubleUnaryOperator shape) {
    static final Curve BROKEN = new Curve(0, 0, at -> 0);
  }

  private Interpolation() {}

  static Builtin builtin() {
    return Builtin.of(
        "Interpolation",
        "Reads a value off a curve through given points.",
        List.of("method", "x", "y", "input-parameter", "output-parameter"),
        Interpolation::create);
  }

  private static Step create(Section settings) {
    Curve curve = curve(settings);
    Operands operands = new Operands(settings);
    Operands.Operand input = operands.field("input-parameter");
    String field = String.valueOf(settings.value("input-parameter"));
    Operands.Output output = operands.output("output-parameter");
    operands.usingNumbers(List.of("duration"));
    return operands.step(
        row -> {
          Fields.value(row, "timestamp", ErrorClass.INPUT_VALIDATION);
          Fields.number(row, "duration");
          if ("off".equals(row.get(field))) {
            return output.set(row.with(field, 0L), 0L);
          }
          Number value = input.of(row);
          double at = value.doubleValue();
          if (at < curve.from() || at > curve.to()) {
            String range = Arithmetic.of(curve.from()) + " to " + Arithmetic.of(curve.to());
            throw Fields.wrong(field, "within the range of \"x\", " + range, value);
          }
          return output.set(row, Arithmetic.of(curve.shape().applyAsDouble(at)));
        });
  }

  private static Curve curve(Section settings) {
    Method method = settings.choice("method", Method.class).orElse(Method.LINEAR);
    double[] writtenX = points(settings, "x");
    double[] writtenY = points(settings, "y");
    if (writtenX.length == 0 || writtenY.length == 0) {
      return Curve.BROKEN;
    } else if (writtenX.length != writtenY.length) {
      settings.error(
          "y", "\"x\" has " + writtenX.length + " values, but \"y\" has " + writtenY.length);
      return Curve.BROKEN;
    }
    // IF sorts each list on its own, which turns a falling curve into a rising one.
    List<Integer> order =
        IntStream.range(0, writtenX.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> writtenX[i]))
            .toList();
    double[] x = order.stream().mapToDouble(i -> writtenX[i]).toArray();
    double[] y = order.stream().mapToDouble(i -> writtenY[i]).toArray();
    if (method != Method.LINEAR && Arrays.stream(x).distinct().count() < x.length) {
      settings.error("x", "\"x\" has a value twice, which only the linear method allows");
    }
    return new Curve(
        x[0],
        x[x.length - 1],
        switch (method) {
          case LINEAR -> Curves.linear(x, y);
          case SPLINE -> Curves.spline(x, y);
          case POLYNOMIAL -> Curves.polynomial(x, y);
        });
  }

  /** Returns no points after a mistake. */
  private static double[] points(Section settings, String key) {
    settings.require(key);
    List<?> list = settings.list(key);
    if (settings.value(key) instanceof List && list.size() < 2) {
      settings.error(key, "\"" + key + "\" must have at least two values");
      return new double[0];
    }
    double[] points = new double[list.size()];
    for (int i = 0; i < points.length; i++) {
      points[i] = list.get(i) instanceof Number number ? number.doubleValue() + 0.0 : Double.NaN;
      if (!Double.isFinite(points[i])) {
        settings.error(
            key, "\"" + key + "\" must hold numbers, but has " + Excerpts.of(list.get(i)));
        return new double[0];
      }
    }
    return points;
  }
}
