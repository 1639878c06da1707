package dev.sluice.sdk;

import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** The real stdout. Its lock keeps each message whole. */
final class Stdout {
  static final OutputStream STREAM =
      new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 16);

  private static boolean greeted;

  private Stdout() {}

  static synchronized void greet(Observation hello) throws IOException {
    blankLine(); // Ends any half line that was printed before.
    send(List.of(hello));
    greeted = true;
  }

  static synchronized void send(List<Observation> messages) throws IOException {
    Json.writeLines(messages, STREAM);
  }

  static synchronized void blankLine() throws IOException {
    STREAM.write('\n');
    STREAM.flush();
  }

  /** Sends a message that needs no answer. Returns false if this is no worker. */
  static synchronized boolean remark(Observation message) {
    try {
      send(greeted ? List.of(message) : List.of());
      return greeted;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
