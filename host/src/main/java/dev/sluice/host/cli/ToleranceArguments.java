package dev.sluice.host.cli;

import dev.sluice.host.tools.Tolerance;
import dev.sluice.protocol.codec.Scalars;
import java.math.BigDecimal;
import picocli.CommandLine.Option;

/** The arguments of every verb that compares numbers. */
final class ToleranceArguments {
  @Option(
      names = "--tolerance",
      paramLabel = "FRACTION",
      description = "Let numbers differ by this part of the larger, as in 1e-9 or 0.5%%.")
  private String relative = "0";

  @Option(
      names = "--absolute-tolerance",
      paramLabel = "AMOUNT",
      description = "Let numbers differ by this much, which suits those near zero.")
  private String absolute = "0";

  Tolerance tolerance() {
    return new Tolerance(
        relative.endsWith("%")
            ? amount("--tolerance", relative.substring(0, relative.length() - 1)).movePointLeft(2)
            : amount("--tolerance", relative),
        amount("--absolute-tolerance", absolute));
  }

  private static BigDecimal amount(String flag, String text) {
    Number number = Scalars.decimal(text);
    if (number == null || number.doubleValue() < 0 || !Double.isFinite(number.doubleValue())) {
      throw Usage.error(
          flag + " must be a number, 0 or more, such as 1e-9, but is \"" + text + "\"");
    }
    return new BigDecimal(number.toString());
  }
}
