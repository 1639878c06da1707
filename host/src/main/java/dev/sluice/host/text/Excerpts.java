package dev.sluice.host.text;

import dev.sluice.protocol.codec.Json;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Short forms of values, text and causes, for use inside a message. */
public final class Excerpts {
  private static final int MAX_VALUE_LENGTH = 200;

  private Excerpts() {}

  /** Describes a value, as in "expected a number, but found ...". */
  public static String of(@Nullable Object value) {
    if (value instanceof Map) {
      return "a map";
    } else if (value instanceof List) {
      return "a list";
    }
    return value == null ? "nothing" : shorten(Json.toText(value), MAX_VALUE_LENGTH);
  }

  /** Cuts {@code text} to about {@code length} characters, and marks the cut. */
  public static String shorten(String text, int length) {
    if (text.length() <= length) {
      return text;
    }
    int end = Character.isLowSurrogate(text.charAt(length)) ? length - 1 : length;
    return text.substring(0, end) + "...";
  }

  /** Returns the cause of a failed file operation, without the file's name. */
  public static String cause(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file or folder";
    } else if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    String reason = e instanceof FileSystemException file ? file.getReason() : e.getMessage();
    return reason != null ? reason : e.toString();
  }

  /** Returns "1 row" or "2 rows". */
  public static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }
}
