package dev.sluice.host.external.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lists the machine's living processes, as far as is needed to tell whose they are. */
final class ProcessTable {
  /**
   * One process.
   *
   * @param session its session on Linux, and elsewhere its process group
   * @param marked whether its environment holds the marker that was asked for
   */
  record Entry(long pid, long parent, long session, boolean marked) {}

  private static final boolean HAS_PROC = new File("/proc/self/stat").exists();

  /** Kept open, since it is read after every call. */
  private static final @Nullable RandomAccessFile LAST_PID = open("/proc/sys/kernel/ns_last_pid");

  private static final int FEW_IDS = 64;

  /** The field of {@code stat} that is -1 for a thread, which has an id but is not listed. */
  private static final int EXIT_SIGNAL = 35;

  private ProcessTable() {}

  /** Lists processes; those with an id under {@code firstPid} may be left out. */
  static List<Entry> list(String marker, long firstPid) {
    return HAS_PROC ? fromProc(marker, firstPid) : fromPs(marker);
  }

  private static List<Entry> fromProc(String marker, long firstPid) {
    List<Entry> entries = new ArrayList<>();
    // A quick call is followed by few ids, and trying those beats listing every process. Each pass
    // also finds what was forked during the one before.
    for (long next = firstPid, last = lastPid();
        last >= firstPid && last - firstPid < FEW_IDS;
        last = lastPid()) {
      if (next > last) {
        return entries;
      }
      for (; next <= last; next++) {
        if (new File("/proc/" + next).exists()) {
          addFromProc(next, marker, entries);
        }
      }
    }
    entries.clear();
    String[] names = new File("/proc").list();
    // Once ids have wrapped around, a younger process can have a lower one.
    String load = read("/proc/loadavg").strip();
    String newest = load.substring(load.lastIndexOf(' ') + 1);
    long least = !newest.isEmpty() && Long.parseLong(newest) >= firstPid ? firstPid : 0;
    for (String name : names == null ? new String[0] : names) {
      if (Character.isDigit(name.charAt(0)) && Long.parseLong(name) >= least) {
        addFromProc(Long.parseLong(name), marker, entries);
      }
    }
    return entries;
  }

  private static void addFromProc(long pid, String marker, List<Entry> entries) {
    String stat = read("/proc/" + pid + "/stat");
    // After the command's name come: state, parent, group, session.
    String[] fields = stat.substring(stat.lastIndexOf(')') + 1).strip().split(" ");
    if (fields.length > EXIT_SIGNAL
        && !fields[0].equals("Z")
        && !fields[0].equals("X")
        && !fields[EXIT_SIGNAL].equals("-1")) {
      boolean marked = read("/proc/" + pid + "/environ").contains(marker);
      entries.add(new Entry(pid, Long.parseLong(fields[1]), Long.parseLong(fields[3]), marked));
    }
  }

  /** Returns the id that the system gave out last, or -1 if it does not say. */
  static synchronized long lastPid() {
    if (LAST_PID == null) {
      return -1;
    }
    try {
      byte[] line = new byte[24];
      LAST_PID.seek(0);
      int count = LAST_PID.read(line);
      return count < 2 ? -1 : Long.parseLong(new String(line, 0, count - 1, ISO_8859_1));
    } catch (IOException e) {
      return -1;
    }
  }

  private static @Nullable RandomAccessFile open(String file) {
    try {
      return new RandomAccessFile(file, "r");
    } catch (IOException e) {
      return null;
    }
  }

  /** For systems with no {@code /proc}. BSD's and Linux's {@code ps} both take these options. */
  static List<Entry> fromPs(String marker) {
    List<Entry> entries = new ArrayList<>();
    try {
      Process ps =
          new ProcessBuilder("ps", "axeww", "-o", "pid=,ppid=,pgid=,stat=,command=")
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
      ps.getOutputStream().close();
      try (InputStream listing = ps.getInputStream()) {
        for (String line : new String(listing.readAllBytes(), ISO_8859_1).split("\n")) {
          String[] fields = line.strip().split("\\s+", 5);
          if (line.matches("(?s)\\s*(\\d+\\s+){3}[^Z\\s]\\S*\\s+\\S.*")) {
            entries.add(
                new Entry(
                    Long.parseLong(fields[0]),
                    Long.parseLong(fields[1]),
                    Long.parseLong(fields[2]),
                    fields[4].contains(marker)));
          }
        }
      }
    } catch (IOException e) {
      // With no ps either, parentage is all that can be known.
      ProcessHandle.current()
          .descendants()
          .forEach(
              process ->
                  entries.add(
                      new Entry(
                          process.pid(),
                          process.parent().map(ProcessHandle::pid).orElse(0L),
                          0,
                          false)));
    }
    return entries;
  }

  /** Returns nothing for a process that has gone, or is another user's. */
  private static String read(String file) {
    try (InputStream in = new FileInputStream(file)) {
      // A file here has no size to ask for, and readAllBytes would spend three calls on asking.
      byte[] start = new byte[512];
      int count = in.readNBytes(start, 0, start.length);
      String text = new String(start, 0, count, ISO_8859_1);
      return count < start.length ? text : text + new String(in.readAllBytes(), ISO_8859_1);
    } catch (IOException e) {
      return "";
    }
  }
}
