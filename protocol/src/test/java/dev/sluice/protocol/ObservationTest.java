package dev.sluice.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ObservationTest {
  @Test
  void behavesLikeAnOrderedMap() {
    Random random = new Random(1);
    Observation.Builder builder = Observation.builder();
    for (int round = 0; round < 500; round++) {
      Map<String, Object> expected = new LinkedHashMap<>();
      for (long i = random.nextInt(60); i > 0; i--) {
        String key = "k" + random.nextInt(40);
        expected.put(key, i);
        builder.put(key, i);
      }
      String removed = "k" + random.nextInt(40);
      Observation changes = Observation.of("k" + random.nextInt(50), "x").with("new", null);
      Observation actual = builder.build().without(removed).withAll(changes);
      expected.remove(removed);
      expected.putAll(changes);
      assertThat(actual).containsExactlyEntriesOf(expected).hasSameHashCodeAs(expected);
    }
  }

  @Test
  void rowsOfOneSeriesShareTheirNames() {
    Observation.Builder builder = Observation.builder();
    Observation first = builder.put("a", 1).build().with("b", 1);
    Observation second = builder.put("a", 2).build().with("b", 2);
    assertThat(first.names()).isSameAs(second.names());
  }

  @Test
  void copiesAndWidensWhatItIsGiven() {
    List<Object> list = new ArrayList<>(List.of(1, 0.1f, Map.of("k", 2)));
    Observation row = Observation.of("list", list);
    list.clear();
    assertThat(row.get("list")).isEqualTo(List.of(1L, 0.1, Map.of("k", 2L)));
  }

  @Test
  void refusesAValueThatNoFormatCanHold() {
    assertThatThrownBy(() -> Observation.of("a", new Object())).hasMessageContaining("cannot hold");
  }

  @Test
  void aTypedGetterNamesWhatTheRowHas() {
    assertThatThrownBy(() -> Observation.of("a", 1).number("b"))
        .hasMessage("field \"b\" is missing; the row has [a]");
  }

  @Test
  void survivesSerialization() throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(Observation.of("a", List.of(1)));
    }
    Object back = new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    assertThat(((Observation) back).with("b", 2)).isEqualTo(Map.of("a", List.of(1L), "b", 2L));
  }
}
