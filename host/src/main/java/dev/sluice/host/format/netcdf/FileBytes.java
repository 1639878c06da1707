package dev.sluice.host.format.netcdf;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** Reads bytes at any offset of a file. Small reads near one another share one call. */
final class FileBytes implements Closeable {
  private static final int WINDOW_BYTES = 8192;

  private final FileChannel channel;
  private final long size;
  private final byte[] window = new byte[WINDOW_BYTES];
  private long windowStart;
  private int windowLength;

  FileBytes(Path file) throws IOException {
    channel = FileChannel.open(file);
    size = channel.size();
  }

  long size() {
    return size;
  }

  void read(long position, byte[] into, int offset, int length) {
    if (position < 0 || position > size - length) {
      throw new UncheckedIOException(
          new EOFException("it ends too soon; the program may not have finished writing it"));
    } else if (length >= WINDOW_BYTES) {
      fill(position, ByteBuffer.wrap(into, offset, length));
      return;
    }
    if (position < windowStart || position + length > windowStart + windowLength) {
      windowStart = position;
      windowLength = (int) Math.min(WINDOW_BYTES, size - position);
      fill(position, ByteBuffer.wrap(window, 0, windowLength));
    }
    System.arraycopy(window, (int) (position - windowStart), into, offset, length);
  }

  private void fill(long position, ByteBuffer buffer) {
    try {
      for (long at = position; buffer.hasRemaining(); ) {
        int count = channel.read(buffer, at);
        if (count < 0) {
          throw new EOFException("it shrank while it was being read");
        }
        at += count;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
