package dev.sluice.host.external.wrap.resume;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** The versions of the files that some calls have used so far. Thread-safe. */
public final class Build {
  private final Map<Path, String> versions = new ConcurrentHashMap<>();

  /** Notes those of one more call, and returns any file that the earlier calls had in another. */
  public Optional<Path> add(Map<Path, String> code) {
    Path first = null;
    for (Map.Entry<Path, String> file : code.entrySet()) {
      String earlier = versions.putIfAbsent(file.getKey(), file.getValue());
      boolean changed = earlier != null && !earlier.equals(file.getValue());
      if (changed && (first == null || file.getKey().compareTo(first) < 0)) {
        first = file.getKey();
      }
    }
    return Optional.ofNullable(first);
  }
}
