package dev.sluice.host.format.parquet;

import dev.sluice.host.columns.Column;
import dev.sluice.host.columns.ColumnRows;
import dev.sluice.host.text.Timestamps;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.DateType;
import org.apache.parquet.format.DecimalType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.JsonType;
import org.apache.parquet.format.ListType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.MicroSeconds;
import org.apache.parquet.format.NanoSeconds;
import org.apache.parquet.format.NullType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.StringType;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.TimestampType;
import org.apache.parquet.format.Type;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.RecordConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The narrowest Parquet type that gives back every value that a field has held. It first sees them
 * all, and then describes itself and writes them. Values with no type in common are kept as JSON.
 */
final class FieldType {
  private enum Kind {
    NULL,
    BOOLEAN,
    INTEGER,
    DECIMAL,
    DOUBLE,
    DATE,
    INSTANT,
    LOCAL_TIME,
    TEXT,
    LIST,
    STRUCT,
    JSON
  }

  private static final Set<Kind> TEXTS = EnumSet.range(Kind.DATE, Kind.TEXT);
  private static final Set<Kind> NUMBERS = EnumSet.range(Kind.INTEGER, Kind.DOUBLE);
  private static final int DECIMAL_DIGITS = 38;
  private static final int DECIMAL_BYTES = 16;
  private static final long MAX_EXACT_INTEGER = 1L << 53;
  private static final long MAX_SECONDS_IN_NANOS = Long.MAX_VALUE / 1_000_000_000 - 1;

  /** A map with more keys than this is keyed by data, and would be as many columns. */
  private static final int MAX_NESTED_FIELDS = 1000;

  private static final int MAX_DEPTH = 30;

  private final int depth;
  private final Map<String, FieldType> fields = new LinkedHashMap<>();
  private @Nullable FieldType item;
  private Kind kind = Kind.NULL;
  private boolean hasInexactInteger;
  private boolean needsNanos;
  private boolean exceedsNanos;

  private FieldType(int depth) {
    this.depth = depth;
  }

  /** Returns the type of whole rows. */
  static FieldType ofRows() {
    return new FieldType(0);
  }

  void see(@Nullable Object value) {
    if (value == null || kind == Kind.JSON) {
      return;
    }
    Kind next = kindOf(value);
    if (kind == Kind.NULL || kind == next) {
      kind = next;
    } else if (TEXTS.contains(kind) && TEXTS.contains(next)) {
      kind = Kind.TEXT;
    } else if (NUMBERS.contains(kind) && NUMBERS.contains(next)) {
      kind = kind.compareTo(next) > 0 ? kind : next;
    } else {
      kind = Kind.JSON;
    }
    if (value instanceof Observation map && kind == Kind.STRUCT) {
      List<String> names = map.names();
      for (int i = 0; i < names.size(); i++) {
        fields.computeIfAbsent(names.get(i), name -> new FieldType(depth + 1)).see(map.valueAt(i));
      }
    } else if (value instanceof List<?> list && kind == Kind.LIST) {
      list.forEach(item()::see);
    }
    if ((kind == Kind.DOUBLE && hasInexactInteger)
        || (depth > 0 && fields.size() > MAX_NESTED_FIELDS)) {
      kind = Kind.JSON;
      fields.clear();
    } else if (needsNanos && exceedsNanos && TEXTS.contains(kind)) {
      kind = Kind.TEXT;
    }
  }

  /** Sees whole rows, and columns without making rows of them. */
  void seeRows(List<Observation> rows) {
    if (!(rows instanceof ColumnRows columns)) {
      rows.forEach(this::see);
      return;
    }
    for (int i = 0; i < columns.fields().size(); i++) {
      FieldType type = fields.computeIfAbsent(columns.names().get(i), name -> new FieldType(1));
      Column column = columns.columns().get(i);
      for (int row = 0; row < rows.size(); row++) {
        type.see(column.get(row));
      }
    }
  }

  /** Returns the footer's schema for these rows. */
  List<SchemaElement> schema() {
    List<SchemaElement> schema = new ArrayList<>();
    schema.add(new SchemaElement("schema").setNum_children(fields.size()));
    fields.forEach((name, type) -> type.describe(name, schema));
    return schema;
  }

  void writeFields(Observation map, RecordConsumer out) {
    int index = 0;
    for (Map.Entry<String, FieldType> field : fields.entrySet()) {
      field.getValue().writeField(field.getKey(), index++, map.get(field.getKey()), out);
    }
  }

  private Kind kindOf(Object value) {
    if (value instanceof String text) {
      return hasLoneSurrogate(text) ? Kind.JSON : kind == Kind.TEXT ? kind : kindOfText(text);
    } else if (value instanceof Long integer) {
      hasInexactInteger |= integer > MAX_EXACT_INTEGER || integer < -MAX_EXACT_INTEGER;
      return Kind.INTEGER;
    } else if (value instanceof BigInteger integer) {
      hasInexactInteger = true;
      return new BigDecimal(integer).precision() <= DECIMAL_DIGITS ? Kind.DECIMAL : Kind.JSON;
    } else if (value instanceof Double) {
      return Kind.DOUBLE;
    } else if (value instanceof Boolean) {
      return Kind.BOOLEAN;
    }
    return depth > MAX_DEPTH ? Kind.JSON : value instanceof List ? Kind.LIST : Kind.STRUCT;
  }

