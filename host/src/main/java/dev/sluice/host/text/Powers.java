package dev.sluice.host.text;

import dev.sluice.protocol.codec.Scalars;
import java.math.BigInteger;

/** Powers and remainders, exact on integers as the rest of {@link Arithmetic} is. */
public final class Powers {
  private Powers() {}

  /** Gives an infinity or NaN where there is no real result, which the caller should refuse. */
  public static Number power(Number base, Number exponent) {
    double result = StrictMath.pow(base.doubleValue(), exponent.doubleValue());
    boolean pastDoubles = Double.isFinite(result) && Math.abs(result) >= 0x1p53;
    if (pastDoubles && !(base instanceof Double) && exponent instanceof Long times && times > 0) {
      return Scalars.exact(new BigInteger(base.toString()).pow(times.intValue()));
    }
    return Arithmetic.of(result);
  }

  /** The result has the sign of {@code dividend}. The divisor must not be zero. */
  public static Number remainder(Number dividend, Number divisor) {
    if (dividend instanceof Double || divisor instanceof Double) {
      return Arithmetic.of(dividend.doubleValue() % divisor.doubleValue());
    }
    if (dividend instanceof Long a && divisor instanceof Long b) {
      return a % b;
    }
    return Scalars.exact(
        new BigInteger(dividend.toString()).remainder(new BigInteger(divisor.toString())));
  }
}
