package dev.sluice.host.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class QuantitiesAndNamesTest {
  @ParameterizedTest
  @CsvSource({"30, PT30S", "1.5s, PT1.5S", "500 ms, PT0.5S", "1h30m, PT90M", "2D, PT48H"})
  void readsDurations(String text, Duration expected) {
    assertThat(Quantities.duration(text)).contains(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "0", "-1s", "soon", "1h30", "5 parsecs", "999999999999d"})
  void refusesWhatIsNoDuration(String text) {
    assertThat(Quantities.duration(text)).isEmpty();
  }

  @Test
  void readsBackWhatItDescribes() {
    Random random = new Random(1);
    for (int i = 0; i < 1000; i++) {
      long amount = (1 + random.nextInt(5000)) * List.of(1L, 1000L, 1024L, 3_600_000L).get(i % 4);
      Duration duration = Duration.ofMillis(amount);
      assertThat(Quantities.duration(Quantities.describe(duration))).contains(duration);
      assertThat(Quantities.bytes(Quantities.describeBytes(amount).replace(" bytes", "")))
          .contains(amount);
    }
  }

  @Test
  void suggestsANearNameOrListsThemAll() {
    assertThat(Names.hint("Frist", List.of("second", "first")))
        .isEqualTo("; did you mean \"first\"?");
    assertThat(Names.hint("x", List.of("a", "b"))).isEqualTo("; known: a, b");
  }

  @Test
  void integersStayExactPastALong() {
    assertThat(Arithmetic.add(Long.MAX_VALUE, 1L)).isEqualTo(BigInteger.TWO.pow(63));
    assertThat(Arithmetic.divide(9_007_199_254_740_993L, 1L)).isEqualTo(9_007_199_254_740_993L);
    assertThat(Arithmetic.multiply(0.5, 4L)).isEqualTo(2L);
  }
}
