package dev.sluice.host.text;

import dev.sluice.protocol.codec.Scalars;
import java.math.BigInteger;

/** Arithmetic on an observation's numbers: exact on integers, and IF's doubles otherwise. */
public final class Arithmetic {
  private static final double LARGEST_EXACT = 0x1p53;

  /** Past this an integer is beyond any double, and repeated products would eat the memory. */
  private static final int MAX_EXACT_BITS = 1024;

  private Arithmetic() {}

  /** Returns a computed double as IF would print it: a whole one as an integer. */
  public static Number of(double value) {
    if (value == Math.rint(value) && Math.abs(value) <= LARGEST_EXACT) {
      return (long) value;
    }
    return value;
  }

  public static Number add(Number a, Number b) {
    if (isReal(a, b)) {
      return of(a.doubleValue() + b.doubleValue());
    }
    return areSmall(a, b) ? (Number) (a.longValue() + b.longValue()) : exact(big(a).add(big(b)));
  }

  public static Number subtract(Number a, Number b) {
    if (isReal(a, b)) {
      return of(a.doubleValue() - b.doubleValue());
    }
    return areSmall(a, b)
        ? (Number) (a.longValue() - b.longValue())
        : exact(big(a).subtract(big(b)));
  }

  public static Number multiply(Number a, Number b) {
    if (isReal(a, b)) {
      return of(a.doubleValue() * b.doubleValue());
    }
    return areSmall(a, b)
        ? (Number) (a.longValue() * b.longValue())
        : exact(big(a).multiply(big(b)));
  }

  /** Division by zero gives an infinity or NaN, which the caller should refuse. */
  public static Number divide(Number a, Number b) {
    if (!isReal(a, b) && Math.abs(a.doubleValue()) >= LARGEST_EXACT && b.doubleValue() != 0) {
      BigInteger[] quotient = big(a).divideAndRemainder(big(b));
      if (quotient[1].signum() == 0) {
        return exact(quotient[0]);
      }
    }
    return of(a.doubleValue() / b.doubleValue());
  }

  /** Gives an infinity or NaN where there is no real result, which the caller should refuse. */
  public static Number power(Number base, Number exponent) {
    double result = StrictMath.pow(base.doubleValue(), exponent.doubleValue());
    boolean pastDoubles = Double.isFinite(result) && Math.abs(result) >= LARGEST_EXACT;
    if (pastDoubles && !(base instanceof Double) && exponent instanceof Long times && times > 0) {
      return Scalars.exact(big(base).pow(times.intValue()));
    }
    return of(result);
  }

  /** The result has the sign of {@code a}. The divisor must not be zero. */
  public static Number remainder(Number a, Number b) {
    if (isReal(a, b)) {
      return of(a.doubleValue() % b.doubleValue());
    }
    return a instanceof Long x && b instanceof Long y
        ? (Number) (x % y)
        : Scalars.exact(big(a).remainder(big(b)));
  }

  public static int compare(Number a, Number b) {
    // Adding zero makes -0.0 equal to 0.0.
    return isReal(a, b)
        ? Double.compare(a.doubleValue() + 0.0, b.doubleValue() + 0.0)
        : big(a).compareTo(big(b));
  }

  private static boolean isReal(Number a, Number b) {
    return a instanceof Double || b instanceof Double;
  }

  /** Whether no sum or product of the two can overflow a long. */
  private static boolean areSmall(Number a, Number b) {
    return a instanceof Long x && b instanceof Long y && x == x.intValue() && y == y.intValue();
  }

  private static BigInteger big(Number integer) {
    return integer instanceof BigInteger big ? big : BigInteger.valueOf(integer.longValue());
  }

  private static Number exact(BigInteger value) {
    return value.bitLength() > MAX_EXACT_BITS ? (Number) value.doubleValue() : Scalars.exact(value);
  }
}
