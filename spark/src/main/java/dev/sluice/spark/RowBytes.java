package dev.sluice.spark;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.protocol.Observation;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Rows to bytes and back, with every value exact. Java's serialization would track each boxed
 * number as an object. The bytes never outlive a run, so they need no version.
 */
final class RowBytes {
  private enum Tag {
    NULL,
    TRUE,
    FALSE,
    LONG,
    DOUBLE,
    BIG_INTEGER,
    TEXT,
    LIST,
    MAP
  }

  private static final Tag[] TAGS = Tag.values();

  private RowBytes() {}

  static byte[] encode(List<Observation> rows) {
    Writer writer = new Writer();
    writer.count(rows.size());
    rows.forEach(writer::map);
    return Arrays.copyOf(writer.out.array(), writer.out.position());
  }

  static List<Observation> decode(byte[] bytes) {
    Reader reader = new Reader(ByteBuffer.wrap(bytes));
    List<Observation> rows = new ArrayList<>();
    for (int left = reader.count(); left > 0; left--) {
      rows.add(reader.map(0));
    }
    return Collections.unmodifiableList(rows);
  }

  private static final class Writer {
    private static final int MAX_BYTES = Integer.MAX_VALUE - (1 << 20);

    /** A text is spelled out once, and after that is its number. */
    private final Map<String, Integer> texts = new HashMap<>();

    private ByteBuffer out = ByteBuffer.allocate(256);

    void map(Observation map) {
      count(map.size());
      for (int i = 0; i < map.size(); i++) {
        text(map.names().get(i));
        value(map.valueAt(i));
      }
    }

    /** Seven bits to a byte, the lowest first. */
    void count(int count) {
      int rest = count;
      for (; rest > 0x7F; rest >>>= 7) {
        room(1).put((byte) (rest | 0x80));
      }
      room(1).put((byte) rest);
    }

    private void value(@Nullable Object value) {
      if (value instanceof Double number) {
        tag(Tag.DOUBLE).putDouble(number);
      } else if (value instanceof Long number) {
        tag(Tag.LONG).putLong(number);
      } else if (value instanceof String text) {
        tag(Tag.TEXT);
        text(text);
      } else if (value instanceof Observation map) {
        tag(Tag.MAP);
        map(map);
      } else if (value instanceof List<?> list) {
        tag(Tag.LIST);
        count(list.size());
        list.forEach(this::value);
      } else if (value instanceof BigInteger number) {
        tag(Tag.BIG_INTEGER);
        text(number.toString());
      } else {
        tag(value == null ? Tag.NULL : (Boolean) value ? Tag.TRUE : Tag.FALSE);
      }
    }

    /** Goes by chars, since UTF-8 cannot hold half of a surrogate pair. */
    private void text(String text) {
      int next = texts.size();
      int number = texts.computeIfAbsent(text, unused -> next);
      count(number);
      if (number == next) {
        count(text.length());
        for (int i = 0; i < text.length(); i++) {
          count(text.charAt(i));
        }
      }
    }

    @SuppressWarnings("EnumOrdinal") // Both ends run the same build.
    private ByteBuffer tag(Tag tag) {
      return room(1 + Long.BYTES).put((byte) tag.ordinal());
    }

    private ByteBuffer room(int bytes) {
      if (out.remaining() < bytes) {
        if (out.capacity() == MAX_BYTES) {
          throw new SluiceError(
              ErrorClass.LIMIT, "on Spark a component's rows must fit in 2 GB; split it in two");
        }
        out = ByteBuffer.allocate((int) Math.min(2L * out.capacity(), MAX_BYTES)).put(out.flip());
      }
      return out;
    }
  }

  private static final class Reader {
    private final ByteBuffer in;
    private final List<String> texts = new ArrayList<>();

    /** One for each depth, so that rows share their names again. */
    private final List<Observation.Builder> builders = new ArrayList<>();

    Reader(ByteBuffer in) {
      this.in = in;
    }

    Observation map(int depth) {
      if (depth == builders.size()) {
        builders.add(Observation.builder());
      }
      Observation.Builder builder = builders.get(depth);
      for (int left = count(); left > 0; left--) {
        builder.put(text(), value(depth + 1));
      }
      return builder.build();
    }

    int count() {
      int count = 0;
      for (int shift = 0; ; shift += 7) {
        byte next = in.get();
        count |= (next & 0x7F) << shift;
        if (next >= 0) {
          return count;
        }
      }
    }

    private @Nullable Object value(int depth) {
      return switch (TAGS[in.get()]) {
        case NULL -> null;
        case TRUE -> true;
        case FALSE -> false;
        case LONG -> in.getLong();
        case DOUBLE -> in.getDouble();
        case BIG_INTEGER -> new BigInteger(text());
        case TEXT -> text();
        case LIST -> list(depth);
        case MAP -> map(depth);
      };
    }

    private List<@Nullable Object> list(int depth) {
      List<@Nullable Object> items = new ArrayList<>();
      for (int left = count(); left > 0; left--) {
        items.add(value(depth));
      }
      return items;
    }

    private String text() {
      int number = count();
      if (number == texts.size()) {
        char[] chars = new char[count()];
        for (int i = 0; i < chars.length; i++) {
          chars[i] = (char) count();
        }
        texts.add(new String(chars));
      }
      return texts.get(number);
    }
  }
}
