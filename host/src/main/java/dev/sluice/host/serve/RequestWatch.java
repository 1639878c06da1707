package dev.sluice.host.serve;

import dev.sluice.ErrorClass;
import dev.sluice.host.text.Quantities;
import java.io.IOException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.util.thread.Scheduler;
import org.jspecify.annotations.Nullable;

/** Interrupts the thread that works on a request when its time is up, or its client has left. */
final class RequestWatch {
  private static final Duration PERIOD = Duration.ofMillis(100);

  private final Request request;
  private final Thread thread = Thread.currentThread();
  private Scheduler.@Nullable Task next;
  private @Nullable HttpError reason;
  private boolean stopped;

  RequestWatch(Request request) {
    this.request = request;
  }

  /** Starts the clock. */
  void start(Duration limit, BooleanSupplier bodyHasEnded) {
    long sinceNanos = System.nanoTime();
    repeat(() -> check(limit, sinceNanos, bodyHasEnded.getAsBoolean()));
  }

  /** Stops the work, which is then answered with {@code why}. Only the first reason counts. */
  synchronized void cancel(HttpError why) {
    if (!stopped) {
      reason = reason == null ? why : reason;
      thread.interrupt();
    }
  }

  /** Returns why the work was cancelled, if it was. No interrupt is left, nor comes later. */
  synchronized Optional<HttpError> stop() {
    stopped = true;
    if (next != null) {
      next.cancel();
    }
    boolean unused = Thread.interrupted();
    return Optional.ofNullable(reason);
  }

  private synchronized void repeat(Runnable check) {
    if (!stopped) {
      Runnable round =
          () -> {
            check.run();
            repeat(check);
          };
      next = request.getComponents().getScheduler().schedule(round, PERIOD);
    }
  }

  /** Once cancelled it interrupts at each check, in case some code has swallowed the first. */
  private synchronized void check(Duration limit, long sinceNanos, boolean bodyHasEnded) {
    if (stopped) {
      return;
    } else if (reason != null) {
      cancel(reason);
    } else if (Duration.ofNanos(System.nanoTime() - sinceNanos).compareTo(limit) >= 0) {
      cancel(
          new HttpError(
              bodyHasEnded ? 504 : 408,
              ErrorClass.LIMIT.toString(),
              "the request took more than the limit of "
                  + Quantities.describe(limit)
                  + "; send less, or start the server with a higher --max-time"));
    } else if (bodyHasEnded && clientHasLeft()) {
      cancel(new HttpError(499, "request aborted", "the client closed the connection"));
    }
  }

  /**
   * Jetty does not read between a body's end and the answer's, so it would not notice. A socket
   * that is ready to be read and has nothing in it has been closed.
   */
  private boolean clientHasLeft() {
    Object transport = request.getConnectionMetaData().getConnection().getEndPoint().getTransport();
    SocketChannel socket = (SocketChannel) transport;
    try (Selector selector = Selector.open()) {
      socket.register(selector, SelectionKey.OP_READ);
      return selector.selectNow() > 0 && socket.socket().getInputStream().available() == 0;
    } catch (IOException e) {
      return !socket.isOpen() || socket.socket().isInputShutdown();
    }
  }
}
