package dev.sluice.host.builtin;

import static dev.sluice.host.cli.Sandbox.rows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.sluice.host.cli.Sandbox.Ran;
import dev.sluice.protocol.Observation;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import org.junit.jupiter.api.Test;

class SeriesBuiltinsTest extends OneStep {
  private static final String METHODS =
      """
      parameter-metadata: {inputs: {
        sum: {aggregation-method: sum}, avg: {aggregation-method: avg},
        min: {aggregation-method: min}, max: {aggregation-method: max},
        none: {aggregation-method: none}}}\
      """
          .replace('\n', ' ');
  private static final String TEN_SECONDS =
      "{start-time: 0, end-time: 10, interval: 5, allow-padding: true}";
  private static final String MOCK =
      "timestamp-from: 2024-01-01T00:00, timestamp-to: 2024-01-01T00:10, ";

  @Test
  void weighsByOverlapAndPadsWithZeros() {
    String inputs =
        """
        [{timestamp: 4, duration: 4, sum: 8, avg: 10, min: 7, max: 7, none: 1, name: b},
         {timestamp: 1, duration: 3, sum: 3, avg: 50, min: 9, max: 9, none: 1, name: a}]\
        """;
    assertThat(sync("config: " + TEN_SECONDS, inputs.replace('\n', ' ')).outputs("leaf"))
        .isEqualTo(
            rows(
                """
                - {timestamp: '1970-01-01T00:00:00.000Z', duration: 5, sum: 5, avg: 32, min: 7,
                   max: 9, none: null, name: b}
                - {timestamp: '1970-01-01T00:00:05.000Z', duration: 5, sum: 6, avg: 6, min: 7,
                   max: 7, none: null, name: b}
                """));
  }

  @Test
  void agreesWithCountingEverySecond() {
    Random random = new Random(1);
    for (int round = 0; round < 20; round++) {
      double[] perSecond = new double[210];
      StringJoiner inputs = new StringJoiner(", ", "[", "]");
      for (int at = random.nextInt(20); at < 170; at += random.nextInt(2) * random.nextInt(9)) {
        int duration = 1 + random.nextInt(30);
        int rate = random.nextInt(100);
        inputs.add(
            "{timestamp: %d, duration: %d, sum: %d, avg: %d}"
                .formatted(at, duration, rate * duration, rate));
        for (int end = at + duration; at < end; at++) {
          perSecond[at] = rate;
        }
      }
      int interval = List.of(1, 4, 25, 200).get(round % 4);
      String config = "config: {start-time: 10, end-time: 210, allow-padding: true, interval: %d}";
      List<Observation> outputs =
          sync(config.formatted(interval), inputs.toString()).outputs("leaf");
      assertThat(outputs).hasSize(200 / interval);
      for (int i = 0; i < outputs.size(); i++) {
        double sum = 0;
        for (int second = 0; second < interval; second++) {
          sum += perSecond[10 + i * interval + second];
        }
        assertThat(outputs.get(i).number("sum")).isCloseTo(sum, within(1e-9));
        assertThat(outputs.get(i).number("avg")).isCloseTo(sum / interval, within(1e-9));
      }
    }
  }

  @Test
  void costFollowsRowsAndNotSeconds() {
    String config = "config: {start-time: 0, end-time: 2e10, interval: 1e10, allow-padding: false}";
    assertThat(sync(config, "[{timestamp: 0, duration: 2e10, avg: 0.1, sum: 3}]").outputs("leaf"))
        .hasSize(2)
        .allSatisfy(row -> assertThat(row).containsEntry("avg", 0.1).containsEntry("sum", 1.5));
  }

  @Test
  void keepsTheSampleAtTheEndTimeAsIfDoes() {
    String longer = "[{timestamp: 0, duration: 20, sum: 20}]";
    assertThat(column(sync("config: " + TEN_SECONDS, longer).outputs("leaf"), "sum"))
        .containsExactly(5L, 5L, 1L);
    String shorter = "[{timestamp: 0, duration: 5, sum: 5}]";
    assertThat(column(sync("global-config: " + TEN_SECONDS, shorter).outputs("leaf"), "duration"))
        .containsExactly(5L, 5L, 1L);
  }

  @Test
  void warnsOnceOfANumberWithNoMethod() {
    assertThat(sync("config: " + TEN_SECONDS, "[{timestamp: 0, duration: 10, kwh: 4}]").stderr())
        .containsOnlyOnce("\"kwh\" has no aggregation method");
  }

  @Test
  void refusesWhatItCannotSync() {
    String strict = "start-time: 0, end-time: 10, interval: 5, allow-padding: false";
    assertThat(failure(1, "TimeSync", strict, "[{timestamp: 1, duration: 9}]"))
        .contains("InvalidPaddingError");
    assertThat(
            failure(
                1,
                "TimeSync",
                strict,
                "[{timestamp: 0, duration: 6}, {timestamp: 5, duration: 5}]"))
        .contains("InvalidInputError", "row 2 starts at 1970-01-01T00:00:05");
    assertThat(failure(1, "TimeSync", strict, "[{timestamp: soon, duration: 10}]"))
        .contains("ISO 8601");
  }

  @Test
  void refusesTooManyRowsAtValidation() {
    String config = "start-time: 0, end-time: 1e9, interval: 1, allow-padding: true";
    assertThat(failure(2, "TimeSync", config, "[]")).contains("LimitError", "1000000000 rows");
    assertThat(failure(2, "MockObservations", MOCK + "duration: 0.00001", "[]"))
        .contains("LimitError");
  }

  @Test
  void mocksASeriesForEachComponent() {
    String config =
        MOCK + "duration: 400, components: [{n: a}, {n: b}], generators: {common: {r: uk}}";
    assertThat(outputs("MockObservations", config, "[]"))
        .isEqualTo(
            rows(
                """
                - {timestamp: '2024-01-01T00:00:00.000Z', duration: 400, n: a, r: uk}
                - {timestamp: '2024-01-01T00:06:40.000Z', duration: 400, n: a, r: uk}
                - {timestamp: '2024-01-01T00:00:00.000Z', duration: 400, n: b, r: uk}
                - {timestamp: '2024-01-01T00:06:40.000Z', duration: 400, n: b, r: uk}
                """));
  }

  @Test
  void aSeedRepeatsTheDraws() {
    String config = MOCK + "duration: 6, generators: {randint: {u: {min: 0, max: 3}}}, seed: ";
    List<Observation> first = outputs("MockObservations", config + 1, "[]");
    assertThat(column(first, "u")).containsOnly(0L, 1L, 2L);
    assertThat(first)
        .isEqualTo(outputs("MockObservations", config + 1, "[]"))
        .isNotEqualTo(outputs("MockObservations", config + 2, "[]"));
  }

  private Ran sync(String config, String inputs) {
    return run("TimeSync", config + ", " + METHODS, inputs).succeeded();
  }
}
