package dev.sluice.host.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** Text files that travel in Sluice's jars. */
public final class Resources {
  private Resources() {}

  /** Returns the file of that name beside a class. */
  public static String text(Class<?> beside, String name) {
    try (InputStream in = beside.getResourceAsStream(name)) {
      if (in == null) {
        throw new SluiceError(ErrorClass.INTERNAL, name + " is not on the class path");
      }
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
