package dev.sluice.host.external.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.host.config.Variables;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;

/** Drains a process's stderr in bounded memory, passes it on line by line, and keeps its end. */
public final class StderrPump {
  private static final int MAX_LINE_LENGTH = 8192;
  private static final int TAIL_LINES = 20;

  private final Consumer<String> lines;
  private final Variables variables;
  private final Deque<String> tail = new ArrayDeque<>();

  public StderrPump(Consumer<String> lines, Variables variables) {
    this.lines = lines;
    this.variables = variables;
  }

  /** Blocks until the stream ends. */
  public void drain(InputStream stderr) throws IOException {
    // Most programs write nothing, and then need no buffers.
    PushbackInputStream bytes = new PushbackInputStream(stderr);
    int first = bytes.read();
    if (first < 0) {
      return;
    }
    bytes.unread(first);
    Reader text = new InputStreamReader(bytes, UTF_8);
    char[] buffer = new char[MAX_LINE_LENGTH];
    StringBuilder line = new StringBuilder();
    for (int count = text.read(buffer); count >= 0; count = text.read(buffer)) {
      for (int i = 0; i < count; i++) {
        if (buffer[i] == '\n' || buffer[i] == '\r') {
          emit(line, line.length());
        } else {
          line.append(buffer[i]);
        }
      }
      int heldBack = variables.secrets().reach();
      if (line.length() > MAX_LINE_LENGTH + heldBack) {
        line = new StringBuilder(variables.mask(line.toString()));
        emit(line, line.length() - heldBack);
      }
    }
    emit(line, line.length());
  }

  synchronized String tail() {
    return String.join("\n", tail);
  }

  synchronized void forgetTail() {
    tail.clear();
  }

  private void emit(StringBuilder pending, int length) {
    if (length <= 0) {
      return;
    }
    String line = pending.substring(0, length);
    pending.delete(0, length);
    synchronized (this) {
      tail.add(line);
      if (tail.size() > TAIL_LINES) {
        tail.remove();
      }
    }
    lines.accept(line);
  }
}
