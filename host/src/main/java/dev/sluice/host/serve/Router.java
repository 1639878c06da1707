package dev.sluice.host.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.engine.Engine;
import dev.sluice.host.step.Log;
import dev.sluice.host.text.Excerpts;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;

/** Finds a request's route, checks its token, and lets in only as much work as the limit allows. */
final class Router extends Handler.Abstract {
  /** What a request must pass to reach a route. */
  enum Admission {
    ANYONE,
    TOKEN,
    /** It has the token, and fewer than the limit of such requests are under way. */
    TOKEN_AND_ROOM
  }

  record Endpoint(String method, String path, Admission admission, Route route) {}

  private final Map<String, Endpoint> endpoints = new LinkedHashMap<>();
  private final Optional<String> token;
  private final RequestLimits limits;
  private final Semaphore room;
  private final Metrics metrics;
  private final Log log;

  Router(
      List<Endpoint> endpoints,
      Optional<String> token,
      RequestLimits limits,
      Metrics metrics,
      Log log) {
    endpoints.forEach(endpoint -> this.endpoints.put(endpoint.path(), endpoint));
    this.token = token;
    this.limits = limits;
    this.room = new Semaphore(limits.requests());
    this.metrics = metrics;
    this.log = log;
    metrics.watchRequests(() -> limits.requests() - room.availablePermits());
  }

  @Override
  public boolean handle(Request request, Response response, Callback done) throws IOException {
    long startedNanos = System.nanoTime();
    // As in if-api, neither capitals nor a last slash matter.
    String path = Request.getPathInContext(request).toLowerCase(Locale.ROOT);
    Endpoint endpoint =
        endpoints.get(path.endsWith("/") ? path.substring(0, path.length() - 1) : path);
    HttpCall call = new HttpCall(request, response, limits);
    Throwable thrown = null;
    try {
      dispatch(request.getMethod(), endpoint, call);
    } catch (IOException | RuntimeException | VirtualMachineError e) {
      thrown = e;
    }
    HttpError failure = call.stopWork().orElse(null);
    failure = failure != null || thrown == null ? failure : explain(thrown);
    int status = failure == null ? call.status() : failure.status();
    long nanoseconds = System.nanoTime() - startedNanos;
    String route = endpoint == null ? Metrics.OTHER : endpoint.path();
    metrics.recordRequest(route, status, nanoseconds);
    long millis = nanoseconds / 1_000_000;
    log.debug(request.getMethod() + " " + route + " " + status + " in " + millis + " ms");
    if (failure == null) {
      call.finish(done);
    } else {
      if (call.isCommitted()) {
        log.info("an answer of " + route + " was cut off: " + failure.getMessage());
      }
      call.fail(failure, done);
    }
    return true;
  }

  /** Gives its room back before the answer ends, so that a client's next request finds it. */
  private void dispatch(String method, @Nullable Endpoint endpoint, HttpCall call)
      throws IOException {
    if (endpoint == null || endpoint.admission() != Admission.ANYONE) {
      checkToken(call);
    }
    if (endpoint != null && method.equals("OPTIONS")) {
      call.answerHeaders().put(HttpHeader.ALLOW, endpoint.method());
      call.answer(200, "text/plain", endpoint.method());
    } else if (endpoint == null
        || !endpoint.method().equals(method.equals("HEAD") ? "GET" : method)) {
      List<String> known =
          endpoints.values().stream().map(one -> one.method() + " " + one.path()).toList();
      throw new HttpError(404, "Not Found", "the routes are " + String.join(", ", known));
    } else if (endpoint.admission() != Admission.TOKEN_AND_ROOM) {
      endpoint.route().answer(call);
    } else if (room.tryAcquire()) {
      try {
        endpoint.route().answer(call);
      } finally {
        room.release();
      }
    } else {
      call.answerHeaders().put(HttpHeader.RETRY_AFTER, "1");
      throw new HttpError(
          503,
          "Service Unavailable",
          "the server is at its limit of "
              + Excerpts.count(limits.requests(), "request")
              + " at once; try again, or start it with a higher --max-requests");
    }
  }

  private void checkToken(HttpCall call) {
    if (token.isEmpty()) {
      return;
    }
    String[] given = call.header(HttpHeader.AUTHORIZATION).split(" +", 2);
    if (given.length < 2
        || !given[0].equalsIgnoreCase("Bearer")
        || !MessageDigest.isEqual(given[1].getBytes(UTF_8), token.get().getBytes(UTF_8))) {
      call.answerHeaders().put(HttpHeader.WWW_AUTHENTICATE, "Bearer");
      throw new HttpError(
          401, "Unauthorized", "send the server's token as \"Authorization: Bearer TOKEN\"");
    }
  }

  private HttpError explain(Throwable thrown) {
    if (thrown instanceof HttpError known) {
      return known;
    } else if (thrown instanceof SluiceError failure) {
      return HttpError.of(failure);
    } else if (thrown instanceof IOException unread) {
      return new HttpError(
          400, "Bad Request", "cannot read the body: " + Excerpts.cause(unread), unread);
    } else if (thrown instanceof OutOfMemoryError) {
      log.info(Engine.outOfMemory().toString());
      return new HttpError(503, "Service Unavailable", "the server ran out of memory", thrown);
    }
    log.info(
        ErrorClass.INTERNAL
            + ": "
            + thrown
            + "; this is a fault in Sluice, and --debug shows where");
    Arrays.stream(thrown.getStackTrace()).forEach(frame -> log.debug("  at " + frame));
    return new HttpError(500, "Internal Server Error", "the server's log has the cause", thrown);
  }
}
