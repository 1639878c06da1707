package dev.sluice.host.cli;

import dev.sluice.ErrorClass;
import dev.sluice.RunOptions;
import dev.sluice.SluiceError;
import dev.sluice.host.plan.ManifestFile;
import dev.sluice.host.serve.PluginServer;
import dev.sluice.host.serve.RequestLimits;
import dev.sluice.host.serve.ServerSettings;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Quantities;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Run posted manifests and rows over HTTP, in place of IF's if-api.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {
      "",
      "Examples:",
      "  sluice serve",
      "  SLUICE_TOKEN=... sluice serve plugins.yml -b 0.0.0.0 -p 8080",
      "",
      "Routes: GET /health, POST /v1/run, POST /v1/pipe, GET /metrics, GET /openapi.yaml.",
      "TERM or Ctrl-C lets the requests under way finish. A second one stops at once."
    })
final class ServeCommand implements Subcommand {
  private static final int MAX_PORT = 65_535;
  private static final int MAX_REQUESTS = 10_000;
  private static final long MAX_BODY_BYTES = 1_000_000_000;

  @Parameters(
      arity = "0..1",
      paramLabel = "MANIFEST",
      description = "Keep this manifest's plugins running, for /v1/pipe and for posted manifests.")
  private @Nullable Path manifest;

  @Option(
      names = {"-p", "--port"},
      paramLabel = "PORT",
      description = "Listen on this port; by default PORT, or 3000.")
  private @Nullable String port;

  @Option(
      names = {"-b", "--host"},
      paramLabel = "HOST",
      description = "Listen on this address; by default HOST, or localhost.")
  private @Nullable String host;

  @Option(
      names = {"-f", "--disabled-plugins", "--disabledPlugins"},
      paramLabel = "FILE",
      description = "Allow posted manifests every plugin that this file does not list.")
  private @Nullable Path disabledPlugins;

  @Option(
      names = {"-w", "--no-npm-warning", "--disableExternalPluginWarning"},
      description = "Do not warn when a posted manifest runs an npm package.")
  private boolean noNpmWarning;

  @Option(
      names = {"-j", "--jobs"},
      paramLabel = "N",
      description = "Keep up to N workers of a plugin, and run once plugins side by side.")
  private @Nullable Integer jobs;

  @Option(
      names = "--max-body",
      paramLabel = "SIZE",
      description = "Limit a request's body; by default 10MB.")
  private @Nullable String maxBody;

  @Option(
      names = "--max-rows",
      paramLabel = "N",
      description = "Limit the rows that a request posts or makes; by default 250000.")
  private long maxRows = RequestLimits.DEFAULT.rows();

  @Option(
      names = "--max-time",
      paramLabel = "TIME",
      description = "Limit a request's time; by default 60s.")
  private @Nullable String maxTime;

  @Option(
      names = "--max-requests",
      paramLabel = "N",
      description = "Answer 503 while N requests are under way; by default 128.")
  private int maxRequests = RequestLimits.DEFAULT.requests();

  @Option(
      names = {"-d", "--debug"},
      description = "Log each request and step.")
  private boolean debug;

  @Override
  public int run(Console console) {
    ServerSettings settings = settings(console);
    requireLibraries();
    CountDownLatch signalled = new CountDownLatch(1);
    try (PluginServer server = PluginServer.start(settings);
        var signals = new ServeSignals(signalled::countDown)) {
      console.log("Server started on " + server.address());
      signalled.await();
      console.log("Stopping, once the requests under way have finished");
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
    return SUCCESS;
  }

  private ServerSettings settings(Console console) {
    String number = Optional.ofNullable(port).or(() -> variable("PORT", console)).orElse("3000");
    if (!number.matches("\\d{1,5}") || Integer.parseInt(number) > MAX_PORT) {
      throw Usage.error(
          "the port must be a number from 0 to " + MAX_PORT + ", but is " + Excerpts.of(number));
    }

    RunOptions options = console.options().withDebug(debug).withJobs(Usage.jobs(jobs));
    return new ServerSettings(
        Optional.ofNullable(host)
            .filter(name -> !name.isEmpty())
            .or(() -> variable("HOST", console))
            .orElse("localhost"),
        Integer.parseInt(number),
        Optional.ofNullable(manifest).map(file -> ManifestFile.read(file, options)),
        Optional.ofNullable(disabledPlugins),
        !noNpmWarning,
        limits(),
        options);
  }

  private RequestLimits limits() {
    if (maxRows < 1) {
      throw Usage.error("--max-rows must be 1 or more, but is " + maxRows);
    }
    if (maxRequests < 1 || maxRequests > MAX_REQUESTS) {
      throw Usage.error(
          "--max-requests must be from 1 to " + MAX_REQUESTS + ", but is " + maxRequests);
    }
    return new RequestLimits(
        maxBody == null ? RequestLimits.DEFAULT.bodyBytes() : bodyBytes(maxBody),
        maxRows,
        maxTime == null ? RequestLimits.DEFAULT.time() : Usage.duration("--max-time", maxTime),
        maxRequests);
  }

  private static long bodyBytes(String size) {
    return Quantities.bytes(size)
        .filter(bytes -> bytes <= MAX_BODY_BYTES)
        .orElseThrow(
            () ->
                Usage.error(
                    "--max-body must be a size such as 50MB, up to 1GB, but is "
                        + Excerpts.of(size)));
  }

  /** They are optional for Maven, and the launcher adds them for this verb alone. */
  private static void requireLibraries() {
    try {
      for (String name :
          List.of(
              "org.eclipse.jetty.server.Server", "io.prometheus.metrics.core.metrics.Counter")) {
        Class.forName(name, false, ServeCommand.class.getClassLoader());
      }
    } catch (ClassNotFoundException e) {
      throw new SluiceError(
          ErrorClass.PARSE_CLI_PARAMS,
          "serve needs Jetty and the Prometheus client; add lib/serve/* to the class path",
          e);
    }
  }

  private static Optional<String> variable(String name, Console console) {
    return Optional.ofNullable(console.environment().getOrDefault(name, System.getenv(name)))
        .filter(value -> !value.isEmpty());
  }
}
