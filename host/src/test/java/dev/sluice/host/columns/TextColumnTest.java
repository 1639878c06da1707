package dev.sluice.host.columns;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.columns.TextColumn.Typing;
import java.util.Random;
import org.junit.jupiter.api.Test;

class TextColumnTest {
  private static TextColumn column(char decimal, String cell) {
    byte[] bytes = cell.getBytes(UTF_8);
    return new Typing(decimal, Typing.AS_TEXT, null, Column.Kind.ANY)
        .over(bytes, new int[] {0}, new int[] {bytes.length});
  }

  @Test
  void anUnboxedNumberIsTheBoxedOne() {
    Random random = new Random(14);
    int numbers = 0;
    for (int i = 0; i < 20_000; i++) {
      StringBuilder cell = new StringBuilder();
      random.ints(random.nextInt(7), 0, 10).forEach(at -> cell.append("00159.,.-e".charAt(at)));
      TextColumn column = column(".,\0".charAt(i % 3), cell.toString());

      Double boxed = column.get(0) instanceof Number number ? number.doubleValue() : Double.NaN;

      assertThat(boxed).as("%s", cell).isEqualTo(Double.valueOf(column.doubleAt(0)));
      numbers += boxed.isNaN() ? 0 : 1;
    }
    assertThat(numbers).isGreaterThan(100);
  }

  @Test
  void aWholeNumberIsNoFloat() {
    assertThat(column('.', "12").get(0)).isEqualTo(12L);
    assertThat(column('.', "-12.0").get(0)).isEqualTo(-12.0);
  }
}
