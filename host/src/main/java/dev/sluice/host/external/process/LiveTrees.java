package dev.sluice.host.external.process;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** The process trees of this JVM, which are stopped when it ends, as on Ctrl-C or TERM. */
public final class LiveTrees {
  @FunctionalInterface
  interface Start<T> {
    /** Starts a process, and {@linkplain #add adds} its tree. */
    T start() throws IOException;
  }

  private static final Set<ProcessTree> TREES = ConcurrentHashMap.newKeySet();

  /** Held for reading around each start, so that none slips past the shutdown. */
  private static final ReadWriteLock STARTS = new ReentrantReadWriteLock();

  private static volatile boolean closing;

  static {
    try {
      Runtime.getRuntime().addShutdownHook(new Thread(LiveTrees::stopAll, "sluice-shutdown"));
    } catch (IllegalStateException alreadyShuttingDown) {
      closing = true;
    }
  }

  private LiveTrees() {}

  static <T> T start(Start<T> starter) throws IOException {
    STARTS.readLock().lock();
    try {
      checkOpen();
      return starter.start();
    } finally {
      STARTS.readLock().unlock();
    }
  }

  /** Throws once the JVM is ending, when a process's death is no fault of its own. */
  public static void checkOpen() {
    if (closing) {
      throw new CancellationException();
    }
  }

  static ProcessTree add(ProcessTree tree) {
    TREES.add(tree);
    OrphanGuard.watch(tree.identity());
    return tree;
  }

  static void remove(ProcessTree tree) {
    TREES.remove(tree);
    OrphanGuard.forget(tree.identity());
  }

  private static void stopAll() {
    STARTS.writeLock().lock();
    try {
      closing = true;
    } finally {
      STARTS.writeLock().unlock();
    }
    List<ProcessTree> trees = List.copyOf(TREES);
    trees.forEach(ProcessTree::terminate);
    long terminated = System.nanoTime();
    trees.forEach(tree -> tree.awaitOrKill(terminated));
    trees.forEach(LiveTrees::remove);
    OrphanGuard.dismiss();
  }
}