  /** Text is a time only if reading it back would spell it the same way. */
  private Kind kindOfText(String text) {
    try {
      if (text.length() == 10 && text.charAt(4) == '-') {
        return LocalDate.parse(text).toString().equals(text) ? Kind.DATE : Kind.TEXT;
      } else if (text.length() >= 19 && text.charAt(4) == '-' && text.charAt(10) == 'T') {
        Instant instant = Timestamps.parse(text).orElse(null);
        boolean utc = text.endsWith("Z");
        if (instant != null && LogicalTypes.timestamp(instant, utc).equals(text)) {
          needsNanos |= instant.getNano() % 1000 != 0;
          exceedsNanos |= Math.abs(instant.getEpochSecond()) > MAX_SECONDS_IN_NANOS;
          return utc ? Kind.INSTANT : Kind.LOCAL_TIME;
        }
      }
      return Kind.TEXT;
    } catch (DateTimeException e) {
      return Kind.TEXT;
    }
  }

  private void describe(String name, List<SchemaElement> schema) {
    if (kind == Kind.STRUCT && fields.isEmpty()) {
      kind = Kind.JSON; // Parquet has no empty group.
    }
    SchemaElement own = new SchemaElement(name).setRepetition_type(FieldRepetitionType.OPTIONAL);
    schema.add(own);
    switch (kind) {
      case NULL -> own.setType(Type.INT32).setLogicalType(LogicalType.UNKNOWN(new NullType()));
      case BOOLEAN -> own.setType(Type.BOOLEAN);
      case INTEGER -> own.setType(Type.INT64);
      case DOUBLE -> own.setType(Type.DOUBLE);
      case DECIMAL ->
          own.setType(Type.FIXED_LEN_BYTE_ARRAY)
              .setType_length(DECIMAL_BYTES)
              .setConverted_type(ConvertedType.DECIMAL)
              .setPrecision(DECIMAL_DIGITS)
              .setScale(0)
              .setLogicalType(LogicalType.DECIMAL(new DecimalType(0, DECIMAL_DIGITS)));
      case DATE ->
          own.setType(Type.INT32)
              .setConverted_type(ConvertedType.DATE)
              .setLogicalType(LogicalType.DATE(new DateType()));
      case INSTANT, LOCAL_TIME -> {
        TimeUnit unit =
            needsNanos ? TimeUnit.NANOS(new NanoSeconds()) : TimeUnit.MICROS(new MicroSeconds());
        own.setType(Type.INT64)
            .setConverted_type(needsNanos ? null : ConvertedType.TIMESTAMP_MICROS)
            .setLogicalType(LogicalType.TIMESTAMP(new TimestampType(kind == Kind.INSTANT, unit)));
      }
      case TEXT ->
          own.setType(Type.BYTE_ARRAY)
              .setConverted_type(ConvertedType.UTF8)
              .setLogicalType(LogicalType.STRING(new StringType()));
      case JSON ->
          own.setType(Type.BYTE_ARRAY)
              .setConverted_type(ConvertedType.JSON)
              .setLogicalType(LogicalType.JSON(new JsonType()));
      case LIST -> {
        own.setNum_children(1)
            .setConverted_type(ConvertedType.LIST)
            .setLogicalType(LogicalType.LIST(new ListType()));
        schema.add(
            new SchemaElement("list")
                .setRepetition_type(FieldRepetitionType.REPEATED)
                .setNum_children(1));
        item().describe("element", schema);
      }
      case STRUCT -> {
        own.setNum_children(fields.size());
        fields.forEach((field, type) -> type.describe(field, schema));
      }
    }
  }

  private void writeField(String name, int index, @Nullable Object value, RecordConsumer out) {
    if (value == null) {
      return;
    }
    out.startField(name, index);
    switch (kind) {
      case BOOLEAN -> out.addBoolean((Boolean) value);
      case INTEGER -> out.addLong((Long) value);
      case DOUBLE -> out.addDouble(((Number) value).doubleValue());
      case DECIMAL -> out.addBinary(decimal(new BigInteger(value.toString())));
      case DATE -> out.addInteger((int) LocalDate.parse((String) value).toEpochDay());
      case INSTANT, LOCAL_TIME ->
          out.addLong(count(Timestamps.parse((String) value).orElseThrow()));
      case TEXT -> out.addBinary(Binary.fromString((String) value));
      case JSON, NULL -> out.addBinary(Binary.fromString(Json.escapeToAscii(Json.toText(value))));
      case LIST -> writeList((List<?>) value, out);
      case STRUCT -> {
        out.startGroup();
        writeFields((Observation) value, out);
        out.endGroup();
      }
    }
    out.endField(name, index);
  }

  private void writeList(List<?> list, RecordConsumer out) {
    out.startGroup();
    if (!list.isEmpty()) {
      out.startField("list", 0);
      for (Object value : list) {
        out.startGroup();
        item().writeField("element", 0, value, out);
        out.endGroup();
      }
      out.endField("list", 0);
    }
    out.endGroup();
  }

  private FieldType item() {
    if (item == null) {
      item = new FieldType(depth + 1);
    }
    return item;
  }

  private long count(Instant instant) {
    return needsNanos
        ? instant.getEpochSecond() * 1_000_000_000 + instant.getNano()
        : instant.getEpochSecond() * 1_000_000 + instant.getNano() / 1000;
  }

  private static Binary decimal(BigInteger value) {
    byte[] digits = value.toByteArray();
    byte[] padded = new byte[DECIMAL_BYTES];
    Arrays.fill(padded, (byte) (value.signum() < 0 ? -1 : 0));
    System.arraycopy(digits, 0, padded, DECIMAL_BYTES - digits.length, digits.length);
    return Binary.fromConstantByteArray(padded);
  }

  /** UTF-8 cannot hold one. */
  private static boolean hasLoneSurrogate(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))) {
        return text.codePoints().anyMatch(point -> Character.getType(point) == Character.SURROGATE);
      }
    }
    return false;
  }
}
