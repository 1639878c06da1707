package dev.sluice.host.step.join;

import static dev.sluice.host.cli.Sandbox.rows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.host.config.Wording;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.Join;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What happens with no {@code join}. */
class InferenceTest {
  private static final String METERS =
      "[{timestamp: '2025-03-02T00:00:00Z', id: c, n: 30, room: 1},"
          + " {timestamp: '2025-03-01T00:00:00Z', id: a, n: 10, room: 2},"
          + " {timestamp: '2025-03-03T00:00:00Z', id: b, n: 20, room: 3}]";
  private static final Joiner UNDECLARED =
      new Joiner(Optional.empty(), Optional.empty(), Join.INFERRED, Wording.KEYS);

  private final List<String> warnings = new ArrayList<>();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          new fields        | [{x: 1}, {x: 2}, {x: 3}] | 1 2 3
          a rewritten label | [{id: C}, {id: A}, {id: B}] | 1 2 3
          a capped number   | [{n: 25}, {n: 10}, {n: 20}] | 1 2 3
          a skipped row     | [{id: c, x: 1}, {}, {id: b, x: 1}] | 1 2 3
          a new ranking     | [{id: c, room: 3}, {id: a, room: 1}, {id: b, room: 2}] | 1 2 3
          sorted by time    | [{timestamp: 2025-03-01 00:00:00+00:00, x: 1}, {timestamp: 2025-03-02T00:00:00Z, x: 2}, {timestamp: 2025-03-03T00:00:00Z, x: 3}] | 2 1 3
          """)
  void joinsWithoutAWord(String what, String printed, String inputs) throws JoinException {
    assertThat(origins(join(METERS, printed))).isEqualTo(inputs);
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sorted by a label  | [{id: a, x: 1}, {id: b, x: 2}, {id: c, x: 3}] | join: [id]
          sorted by a number | [{n: 10, x: 1}, {n: 20, x: 2}, {n: 30, x: 3}] | join: [n]
          one lost, one doubled | [{id: a, x: 1}, {id: a, x: 2}, {id: b, x: 3}] | join: [id]
          a total for the first | [{id: a, n: 10}, {id: b, n: 20}, {id: sum, n: 31}] | join: [id]
          a total for the last  | [{id: c, n: 30}, {id: a, n: 10}, {id: sum, n: 40}] | join: none
          """)
  void stopsWithTheLineToPaste(String what, String printed, String line) {
    assertThatThrownBy(() -> join(METERS, printed))
        .isInstanceOfSatisfying(
            JoinException.class, e -> assertThat(e.hint()).contains("\"" + line + "\""));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ranks alone      | [{room: 3}, {room: 1}, {room: 2}]
          times a day on   | [{timestamp: 2025-03-03T00:00:00Z}, {timestamp: 2025-03-02T00:00:00Z}, {timestamp: 2025-03-04T00:00:00Z}]
          one label mended | [{id: c}, {id: a}, {id: z}]
          sorted, renumbered | [{id: a, room: 1}, {id: b, room: 2}, {id: c, room: 3}]
          """)
  void keepsThePlacesAndWarnsIfAComputationCouldExplainIt(String what, String printed)
      throws JoinException {
    assertThat(origins(join(METERS, printed))).isEqualTo("1 2 3");
    assertThat(warnings).singleElement().asString().contains("join: position");
  }

  @Test
  void wholeRowsAreFollowedThroughASortThatChangesAField() throws JoinException {
    Batch joined =
        join(
            "[{id: 2, n: 2, only: x}, {id: 1, n: 1}]", "[{id: 1, n: 10}, {id: 2, n: 20, only: x}]");
    assertThat(origins(joined)).isEqualTo("2 1");
    assertThat(joined.rows()).isEqualTo(rows("[{id: 1, n: 10}, {id: 2, n: 20, only: x}]"));
  }

  @Test
  void equalTimesLeaveSortedRowsInDoubt() {
    assertThatThrownBy(
            () ->
                join(
                    "[{timestamp: 2, n: 1}, {timestamp: 1, n: 2}, {timestamp: 1, n: 3}]",
                    "[{timestamp: 1, c: 3}, {timestamp: 1, c: 2}, {timestamp: 2, c: 1}]"))
        .isInstanceOf(JoinException.class);
  }

  @Test
  void aPartialFilterStandsAloneAndSaysHowToKeepTheRest() throws JoinException {
    assertThat(join(METERS, "[{id: b, x: 1}]").rows()).isEqualTo(rows("[{id: b, x: 1}]"));
    assertThat(warnings).singleElement().asString().contains("\"join: [id]\"");
  }

  @Test
  void aSummaryIsNotTheRowWhoseValueItHas() throws JoinException {
    assertThat(origins(join(METERS, "[{n: 30}]"))).isEqualTo("0");
    assertThat(warnings).isEmpty();
  }

  @Test
  void anyShuffleOfTimedRowsIsFollowed() throws JoinException {
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      List<Observation> sent = new ArrayList<>();
      for (int i = 2 + random.nextInt(8); i > 0; i--) {
        sent.add(Observation.of("timestamp", 60 * i).with("n", random.nextInt(3)).with("id", i));
      }
      List<Observation> expected = new ArrayList<>(sent);
      Collections.shuffle(expected, random);
      expected.replaceAll(row -> row.with("n", row.number("n") + 0.5));
      assertThat(join(sent, expected.stream().map(row -> row.without("id")).toList()).rows())
          .isEqualTo(expected);
    }
    assertThat(warnings).isEmpty();
  }

  private Batch join(String inputs, String printed) throws JoinException {
    return join(rows(inputs), rows(printed));
  }

  private Batch join(List<Observation> inputs, List<Observation> printed) throws JoinException {
    return UNDECLARED.join(
        inputs, Printed.of(printed, Spelling.TYPED), (topic, text) -> warnings.add(text));
  }

  /** Counted from one, with zero for none. */
  private static String origins(Batch batch) {
    return IntStream.range(0, batch.size())
        .mapToObj(row -> String.valueOf(batch.inputOf(row) + 1))
        .collect(Collectors.joining(" "));
  }
}
