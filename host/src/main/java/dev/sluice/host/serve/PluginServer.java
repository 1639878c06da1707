package dev.sluice.host.serve;

import dev.sluice.ErrorClass;
import dev.sluice.RunOptions;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Source;
import dev.sluice.host.config.Variables;
import dev.sluice.host.manifest.Manifest;
import dev.sluice.host.manifest.ManifestReader;
import dev.sluice.host.plan.ManifestFile;
import dev.sluice.host.plan.Plan;
import dev.sluice.host.plan.Planner;
import dev.sluice.host.serve.Router.Admission;
import dev.sluice.host.serve.Router.Endpoint;
import dev.sluice.host.session.LivePlan;
import dev.sluice.host.session.Supervisor;
import dev.sluice.host.step.Host;
import dev.sluice.host.text.Resources;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.codec.Yaml;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.handler.GracefulHandler;
import org.eclipse.jetty.util.component.LifeCycle;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jspecify.annotations.Nullable;

/** A running HTTP server, with the plugins that it keeps warm. */
public final class PluginServer implements AutoCloseable {
  private static final String TOKEN = "SLUICE_TOKEN";

  /** For Jetty's own work, and for health checks and refusals while every request is taken. */
  private static final int SPARE_THREADS = 16;

  private static final int ACCEPT_QUEUE = 1024;
  private static final int MAX_ANSWER_HEADER_BYTES = 1 << 15;
  private static final Duration PATIENCE_AFTER_LIMIT = Duration.ofSeconds(10);

  private final ServerSettings settings;
  private final Supervisor supervisor = Supervisor.keepingWarm();
  private final GracefulHandler requests = new GracefulHandler();
  private final Server jetty;
  private final ServerConnector connector;
  private String address = "";

  private PluginServer(ServerSettings settings) {
    this.settings = settings;
    QueuedThreadPool threads = new QueuedThreadPool(settings.limits().requests() + SPARE_THREADS);
    threads.setName("sluice-http");
    HttpConfiguration http = new HttpConfiguration();
    http.setSendServerVersion(false);
    http.setMaxResponseHeaderSize(MAX_ANSWER_HEADER_BYTES);
    jetty = new Server(threads);
    connector = new ServerConnector(jetty, 1, 1, new HttpConnectionFactory(http));
    connector.setHost(settings.host());
    connector.setPort(settings.port());
    connector.setAcceptQueueSize(ACCEPT_QUEUE);
    jetty.addConnector(connector);
    jetty.setHandler(requests);
    jetty.setErrorHandler(new JsonErrorHandler());
  }

  /**
   * Starts the manifest's plugins, and listens.
   *
   * @throws SluiceError if a setting or the manifest is wrong, or the address cannot be had
   */
  public static PluginServer start(ServerSettings settings) {
    PluginServer server = new PluginServer(settings);
    try {
      server.open();
      return server;
    } catch (RuntimeException | Error e) {
      server.stop();
      throw e;
    }
  }

  /** Returns where it listens, as in {@code 127.0.0.1:3000}. */
  public String address() {
    return address;
  }

