package dev.sluice.host.external.packages;

import dev.sluice.host.step.Jobs;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Lets one thread of one process at a time change a folder. A process that dies lets go. */
final class FolderLock {
  /** What is done under the lock. */
  @FunctionalInterface
  interface Work<T> {
    T run() throws IOException;
  }

  static final String FILE = ".lock";

  private static final long POLL_MILLISECONDS = 50;

  /** The system's lock belongs to a whole process, which loses it on closing any handle of it. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private FolderLock() {}

  /** Blocks until the folder is free, and says so through {@code onWait} if it is not at once. */
  static <T> T with(Path folder, Runnable onWait, Work<T> work) throws IOException {
    Path file = Files.createDirectories(folder).toRealPath().resolve(FILE);
    for (boolean first = true; ; first = false) {
      if (HELD.add(file)) {
        try (FileChannel channel =
            FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
          if (channel.tryLock() != null) {
            return work.run();
          }
        } finally {
          HELD.remove(file);
        }
      }
      if (first) {
        onWait.run();
      }
      try {
        Thread.sleep(POLL_MILLISECONDS);
      } catch (InterruptedException e) {
        throw Jobs.cancelled(e);
      }
    }
  }
}
