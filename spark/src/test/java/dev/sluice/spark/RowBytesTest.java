package dev.sluice.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

final class RowBytesTest {
  private final Random random = new Random(1);

  @Test
  void givesBackEveryValueAndTheOrderOfFields() {
    for (int round = 0; round < 300; round++) {
      List<Observation> rows = rows();
      assertThat(RowBytes.decode(RowBytes.encode(rows)))
          .isEqualTo(rows)
          .hasToString(rows.toString());
    }
  }

  @Test
  void rowsShareTheirNamesAgain() {
    List<Observation> rows =
        RowBytes.decode(RowBytes.encode(List.of(Observation.of("a", 1), Observation.of("a", 2))));
    assertThat(rows.get(0).names()).isSameAs(rows.get(1).names());
  }

  @Test
  void spilledRowsComeBackInAnyOrderEvenAfterAnInterrupt() throws IOException {
    Spill spill = new Spill();
    List<List<Observation>> series = Stream.generate(this::rows).limit(30).toList();
    List<List<Observation>> kept = series.stream().map(PackedRows::of).map(spill::keep).toList();
    Thread.currentThread().interrupt();
    try {
      random.ints(100, 0, 30).forEach(i -> assertThat(kept.get(i)).isEqualTo(series.get(i)));
    } finally {
      Thread.interrupted();
    }
  }

  private List<Observation> rows() {
    return Stream.generate(() -> map(0)).limit(random.nextInt(40)).toList();
  }

  private Observation map(int depth) {
    Observation.Builder map = Observation.builder();
    for (int left = random.nextInt(5); left > 0; left--) {
      map.put(text(), value(depth + 1));
    }
    return map.build();
  }

  private Object value(int depth) {
    return switch (random.nextInt(depth > 3 ? 7 : 9)) {
      case 0 -> null;
      case 1 -> random.nextBoolean();
      case 2 -> random.nextLong();
      case 3 -> Double.longBitsToDouble(random.nextLong());
      case 4 -> List.of(-0.0, 1.0, Double.NaN, Double.NEGATIVE_INFINITY).get(random.nextInt(4));
      case 5 -> new BigInteger(100, random).negate();
      case 6 -> text();
      case 7 -> map(depth);
      default -> {
        List<Object> items = new ArrayList<>();
        for (int left = random.nextInt(4); left > 0; left--) {
          items.add(value(depth + 1));
        }
        yield items;
      }
    };
  }

  private String text() {
    StringBuilder text = new StringBuilder();
    int bound = random.nextBoolean() ? 3 : Character.MAX_VALUE + 1;
    random.ints(random.nextInt(4), 0, bound).forEach(c -> text.append((char) c));
    return text.toString();
  }
}
