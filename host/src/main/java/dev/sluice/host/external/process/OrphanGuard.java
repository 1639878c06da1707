package dev.sluice.host.external.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.host.text.Resources;
import java.io.File;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A shell that outlives this JVM, to stop its process trees and delete its scratch folders if it
 * ends without shutting down, as on KILL. The shell learns of the end by its stdin closing, which
 * needs nothing of the JVM.
 *
 * <p>It starts with the first process, and hears of each tree before that passes its gate.
 */
public final class OrphanGuard {
  /** Each as one word of the line that the shell is sent. */
  private static final Set<String> WATCHED = new HashSet<>();

  private static @Nullable Process shell;

  private OrphanGuard() {}

  /** Has a folder deleted when this JVM ends, however it ends. */
  public static void deleteAtExit(Path folder) {
    LiveTrees.checkOpen();
    watch(word(folder));
  }

  /** Deletes a folder that was given to {@link #deleteAtExit}. Blocks. */
  public static void deleteNow(Path folder) {
    try {
      Process once = startShell();
      tell(once, List.of(word(folder)));
      end(once);
      forget(word(folder));
    } catch (IOException leftForTheExit) {
      // The guard still has it.
    }
  }

  /** Ends the shell if it has nothing to watch, so that an idle JVM has no child. */
  public static synchronized void dismissIfIdle() {
    if (WATCHED.isEmpty()) {
      dismiss();
    }
  }

  static synchronized void watch(String word) {
    WATCHED.add(word);
    try {
      if (shell == null || !shell.isAlive()) {
        shell = startShell();
      }
      tell(shell, WATCHED);
    } catch (IOException noGuard) {
      // A run can do without one.
    }
  }

  static synchronized void forget(String word) {
    try {
      if (WATCHED.remove(word) && shell != null) {
        tell(shell, WATCHED);
      }
    } catch (IOException noGuard) {
      // The next process starts another.
    }
  }

  /** Lets the shell do its work now, and waits: a JVM is slow to exit while it has a child. */
  static synchronized void dismiss() {
    if (shell != null) {
      end(shell);
      shell = null;
    }
  }

  private static void end(Process shell) {
    try {
      shell.getOutputStream().close();
      boolean unused = shell.waitFor(1, TimeUnit.MINUTES);
    } catch (IOException gone) {
      // It has ended already.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static Process startShell() throws IOException {
    List<String> command = new ArrayList<>(Spawner.NEW_SESSION);
    String script = Resources.text(OrphanGuard.class, "orphans.sh");
    command.addAll(List.of(Spawner.SHELL, "-c", script, "sluice-guard"));
    ProcessBuilder builder = new ProcessBuilder(command).directory(new File("/"));
    // Without the marker of a Sluice above this one, which would take it for a leftover.
    builder.environment().keySet().retainAll(Set.of("PATH"));
    builder.environment().merge("PATH", "/usr/bin:/bin", (own, usual) -> usual + ":" + own);
    return builder.redirectOutput(Redirect.DISCARD).redirectError(Redirect.DISCARD).start();
  }

  /** The last word shows that the line is whole. */
  private static void tell(Process shell, Collection<String> words) throws IOException {
    shell.getOutputStream().write((String.join(" ", words) + " .\n").getBytes(UTF_8));
    shell.getOutputStream().flush();
  }

  /** Returns a path as {@code printf %b} reads it. */
  private static String word(Path folder) {
    return folder
        .toAbsolutePath()
        .toString()
        .replace("\\", "\\\\")
        .replace(" ", "\\0040")
        .replace("\t", "\\t")
        .replace("\n", "\\n");
  }
}
