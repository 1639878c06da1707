package dev.sluice.host.format.netcdf;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Decodes a variable of characters or strings. A missing text is null. */
record Texts(Variable variable, Consumer<String> warnings) {
  /** C programs end their text with a zero, and may leave anything after it. */
  static byte[] beforeZero(byte[] bytes) {
    int length = 0;
    while (length < bytes.length && bytes[length] != 0) {
      length++;
    }
    return Arrays.copyOf(bytes, length);
  }

  List<@Nullable String> all() {
    return read(Box.whole(variable.shape()), variable.valueDimensions().size());
  }

  /** Returns a text for each cell of the box's first {@code rank} dimensions. */
  List<@Nullable String> read(Box box, int rank) {
    long count = box.first(rank).cells();
    if (count > TimeAxis.MAX_STEPS) {
      throw new NetcdfException(variable + " has more than " + TimeAxis.MAX_STEPS + " texts");
    }
    byte[] bytes = variable.read(box).array();
    int width = (int) (bytes.length / Math.max(1, count));
    Charset charset = charset();
    List<@Nullable String> texts = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      byte[] cell = Arrays.copyOfRange(bytes, i * width, (i + 1) * width);
      String text = decode(beforeZero(variable.storage().heap().apply(cell)), charset);
      texts.add(variable.type() == DataType.CHAR ? fromCharacters(text) : fromString(text, cell));
    }
    return texts;
  }

  /** Fortran pads with spaces, and the library leaves its fill value in what was not written. */
  private @Nullable String fromCharacters(String text) {
    String fill = marker("_FillValue");
    int end = text.length();
    while (end > 0
        && fill != null
        && fill.length() == 1
        && text.charAt(end - 1) == fill.charAt(0)) {
      end--;
    }
    String written = text.substring(0, end).stripTrailing();
    return (end == 0 && fill != null) || written.equals(marker("missing_value")) ? null : written;
  }

  private @Nullable String fromString(String text, byte[] cell) {
    String fill = marker("_FillValue");
    boolean neverWritten = fill != null && Arrays.equals(cell, new byte[cell.length]);
    return neverWritten || text.equals(fill) || text.equals(marker("missing_value")) ? null : text;
  }

  private @Nullable String marker(String attribute) {
    return variable.attributes().values().get(attribute) instanceof String text ? text : null;
  }

  private Charset charset() {
    String name = variable.text("_Encoding");
    try {
      return name.isEmpty() ? UTF_8 : Charset.forName(name);
    } catch (IllegalArgumentException e) {
      String label = variable.attributes().label("_Encoding");
      warnings.accept(label + " is the unknown \"" + name + "\", so UTF-8 is tried");
      return UTF_8;
    }
  }

  private String decode(byte[] bytes, Charset charset) {
    try {
      return charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      warnings.accept(
          "\"%s\" has text that is not %s, which is read as Latin-1; its _Encoding can name another"
              .formatted(variable.name(), charset));
      return new String(bytes, ISO_8859_1);
    }
  }
}
