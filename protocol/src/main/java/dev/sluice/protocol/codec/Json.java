package dev.sluice.protocol.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.protocol.Observation;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.StreamWriteConstraints;
import tools.jackson.core.StreamWriteFeature;
import tools.jackson.core.exc.JacksonIOException;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.core.json.JsonWriteFeature;

/**
 * JSON texts. Like Python's {@code json}, it reads and writes {@code NaN} and {@code Infinity},
 * because any stand-in would change the value.
 */
public final class Json {
  private Json() {}

  /**
   * Returns the one value in {@code text}.
   *
   * @throws SyntaxException if there is not exactly one
   */
  public static @Nullable Object read(String text) {
    return only(
        new JsonReader(
            Jackson.FACTORY.createParser(ObjectReadContext.empty(), text), new Builders()));
  }

  /** Writes one value on one line, without a line end, and flushes. */
  public static void write(@Nullable Object value, OutputStream out) throws IOException {
    write(Collections.singletonList(value), "", out);
  }

  /** Writes each value on a line of its own, and flushes. */
  public static void writeLines(List<?> values, OutputStream out) throws IOException {
    write(values, "\n", out);
  }

  /** Writes one value for people: indented, but with each item of a list on a single line. */
  public static void writeIndented(@Nullable Object value, OutputStream out) throws IOException {
    try (JsonGenerator json = Jackson.FACTORY.createGenerator(ObjectWriteContext.empty(), out)) {
      indented(value, "\n", json);
      json.writeRaw('\n');
    } catch (JacksonIOException e) {
      throw e.getCause();
    }
  }

  public static String toText(@Nullable Object value) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try {
      write(value, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toString(UTF_8);
  }

  /** Escapes all but ASCII in JSON text, so that it survives any locale. */
  public static String escapeToAscii(String json) {
    StringBuilder ascii = new StringBuilder();
    for (int i = 0; i < json.length(); i++) {
      char c = json.charAt(i);
      if (c < 0x7F) {
        ascii.append(c);
      } else {
        ascii.append("\\u").append(Integer.toHexString(0x10000 | c), 1, 5);
      }
    }
    return ascii.toString();
  }

  /** Reads one JSON text after another from bytes; their rows share names. For one thread. */
  public static final class LineReader {
    private Builders builders = new Builders();

    /**
     * Returns the one value in a range of UTF-8 bytes.
     *
     * @throws SyntaxException if there is not exactly one
     */
    public @Nullable Object read(byte[] bytes, int offset, int length) {
      try {
        return only(
            new JsonReader(
                Jackson.FACTORY.createParser(ObjectReadContext.empty(), bytes, offset, length),
                builders));
      } catch (SyntaxException e) {
        builders = new Builders(); // The old ones hold half-built rows.
        throw e;
      }
    }
  }

  static JsonReader reader(Reader text) {
    return new JsonReader(
        Jackson.FACTORY.createParser(ObjectReadContext.empty(), text), new Builders());
  }

  static boolean looksLikeJson(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > ' ') {
        return text.charAt(i) == '{' || text.charAt(i) == '[';
      }
    }
    return false;
  }

  private static @Nullable Object only(JsonReader reader) {
    try (reader) {
      Document first = reader.next();
      if (first == null) {
        throw new SyntaxException("expected a JSON value, but found nothing", 1, 1);
      }
      Document second = reader.next();
      if (second != null) {
        throw new SyntaxException("more follows the JSON value", second.line(), 1);
      }
      return first.value();
    }
  }

  private static void write(List<?> values, String ending, OutputStream out) throws IOException {
    try (JsonGenerator json = Jackson.FACTORY.createGenerator(ObjectWriteContext.empty(), out)) {
      for (Object value : values) {
        compact(value, json);
        json.writeRaw(ending);
      }
    } catch (JacksonIOException e) {
      throw e.getCause();
    }
  }

  /** Writes the outer punctuation raw, so that the generator sees a run of top-level values. */
  private static void indented(@Nullable Object value, String margin, JsonGenerator json) {
    String inner = margin + "  ";
    if (value instanceof Observation map && !map.isEmpty()) {
      for (int i = 0; i < map.size(); i++) {
        json.writeRaw((i == 0 ? "{" : ",") + inner);
        json.writeString(map.names().get(i));
        json.writeRaw(": ");
        indented(map.valueAt(i), inner, json);
      }
      json.writeRaw(margin + "}");
    } else if (value instanceof List<?> list && !list.isEmpty()) {
      String separator = "[" + inner;
      String later = "," + inner;
      for (Object item : list) {
        json.writeRaw(separator);
        separator = later;
        compact(item, json);
      }
      json.writeRaw(margin + "]");
    } else {
      compact(value, json);
    }
  }

  private static void compact(@Nullable Object value, JsonGenerator json) {
    if (value instanceof String text) {
      json.writeString(text);
    } else if (value instanceof Double number) {
      json.writeNumber(number.doubleValue());
    } else if (value instanceof Long || value instanceof Integer) {
      json.writeNumber(((Number) value).longValue());
    } else if (value instanceof Observation map) {
      json.writeStartObject();
      List<String> names = map.names();
      for (int i = 0; i < map.size(); i++) {
        json.writeName(names.get(i));
        compact(map.valueAt(i), json);
      }
      json.writeEndObject();
    } else if (value instanceof List<?> list) {
      json.writeStartArray();
      for (Object item : list) {
        compact(item, json);
      }
      json.writeEndArray();
    } else if (value instanceof Boolean flag) {
      json.writeBoolean(flag);
    } else if (value instanceof BigInteger number) {
      json.writeNumber(number);
    } else if (value == null) {
      json.writeNull();
    } else {
      throw new IllegalArgumentException("not an observation's value: " + value.getClass());
    }
  }

  /** Holds the factory, so that a run with no JSON in it never loads Jackson. */
  private static final class Jackson {
    static final JsonFactory FACTORY =
        JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .disable(JsonWriteFeature.WRITE_NAN_AS_STRINGS)
            .disable(StreamReadFeature.AUTO_CLOSE_SOURCE)
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .disable(StreamWriteFeature.AUTO_CLOSE_CONTENT)
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .rootValueSeparator("")
            .streamReadConstraints(
                StreamReadConstraints.builder()
                    .maxNestingDepth(Integer.MAX_VALUE)
                    .maxNameLength(Integer.MAX_VALUE)
                    .maxStringLength(Integer.MAX_VALUE)
                    .maxNumberLength(Scalars.MAX_NUMBER_LENGTH)
                    .build())
            .streamWriteConstraints(
                StreamWriteConstraints.builder().maxNestingDepth(Integer.MAX_VALUE).build())
            .build();
  }
}
