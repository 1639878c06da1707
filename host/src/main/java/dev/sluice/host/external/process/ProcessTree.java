package dev.sluice.host.external.process;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;

/**
 * A started process and all that stems from it.
 *
 * <p>Parentage alone loses a process whose parent has gone. So a member is any process that is in
 * the root's session, or carries the root's marker in its environment, or descends from a member.
 * Only an orphan that both leaves the session and clears its environment escapes.
 */
final class ProcessTree implements Stoppable {
  private static final Duration GRACE = Duration.ofSeconds(2);
  private static final Duration KILL_PATIENCE = Duration.ofSeconds(5);
  private static final Duration POLL = Duration.ofMillis(5);

  /** Too short a time for process ids to come full circle. */
  private static final Duration YOUNG = Duration.ofSeconds(1);

  private final ProcessHandle root;
  private final String marker;

  /** When no member but the root was running, and the id that the system had given out last. */
  private long aloneNanos = System.nanoTime();

  private long alonePid;

  /** The members last seen, which stay members when their parents die. */
  private Set<Long> known = Set.of();

  ProcessTree(ProcessHandle root, String marker) {
    this.root = root;
    this.marker = marker;
    alonePid = root.pid();
  }

  /** Returns what another process needs to find the members. */
  String identity() {
    return root.pid() + ":" + marker;
  }

  synchronized Set<Long> members() {
    boolean young = System.nanoTime() - aloneNanos < YOUNG.toNanos();
    List<ProcessTable.Entry> table = ProcessTable.list(marker, young ? alonePid : 0);
    Set<Long> members = new HashSet<>();
    if (root.isAlive()) {
      members.add(root.pid());
    }
    for (boolean grew = true; grew; ) {
      grew = false;
      for (ProcessTable.Entry entry : table) {
        if (entry.marked()
            || entry.session() == root.pid()
            || known.contains(entry.pid())
            || members.contains(entry.parent())) {
          grew |= members.add(entry.pid());
        }
      }
    }
    known = members;
    return members;
  }

  /** Returns how many members there are besides the root, which must be starting none. */
  synchronized int countDescendants() {
    long nanos = System.nanoTime();
    long lastPid = ProcessTable.lastPid();
    Set<Long> members = members();
    int count = members.size() - (members.contains(root.pid()) ? 1 : 0);
    if (count == 0 && lastPid > 0) {
      aloneNanos = nanos;
      alonePid = lastPid;
    }
    return count;
  }

  @Override
  public void terminate() {
    int unused = terminateMembers();
  }

  @Override
  public int stop() {
    int running = terminateMembers();
    if (running > 0) {
      awaitOrKill(System.nanoTime());
    }
    LiveTrees.remove(this);
    return running;
  }

  private int terminateMembers() {
    Set<Long> members = members();
    members.forEach(pid -> ProcessHandle.of(pid).ifPresent(ProcessHandle::destroy));
    return members.size();
  }

  /** Waits out the grace since {@code terminatedNanos}, then sends KILL. Ignores interrupts. */
  void awaitOrKill(long terminatedNanos) {
    boolean interrupted = false;
    for (Set<Long> members = members(); !members.isEmpty(); members = members()) {
      long waited = System.nanoTime() - terminatedNanos;
      if (waited > GRACE.toNanos()) {
        members.forEach(pid -> ProcessHandle.of(pid).ifPresent(ProcessHandle::destroyForcibly));
      }
      if (waited > GRACE.plus(KILL_PATIENCE).toNanos()) {
        break; // Stuck in the kernel, or another user's.
      }
      interrupted |= Thread.interrupted();
      LockSupport.parkNanos(POLL.toNanos());
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
