package dev.sluice.host.external.wrap.resume;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Remembers what was read from each file or folder, until that changes. Thread-safe. */
final class FileMemo<T> {
  private static final int MAX_ENTRIES = 20_000;

  @FunctionalInterface
  interface Loader<T> {
    T load(Path file) throws IOException;
  }

  private final Map<Map<String, Object>, T> known = new ConcurrentHashMap<>();
  private final Loader<T> loader;

  FileMemo(Loader<T> loader) {
    this.loader = loader;
  }

  T get(Path file) throws IOException {
    return get(file, FileStamp.of(file));
  }

  T get(Path file, FileStamp stamp) throws IOException {
    T value = known.get(stamp.attributes());
    if (value == null) {
      boolean settled = stamp.isSettled();
      value = loader.load(file);
      if (settled && known.size() < MAX_ENTRIES) {
        known.put(stamp.attributes(), value);
      }
    }
    return value;
  }
}