  /**
   * Takes no more requests, lets those under way finish, and ends the plugins. Blocks.
   *
   * @throws SluiceError if a plugin ends badly
   */
  @Override
  public void close() {
    try {
      connector.close();
      Duration patience = settings.limits().time().plus(PATIENCE_AFTER_LIMIT);
      requests.shutdown().get(patience.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException e) {
      settings.options().log().accept("warning: some answers were not sent to their end");
    } finally {
      stop();
    }
  }

  private void open() {
    RunOptions options = settings.options();
    ManifestFile file =
        settings
            .manifest()
            .orElse(
                new ManifestFile(Source.of("", Observation.EMPTY), options.directory(), options));
    Manifest manifest = ManifestReader.read(withTree(file.source()).root(new Problems()));
    Host whole = Host.of(options, file.folder(), manifest.generation());
    Optional<String> token = token(whole.variables());
    Host host =
        whole
            .withVariables(whole.variables().only(name -> !name.equals(TOKEN)))
            .keepingStateIn(whole.folders().stateFolder());
    PostedPolicy policy =
        settings
            .disabledPlugins()
            .map(
                list ->
                    PostedPolicy.read(
                        host.folders().directory().resolve(list), list.toString(), host.log()))
            .orElse(PostedPolicy.strict());
    Plan plan = Planner.plan(manifest, host);
    boolean local = bind();
    if (!local && token.isEmpty()) {
      host.log().warn("whoever can reach " + address + " may use this server; set " + TOKEN);
    }
    LivePlan live = supervisor.start(plan);
    Metrics metrics = new Metrics(live.plan().plugins());
    requests.setHandler(
        new Router(
            endpoints(live, policy, metrics), token, settings.limits(), metrics, host.log()));
    LifeCycle.start(jetty);
  }

  private List<Endpoint> endpoints(LivePlan live, PostedPolicy policy, Metrics metrics) {
    Route health = call -> call.answer(200, MediaTypes.inUtf8("text/html"), "OK");
    Route run = new RunRoute(supervisor, live, policy, settings, metrics);
    Route pipe = new PipeRoute(live, settings.limits(), metrics);
    Route yaml =
        call -> Yaml.write(description(), call.answer(200, MediaTypes.inUtf8(MediaTypes.YAML)));
    Route json =
        call -> Json.write(description(), call.answer(200, MediaTypes.inUtf8(MediaTypes.JSON)));
    return List.of(
        new Endpoint("GET", "/health", Admission.ANYONE, health),
        new Endpoint("POST", "/v1/run", Admission.TOKEN_AND_ROOM, run),
        new Endpoint("POST", "/v1/pipe", Admission.TOKEN_AND_ROOM, pipe),
        new Endpoint("GET", "/metrics", Admission.TOKEN, metrics),
        new Endpoint("GET", "/openapi.yaml", Admission.TOKEN, yaml),
        new Endpoint("GET", "/openapi.json", Admission.TOKEN, json));
  }

  /** Takes the port before any plugin is built or started. Returns whether it is a loopback one. */
  private boolean bind() {
    try {
      connector.open();
      InetSocketAddress bound =
          (InetSocketAddress) ((ServerSocketChannel) connector.getTransport()).getLocalAddress();
      String ip =
          bound.getAddress().isAnyLocalAddress()
              ? settings.host()
              : bound.getAddress().getHostAddress();
      address = (ip.contains(":") ? "[" + ip + "]" : ip) + ":" + bound.getPort();
      return bound.getAddress().isLoopbackAddress();
    } catch (IOException e) {
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      String why =
          cause instanceof UnresolvedAddressException
              ? "there is no such host"
              : cause.getMessage();
      throw new SluiceError(
          ErrorClass.PARSE_CLI_PARAMS,
          "cannot listen on "
              + settings.host()
              + ":"
              + settings.port()
              + ": "
              + why
              + "; choose another address with -b and -p",
          e);
    }
  }

  private void stop() {
    try (supervisor) {
      connector.close();
      LifeCycle.stop(jetty);
    }
  }

  /** An empty one is more likely a secret that failed to arrive than a wish for none. */
  private static Optional<String> token(Variables variables) {
    Optional<String> token = variables.lookUp(TOKEN).map(String::strip);
    if (token.isPresent() && !token.get().matches("\\p{Graph}+")) {
      throw new SluiceError(
          ErrorClass.PARSE_CLI_PARAMS,
          TOKEN + " must be one word of printable ASCII; to serve without a token, unset it");
    }
    return token;
  }

  /** A manifest that only offers plugins to posted ones needs no tree. */
  private static Source withTree(Source source) {
    Observation document = source.values();
    return document.containsKey("tree") || document.containsKey("graph")
        ? source
        : source.withValues(document.with("tree", Observation.EMPTY));
  }

  private static @Nullable Object description() {
    return Yaml.read(Resources.text(PluginServer.class, "openapi.yaml"));
  }
}
