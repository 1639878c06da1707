package dev.sluice.host.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.Fields;
import org.eclipse.jetty.util.thread.Scheduler;
import org.jspecify.annotations.Nullable;

/** One request and its answer, under the limits of size and time. For the handler's thread. */
final class HttpCall {
  /** How long a client that is still sending a refused body has to come and read the refusal. */
  private static final Duration LINGER = Duration.ofSeconds(2);

  private final Request request;
  private final Response response;
  private final RequestLimits limits;
  private final RequestWatch watch;
  private final RequestBody body;
  private ResponseBody answer;
  private @Nullable InputStream unpacked;

  HttpCall(Request request, Response response, RequestLimits limits) {
    this.request = request;
    this.response = response;
    this.limits = limits;
    this.watch = new RequestWatch(request);
    this.body = new RequestBody(request, limits.bodyBytes(), watch::cancel);
    this.answer = newAnswer();
  }

  /** Returns a header's values, joined by commas; empty if it is absent. */
  String header(HttpHeader name) {
    return String.join(",", request.getHeaders().getValuesList(name));
  }

  Optional<String> query(String name) {
    try {
      return Optional.ofNullable(Request.extractQueryParameters(request).get(name))
          .map(Fields.Field::getValue);
    } catch (RuntimeException malformed) {
      throw new HttpError(400, "Bad Request", "the query is not URL-encoded UTF-8", malformed);
    }
  }

  /** Starts the clock, and returns the body with any compression undone. Call it once. */
  InputStream open() throws IOException {
    if (request.getLength() > limits.bodyBytes()) {
      throw HttpError.tooLarge("the body", limits.bodyBytes());
    }
    String encoding = header(HttpHeader.CONTENT_ENCODING).toLowerCase(Locale.ROOT);
    if (!List.of("", "identity", "gzip", "deflate").contains(encoding)) {
      throw new HttpError(415, "unsupported content encoding", "use gzip, deflate or none");
    }
    request.addIdleTimeoutListener(quietWhileWorking -> false);
    watch.start(limits.time(), body::hasEnded);
    body.start();
    if (encoding.isEmpty() || encoding.equals("identity")) {
      return body;
    }
    InputStream inflated =
        encoding.equals("gzip") ? new GZIPInputStream(body) : new InflaterInputStream(body);
    unpacked = new UnpackedBody(inflated, limits.bodyBytes(), watch::cancel);
    return unpacked;
  }

  /** Blocks until all of the body has arrived. */
  void awaitBody() throws IOException {
    body.awaitEnd();
  }

  /** Whether the client may be waiting for an answer to what it has sent before it sends more. */
  boolean isStreamingIn() {
    return request.getLength() < 0 && !body.hasEnded();
  }

  /** Sets the status and the type, and returns the stream for the answer. */
  ResponseBody answer(int status, String contentType) {
    response.setStatus(status);
    response.getHeaders().put(HttpHeader.CONTENT_TYPE, contentType);
    return answer;
  }

  void answer(int status, String contentType, String text) throws IOException {
    answer(status, contentType).write(text.getBytes(UTF_8));
  }

  HttpFields.Mutable answerHeaders() {
    return response.getHeaders();
  }

  /** Whether the status and the headers have gone. */
  boolean isCommitted() {
    return response.isCommitted();
  }

  /** Gives fields to send after the last chunk of a chunked answer. Call it before the first. */
  void answerTrailers(@Nullable Supplier<HttpFields> trailers) {
    response.setTrailersSupplier(trailers);
  }

  int status() {
    return response.getStatus();
  }

  /** Ends the work, and returns why it was cancelled if it was. */
  Optional<HttpError> stopWork() throws IOException {
    Optional<HttpError> cancelled = watch.stop();
    if (unpacked != null) {
      unpacked.close();
    }
    return cancelled;
  }

  /** Sends what is left of the answer. Does not block. */
  void finish(Callback done) {
    answer.finish(Callback.from(() -> linger(done), done::failed));
  }

  /** Answers with the error or, if an answer has begun, cuts the connection before its end. */
  void fail(HttpError error, Callback done) throws IOException {
    if (response.isCommitted()) {
      request.getConnectionMetaData().getConnection().getEndPoint().close(error);
      done.failed(error);
      return;
    }
    response.setTrailersSupplier(null);
    answer = newAnswer();
    answer(error.status(), MediaTypes.inUtf8(MediaTypes.JSON), error.toJson());
    finish(done);
  }

  /** Closing a socket with bytes unread resets it, and the client may then lose the answer. */
  private void linger(Callback done) {
    if (body.hasEnded()) {
      done.succeeded();
      return;
    }
    AtomicBoolean over = new AtomicBoolean();
    Runnable giveUp =
        () -> {
          if (!over.getAndSet(true)) {
            done.failed(new IOException("the rest of the body did not come"));
          }
        };
    Scheduler.Task cut = request.getComponents().getScheduler().schedule(giveUp, LINGER);
    body.discardThen(
        () -> {
          if (!over.getAndSet(true)) {
            cut.cancel();
            done.succeeded();
          }
        });
  }

  private ResponseBody newAnswer() {
    return new ResponseBody(
        response, request.getConnectionMetaData().getHttpVersion() != HttpVersion.HTTP_1_0);
  }
}
