package dev.sluice.protocol.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.protocol.Observation;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WireTest {
  private final Random random = new Random(3);

  @Test
  void linesSurviveAnyCutsInTheStream() throws IOException {
    for (int round = 0; round < 100; round++) {
      List<String> written = new ArrayList<>();
      for (int count = random.nextInt(8); count > 0; count--) {
        written.add("é\u2028x".repeat(1 + random.nextInt(1 << random.nextInt(16))));
      }
      String text =
          String.join(round % 2 == 0 ? "\n" : "\r\n \n", written) + "\n".repeat(round % 3);
      Lines lines = new Lines(trickle(text), Lines.MAX_BYTES);
      List<String> read = new ArrayList<>();
      while (lines.next()) {
        read.add(lines.text());
      }
      assertThat(read).isEqualTo(written);
    }
  }

  @Test
  void aLineOverTheLimitIsRefused() throws IOException {
    Lines lines = new Lines(trickle("x".repeat(70_000) + "\n" + "x".repeat(70_001)), 70_000);
    assertThat(lines.next()).isTrue();
    assertThatThrownBy(lines::next).isInstanceOf(Lines.TooLongException.class);
  }

  @Test
  void chunksAreBoundedByRowsAndBySize() {
    assertThat(chunkSizes(0, 0)).containsExactly(0);
    assertThat(chunkSizes(2001, 1)).containsExactly(1000, 1000, 1);
    assertThat(chunkSizes(3, 400_000)).containsExactly(2, 1);
    assertThat(chunkSizes(2, 2_000_000)).containsExactly(1, 1);
  }

  private static List<Integer> chunkSizes(int rows, int length) {
    Observation row = Observation.of("text", "x".repeat(length));
    return Messages.chunked(
            Messages.of("call"), IntStream.range(0, rows).mapToObj(i -> row).toList())
        .stream()
        .map(message -> Messages.rows(message).orElseThrow().size())
        .toList();
  }

  private InputStream trickle(String text) {
    return new ByteArrayInputStream(text.getBytes(UTF_8)) {
      @Override
      public synchronized int read(byte[] buffer, int offset, int length) {
        return super.read(
            buffer, offset, Math.min(length, 1 + random.nextInt(1 << random.nextInt(18))));
      }
    };
  }
}
