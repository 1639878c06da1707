package dev.sluice.host.external.wrap.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.jspecify.annotations.Nullable;

/**
 * What a call printed on one stream. Its file is made only when there is something to hold or
 * someone asks for it, since making a file costs as much as a small program's work. Thread-safe.
 */
public final class Capture extends OutputStream {
  private Path file;
  private boolean made;
  private boolean closed;

  /** Not a channel, which an interrupt would close under the thread that writes. */
  private @Nullable OutputStream out;

  private @Nullable IOException lost;

  Capture(Path file) {
    this.file = file;
  }

  @Override
  public void write(int oneByte) throws IOException {
    write(new byte[] {(byte) oneByte}, 0, 1);
  }

  @Override
  public synchronized void write(byte[] bytes, int offset, int length) throws IOException {
    if (closed) {
      throw new IOException("the call has ended");
    } else if (out == null) {
      made = true;
      out = new FileOutputStream(file.toFile());
    }
    out.write(bytes, offset, length);
  }

  /** Adds a line. A failure to is thrown by {@link #close}. */
  public synchronized void addLine(String line) {
    try {
      write((line + "\n").getBytes(UTF_8));
    } catch (IOException e) {
      lost = e;
    }
  }

  @Override
  public synchronized void close() throws IOException {
    closed = true;
    if (out != null) {
      out.close();
    }
    if (lost != null) {
      throw lost;
    }
  }

  public synchronized boolean isEmpty() {
    return out == null;
  }

  /** Returns its file, which then exists. */
  public synchronized Path file() throws IOException {
    if (!made) {
      Files.createFile(file);
      made = true;
    }
    return file;
  }

  synchronized void moveTo(Path other) throws IOException {
    file = Files.move(file(), other, StandardCopyOption.REPLACE_EXISTING);
  }

  synchronized void delete() throws IOException {
    if (made) {
      Files.deleteIfExists(file);
    }
  }
}
