package dev.sluice.host.tools;

import java.math.BigDecimal;

/**
 * How far apart two numbers may be. Either allowance is enough.
 *
 * @param relative a fraction of the larger magnitude
 */
public record Tolerance(BigDecimal relative, BigDecimal absolute) {
  boolean allows(Number left, Number right) {
    if (left.equals(right)) {
      return true;
    }
    if (!isFinite(left) || !isFinite(right)) {
      return false;
    }
    // In decimal, as they are written: 1.1 and 1.0 are 0.1 apart, and long integers stay exact.
    BigDecimal first = new BigDecimal(left.toString());
    BigDecimal second = new BigDecimal(right.toString());
    BigDecimal allowed = relative.multiply(first.abs().max(second.abs())).max(absolute);
    return first.subtract(second).abs().compareTo(allowed) <= 0;
  }

  private static boolean isFinite(Number number) {
    return !(number instanceof Double real) || Double.isFinite(real);
  }
}
