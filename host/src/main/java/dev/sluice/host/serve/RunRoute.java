package dev.sluice.host.serve;

import dev.sluice.ErrorClass;
import dev.sluice.InvalidManifestError;
import dev.sluice.RunOptions;
import dev.sluice.SluiceError;
import dev.sluice.Workflow;
import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Section;
import dev.sluice.host.config.Source;
import dev.sluice.host.config.Variables;
import dev.sluice.host.engine.Run;
import dev.sluice.host.manifest.Manifest;
import dev.sluice.host.manifest.ManifestReader;
import dev.sluice.host.plan.Access;
import dev.sluice.host.plan.Component;
import dev.sluice.host.plan.Plan;
import dev.sluice.host.plan.Planner;
import dev.sluice.host.plan.PluginKind;
import dev.sluice.host.plan.PluginSet;
import dev.sluice.host.report.StrictJson;
import dev.sluice.host.result.Execution;
import dev.sluice.host.result.ResultDocument;
import dev.sluice.host.session.LivePlan;
import dev.sluice.host.session.Supervisor;
import dev.sluice.host.step.Folders;
import dev.sluice.host.step.Host;
import dev.sluice.host.step.Log;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.codec.Yaml;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.eclipse.jetty.http.HttpHeader;

/** {@code POST /v1/run}: a manifest in, its result out. */
final class RunRoute implements Route {
  private static final List<String> TYPES = List.of(MediaTypes.YAML, MediaTypes.JSON);

  /** All of the environment that a posted manifest's programs get: how to find what they run. */
  private static final Pattern PASSED_ON =
      Pattern.compile(
          "PATH|HOME|USER|LANG|LC_[A-Z]+|TZ|TMPDIR|JAVA_HOME|NODE_PATH|PYTHONPATH|VIRTUAL_ENV"
              + "|NPM_CONFIG_PREFIX|npm_config_prefix|SLUICE_HOME|XDG_(DATA|CACHE)_HOME");

  private final String version = Workflow.version();
  private final Supervisor supervisor;
  private final LivePlan live;
  private final PluginSet served;
  private final PostedPolicy policy;
  private final ServerSettings settings;
  private final Metrics metrics;
  private final Host server;
  private final Variables variables;
  private final Folders folders;

  RunRoute(
      Supervisor supervisor,
      LivePlan live,
      PostedPolicy policy,
      ServerSettings settings,
      Metrics metrics) {
    this.supervisor = supervisor;
    this.live = live;
    this.policy = policy;
    this.settings = settings;
    this.metrics = metrics;
    this.server = live.plan().host();
    this.served =
        live.plan().plugins().replacing((name, plugin) -> new ServedPlugin(name, plugin, server));
    this.variables = server.variables().only(PASSED_ON.asMatchPredicate());
    this.folders = server.folders().withManifestFolder(server.folders().directory());
  }

  @Override
  public void answer(HttpCall call) throws IOException {
    Source source = PostedManifest.read(call, settings.limits().bodyBytes());
    Execution execution = new Execution(version);
    Log log = new Log(server.options(), variables);
    Plan plan;
    try {
      plan = plan(source, server.options().withPhases(phases(call)), log);
    } catch (InvalidManifestError invalid) {
      send(
          call,
          400,
          ResultDocument.unrun(source.values(), withWarnings(execution.of(invalid), log)));
      return;
    }
    boolean serial = plan.components().stream().anyMatch(plan.plugins()::isSerial);
    Run run = live.use(serial, () -> supervisor.run(plan));
    run.outcomes()
        .forEach(ended -> ended.ifPresent(one -> one.steps().forEach(metrics::recordStep)));
    for (SluiceError failure : run.failures()) {
      if (Set.of(ErrorClass.LIMIT, ErrorClass.INTERNAL, ErrorClass.INTERRUPTED)
          .contains(failure.errorClass())) {
        throw HttpError.of(failure);
      }
    }
    send(
        call,
        run.failures().isEmpty() ? 200 : 400,
        ResultDocument.of(run, withWarnings(execution.of(run), log)));
  }

  /** Metered plugins have no keys, so none that a client declared is kept for another client. */
  private Plan plan(Source source, RunOptions options, Log log) {
    Section document = source.root(new Problems());
    if (document.has("platforms") && !policy.allows(Access.COMMAND)) {
      document.error(
          "platforms",
          "platforms run commands, which this server does not allow a posted manifest");
      document = document.withValues(document.values().without("platforms"));
    }
    Manifest manifest = ManifestReader.read(document);
    PostedManifest.checkSize(manifest, settings.limits().rows());
    Host host = new Host(options, folders, manifest.generation(), variables, log, server.jobs());
    Plan plan = Planner.plan(manifest, host, policy, served);
    RowBudget budget = new RowBudget(settings.limits().rows());
    for (Component component : plan.components()) {
      budget.spend(component.inputs(), RowBudget.addedFields(component));
    }
    for (String name : manifest.plugins().keySet()) {
      if (settings.warnsOfNpm() && plan.plugins().classified(name).kind() == PluginKind.NPM) {
        server
            .log()
            .warn(
                "a posted manifest runs the npm package "
                    + Excerpts.of(plan.plugins().definition(name).path())
                    + "; check that you trust it, and silence this with -w");
      }
    }
    return plan.withPlugins(budget.metering(plan.plugins()));
  }

  private static Set<RunOptions.Phase> phases(HttpCall call) {
    return Arrays.stream(RunOptions.Phase.values())
        .filter(
            phase -> call.query(phase.name().toLowerCase(Locale.ROOT)).orElse("").equals("true"))
        .collect(Collectors.toSet());
  }

  /** A client cannot see the server's stderr. */
  private static Observation withWarnings(Observation execution, Log log) {
    return log.warnings().isEmpty() ? execution : execution.with("warnings", log.warnings());
  }

  private static void send(HttpCall call, int status, Observation result) throws IOException {
    String accept = call.header(HttpHeader.ACCEPT);
    String type =
        MediaTypes.choose(accept.equals("*/*") ? "" : accept, TYPES)
            .orElse(MediaTypes.base(call.header(HttpHeader.CONTENT_TYPE)));
    OutputStream out = call.answer(status, MediaTypes.inUtf8(type));
    if (type.equals(MediaTypes.YAML)) {
      Yaml.write(result, out);
    } else {
      Json.write(StrictJson.of(result), out);
    }
  }
}
