package dev.sluice.host.external.warm;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.host.external.process.ChildProcess;
import dev.sluice.host.external.process.Fork;
import dev.sluice.host.external.process.Launch;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.process.Watchdog;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.step.Log;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.FileTrees;
import dev.sluice.host.text.Resources;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/**
 * A Python process that has imported a script's libraries, and forks for each call. One thread at a
 * time may ask it for a fork.
 *
 * <p>The two sides exchange lines of words. The server opens with {@code ready}, or {@code cold
 * REASON}. The host asks {@code fork MARKER NODE}, with the server's marker and the node in hex.
 * The reply is {@code forked PID STDIN STDOUT STDERR}, or {@code stale} if a file that it loaded
 * has changed. {@code exited PID CODE} may come at any time. When its stdin ends, the server waits
 * for its forks and exits.
 */
final class ForkServer implements AutoCloseable {
  private static final List<String> MODULES =
      List.of(
          "sitecustomize.py",
          "sluice_warm_exit.py",
          "sluice_warm_script.py",
          "sluice_warm_server.py",
          "sluice_warm_state.py");
  private static final int KILLED = 128 + 9;
  private static final Duration EXIT_PATIENCE = Duration.ofMillis(100);

  private sealed interface Reply {
    record Ready() implements Reply {}

    record Forked(Fork fork) implements Reply {}

    record Refused(ColdException reason) implements Reply {}

    /** It is stale, or has ended. */
    record Spent() implements Reply {}
  }

  private final BlockingQueue<Reply> replies = new LinkedBlockingQueue<>();
  private final ChildProcess child;
  private volatile boolean usable = true;
  private boolean hasForked;

  private ForkServer(Launch launch, Log log) throws ProcessFailure {
    // What the libraries print goes to each call instead.
    child =
        ChildProcess.start(
            launch, log, this::readReplies, line -> log.debug("[" + launch.name() + "] " + line));
  }

  /** Starts a server for the calls that {@code cold} would start. Blocks until it is ready. */
  static ForkServer start(Launch cold, Log log, Watchdog watch) throws ColdException {
    PythonCommand command = PythonCommand.of(cold);
    if (!new File("/proc/self/fd").exists()) {
      throw new ColdException("that needs Linux");
    }
    String name = "sluice-warm-" + Long.toHexString(ThreadLocalRandom.current().nextLong());
    Path folder = Path.of(System.getProperty("java.io.tmpdir"), name).toAbsolutePath();
    if (folder.toString().contains(File.pathSeparator)) {
      throw new ColdException("PYTHONPATH cannot name the temporary folder");
    }
    try {
      unpack(folder);
      List<String> arguments = command.through(folder.resolve(MODULES.get(0)));
      ForkServer server =
          new ForkServer(
              new Launch(cold.name(), arguments, "", cold.directory(), cold.environment()), log);
      if (server.await(watch) instanceof Reply.Ready) {
        return server;
      }
      server.close();
      throw new ColdException("Python ended before it was ready");
    } catch (IOException e) {
      throw new ColdException("the temporary folder cannot be written: " + Excerpts.cause(e), e);
    } catch (ProcessFailure e) {
      throw new ColdException("Python " + e.getMessage(), e);
    } finally {
      try {
        FileTrees.delete(folder);
      } catch (IOException e) {
        // It holds only copies of the modules.
      }
    }
  }

  /** Returns a fork that waits at its gate, or nothing if this server is of no more use. */
  Optional<Fork> fork(String node, Watchdog watch) throws ColdException {
    try {
      if (usable) {
        String request =
            "fork " + child.marker() + " " + HexFormat.of().formatHex(node.getBytes(UTF_8)) + "\n";
        child.stdin().write(request.getBytes(UTF_8));
        child.stdin().flush();
        if (await(watch) instanceof Reply.Forked forked) {
          hasForked = true;
          return Optional.of(forked.fork());
        }
      }
    } catch (IOException ended) {
      // Another takes its place.
    }
    retire();
    return Optional.empty();
  }

  /** Lets it exit once its forks have. Does not wait. */
  void retire() {
    usable = false;
    try {
      child.stdin().close();
    } catch (IOException ended) {
      // As was wanted.
    }
  }

  boolean hasExited() {
    return child.exitCode().isPresent();
  }

  /** Stops it and its forks. Blocks. Safe to repeat. */
  @Override
  public void close() {
    retire();
    try {
      // Asking is quicker than TERM, which a library may have chosen to ignore.
      child.awaitExit(EXIT_PATIENCE);
    } catch (CancellationException stopping) {
      // It is stopped all the same.
    }
    child.stop();
  }

  /** A wait that is given up retires the server, since its reply would answer the next request. */
  private Reply await(Watchdog watch) throws ColdException {
    Reply reply = null;
    try {
      while (reply == null) {
        watch.check(child);
        reply = replies.poll(Watchdog.TICK.toNanos(), TimeUnit.NANOSECONDS);
      }
      if (reply instanceof Reply.Refused refused) {
        throw refused.reason();
      }
      return reply;
    } catch (ProcessFailure e) {
      throw new ColdException("Python " + e.getMessage(), e);
    } catch (InterruptedException e) {
      throw Jobs.cancelled(e);
    } finally {
      if (reply == null || reply instanceof Reply.Refused) {
        abandon();
      }
    }
  }

  /** Calls that are under way are left to finish. */
  private void abandon() {
    retire();
    if (!hasForked) {
      child.stop();
    }
    for (Reply late = replies.poll(); late != null; late = replies.poll()) {
      discard(late);
    }
  }

  private static void discard(Reply reply) {
    if (reply instanceof Reply.Forked forked) {
      forked.fork().toHandle().destroyForcibly();
    }
  }

  private void readReplies(InputStream stdout) throws IOException {
    Map<String, Fork> running = new HashMap<>();
    BufferedReader lines = new BufferedReader(new InputStreamReader(stdout, UTF_8));
    try {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        String[] words = line.split(" ");
        switch (words[0]) {
          case "ready" -> replies.add(new Reply.Ready());
          case "stale" -> replies.add(new Reply.Spent());
          case "cold" ->
              replies.add(
                  new Reply.Refused(new ColdException(line.substring(words[0].length()).strip())));
          case "forked" -> {
            Reply reply = adopt(words, running);
            replies.add(reply);
            if (!usable && replies.remove(reply)) {
              discard(reply);
            }
          }
          case "exited" ->
              Optional.ofNullable(running.remove(words[1]))
                  .ifPresent(fork -> fork.exited(Integer.parseInt(words[2])));
          default ->
              replies.add(new Reply.Refused(new ColdException("Python prints when it starts")));
        }
      }
    } finally {
      // Nobody is left to learn how these end.
      for (Fork fork : running.values()) {
        fork.toHandle().destroyForcibly();
        fork.exited(KILLED);
      }
      replies.add(new Reply.Spent());
    }
  }

  private static Reply adopt(String[] words, Map<String, Fork> running) {
    ProcessHandle handle = ProcessHandle.of(Long.parseLong(words[1])).orElse(null);
    if (handle == null) {
      return new Reply.Spent();
    }
    try {
      Fork fork = new Fork(handle, words[2], words[3], words[4]);
      running.put(words[1], fork);
      return new Reply.Forked(fork);
    } catch (IOException e) {
      handle.destroyForcibly();
      return new Reply.Refused(new ColdException("the system hides a fork's pipes", e));
    }
  }

  private static void unpack(Path folder) throws IOException {
    Files.createDirectory(
        folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    for (String module : MODULES) {
      Files.writeString(folder.resolve(module), Resources.text(ForkServer.class, module));
    }
  }
}
