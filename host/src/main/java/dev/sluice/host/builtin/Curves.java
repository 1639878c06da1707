package dev.sluice.host.builtin;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * Curves through two or more points, whose x values rise. Each holds between the first and last.
 */
final class Curves {
  private Curves() {}

  /** Where two points share an x, the curve steps there to the later one. */
  static DoubleUnaryOperator linear(double[] x, double[] y) {
    return at -> {
      int i = lastNotAfter(x, at);
      return at == x[i] ? y[i] : y[i] + (at - x[i]) * ((y[i + 1] - y[i]) / (x[i + 1] - x[i]));
    };
  }

  /** Lagrange's polynomial. */
  static DoubleUnaryOperator polynomial(double[] x, double[] y) {
    return at -> {
      double sum = 0;
      for (int i = 0; i < x.length; i++) {
        double weight = 1;
        for (int j = 0; j < x.length; j++) {
          weight = j == i ? weight : weight * (at - x[j]) / (x[i] - x[j]);
        }
        sum += y[i] * weight;
      }
      return sum;
    };
  }

  /** The natural cubic spline: its second derivative is zero at both ends. */
  static DoubleUnaryOperator spline(double[] x, double[] y) {
    double[] bend = secondDerivatives(x, y);
    return at -> {
      int i = Math.min(lastNotAfter(x, at), x.length - 2);
      double width = x[i + 1] - x[i];
      double right = (at - x[i]) / width;
      double left = 1 - right;
      double cubic =
          (left * left * left - left) * bend[i] + (right * right * right - right) * bend[i + 1];
      return left * y[i] + right * y[i + 1] + cubic * width * width / 6;
    };
  }

  /** Solves the tridiagonal system by elimination and back substitution. */
  private static double[] secondDerivatives(double[] x, double[] y) {
    double[] upper = new double[x.length];
    double[] bend = new double[x.length];
    for (int i = 1; i < x.length - 1; i++) {
      double before = x[i] - x[i - 1];
      double after = x[i + 1] - x[i];
      double turn = (y[i + 1] - y[i]) / after - (y[i] - y[i - 1]) / before;
      double pivot = 2 * (before + after) - before * upper[i - 1];
      upper[i] = after / pivot;
      bend[i] = (6 * turn - before * bend[i - 1]) / pivot;
    }
    for (int i = x.length - 2; i > 0; i--) {
      bend[i] -= upper[i] * bend[i + 1];
    }
    return bend;
  }

  private static int lastNotAfter(double[] x, double at) {
    // Adding zero makes -0.0 equal to 0.0.
    int found = Arrays.binarySearch(x, at + 0.0);
    int index = found >= 0 ? found : -found - 2;
    while (index + 1 < x.length && x[index + 1] == at) {
      index++;
    }
    return index;
  }
}
