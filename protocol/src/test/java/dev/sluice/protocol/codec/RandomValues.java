package dev.sluice.protocol.codec;

import dev.sluice.protocol.Observation;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Seeded values that lean towards what codecs get wrong. */
final class RandomValues {
  private static final List<String> PIECES =
      List.of(
          "a",
          "cpu/energy",
          " ",
          ":",
          ": ",
          " #",
          "-",
          "- ",
          "'",
          "\"",
          "\\",
          "\\L",
          "\\P",
          "\n",
          "\r\n",
          "\t",
          ",",
          "[",
          "]",
          "{",
          "}",
          "&",
          "*",
          "!",
          "|",
          ">",
          "%",
          "@",
          "`",
          "?",
          "<<",
          "=",
          "~",
          "NO",
          "y",
          "On",
          "null",
          "True",
          "010",
          "0o7",
          "0x1F",
          "1e3",
          "1_000",
          ".5",
          ".inf",
          "12:30:00",
          "2024-01-01",
          "---",
          "...",
          "ü",
          "東",
          "🌍",
          "\u0085",
          "\u00A0",
          "\u2028",
          "\u2029",
          "\uFEFF",
          "\u0000",
          "\u007F",
          "$");

  private final Random random;

  RandomValues(long seed) {
    this.random = new Random(seed);
  }

  String text() {
    StringBuilder text = new StringBuilder();
    for (int count = random.nextInt(4); count > 0; count--) {
      text.append(PIECES.get(random.nextInt(PIECES.size())));
    }
    return text.toString();
  }

  Object value(int depth) {
    return switch (random.nextInt(depth > 0 ? 11 : 9)) {
      case 0 -> null;
      case 1 -> random.nextBoolean();
      case 2 -> random.nextLong() >> random.nextInt(64);
      case 3 -> new BigInteger(100, random).setBit(70);
      case 4 -> finite();
      case 5 -> random.nextInt(2000) * Math.pow(10, random.nextInt(50) - 25);
      case 9 -> row(depth - 1);
      case 10 -> list(depth - 1);
      default -> text();
    };
  }

  Observation row(int depth) {
    Observation.Builder row = Observation.builder();
    for (int count = random.nextInt(5); count > 0; count--) {
      row.put(random.nextBoolean() ? "k" + count : text(), value(depth));
    }
    return row.build();
  }

  List<Observation> rows(int depth) {
    List<Observation> rows = new ArrayList<>();
    for (int count = 1 + random.nextInt(4); count > 0; count--) {
      rows.add(row(depth).with("id", count));
    }
    return rows;
  }

  private List<Object> list(int depth) {
    List<Object> items = new ArrayList<>();
    for (int count = random.nextInt(4); count > 0; count--) {
      items.add(value(depth));
    }
    return items;
  }

  private double finite() {
    double value = Double.longBitsToDouble(random.nextLong());
    return Double.isFinite(value) ? value : -0.0;
  }
}
