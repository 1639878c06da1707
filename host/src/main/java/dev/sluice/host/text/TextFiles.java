package dev.sluice.host.text;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;

/** The one place where the bytes of a user's file become text. */
public final class TextFiles {
  private TextFiles() {}

  /**
   * Returns a file's text, without a byte-order mark.
   *
   * @param name the file as the user wrote it, for messages
   * @param warnings told when the encoding had to be inferred
   * @throws SluiceError if the file cannot be read, or is not text
   */
  public static String read(Path file, String name, Consumer<String> warnings) {
    try {
      byte[] bytes = Files.readAllBytes(file);
      boolean wide = bytes.length > 1 && (bytes[0] & 0xFE) == 0xFE;
      String text = (wide ? UTF_16 : UTF_8).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      return text.startsWith("\uFEFF") ? text.substring(1) : text;
    } catch (CharacterCodingException e) {
      throw new SluiceError(ErrorClass.READ_FILE, name + " is not UTF-8; save it as that");
    } catch (IOException e) {
      throw new SluiceError(ErrorClass.READ_FILE, "cannot read " + name + ": " + Excerpts.cause(e));
    }
  }
}
