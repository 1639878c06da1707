package dev.sluice.protocol.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Whole YAML documents. A JSON document is read as JSON. */
public final class Yaml {
  private Yaml() {}

  /**
   * Returns the value of the one document in {@code text}, or null if there is none.
   *
   * @throws SyntaxException if the text is not one document
   */
  public static @Nullable Object read(String text) {
    if (!Json.looksLikeJson(text)) {
      Optional<Document> quick = QuickYaml.read(text);
      return quick.isPresent() ? quick.get().value() : readYaml(text);
    }
    try {
      return Json.read(text);
    } catch (SyntaxException asJson) {
      try {
        return readYaml(text);
      } catch (SyntaxException asYaml) {
        // The reader that got further had the right idea of the format.
        throw asYaml.line() > asJson.line() ? asYaml : asJson;
      }
    }
  }

  /** Writes one block-style document, and flushes. */
  public static void write(@Nullable Object value, OutputStream out) throws IOException {
    new YamlWriter(out).document(value);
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

  static @Nullable Object readYaml(String text) {
    YamlReader reader = new YamlReader(new StringReader(text));
    Document first;
    Document second;
    try {
      first = reader.next();
      second = first == null ? null : reader.next();
    } catch (SyntaxException e) {
      throw e.in(text, 1);
    }
    if (second != null) {
      throw new SyntaxException("a second document starts here; remove its ---", second.line(), 1);
    }
    return first == null ? null : first.value();
  }
}
