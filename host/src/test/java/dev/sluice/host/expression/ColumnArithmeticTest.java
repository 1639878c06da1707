package dev.sluice.host.expression;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.columns.Column;
import dev.sluice.host.columns.ColumnRows;
import dev.sluice.host.columns.ValueColumn;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

final class ColumnArithmeticTest {
  private static final List<Object> VALUES =
      List.of(
          0L,
          1L,
          -7L,
          3L,
          94_906_267L,
          (1L << 53) - 1,
          (1L << 53) + 1,
          0.1,
          2.0,
          -0.0,
          1e-300,
          1e300,
          "5",
          true);

  private final Random random = new Random(1);

  @Test
  void whatItAcceptsIsWhatEachRowGives() {
    int accepted = 0;
    for (int round = 0; round < 5000; round++) {
      Expression expression = Expression.parse(term(3));
      ColumnRows rows = new ColumnRows(List.of("a", "b"), List.of(column(), column()), 2);

      Column column = expression.evaluateAll(rows);

      for (int row = 0; column != null && row < rows.size(); row++, accepted++) {
        assertThat(column.get(row))
            .as("%s of %s", expression, rows.get(row))
            .isEqualTo(expression.evaluate(rows.get(row)));
      }
    }
    assertThat(accepted).isGreaterThan(1000);
  }

  private String term(int depth) {
    if (depth == 0 || random.nextInt(4) == 0) {
      return List.of("a", "b", "-a", "2", "0.5").get(random.nextInt(5));
    }
    return "("
        + term(depth - 1)
        + " "
        + "++--**//%".charAt(random.nextInt(9))
        + " "
        + term(depth - 1)
        + ")";
  }

  private Column column() {
    return ValueColumn.packed(random.ints(2, 0, VALUES.size()).mapToObj(VALUES::get).toArray());
  }
}
