package dev.sluice.host.columns;

/** Floating-point numbers, with no null among them. */
public final class DoubleColumn implements Column {
  private final double[] values;

  /** Takes over the array. */
  public DoubleColumn(double[] values) {
    this.values = values;
  }

  public double at(int row) {
    return values[row];
  }

  @Override
  public Double get(int row) {
    return values[row];
  }

  @Override
  public Kind kind() {
    return Kind.NUMBERS;
  }
}
