package dev.sluice.host.external.npm;

import dev.sluice.ErrorClass;
import dev.sluice.host.config.Section;
import dev.sluice.host.external.packages.Caller;
import dev.sluice.host.external.packages.Versions;
import dev.sluice.host.external.program.ProcessSettings;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.Call;
import dev.sluice.host.step.Generation;
import dev.sluice.host.step.Host;
import dev.sluice.host.step.ParameterMetadata;
import dev.sluice.host.step.Plugin;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.host.step.Step;
import dev.sluice.host.step.join.Spelling;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** A function of an npm package, behind the adapter in {@code protocol/node}. */
public final class NpmPlugin implements Plugin {
  /** The adapter wraps each row in another, with the index of its input. */
  private static final String ROW = "sluice:row";

  private static final String INPUT = "sluice:input";

  private static final List<String> PROCESS_KEYS =
      List.of("timeout", "start-timeout", "retries", "max-output", "env", "cwd", "parallel");

  private final PluginDefinition definition;
  private final NpmPackage found;
  private final ProcessSettings settings;
  private final NpmWorker worker;
  private final int member;
  private final Set<String> warnedOf = ConcurrentHashMap.newKeySet();

  private NpmPlugin(
      PluginDefinition definition, NpmPackage found, List<NpmPlugin> earlier, Host host) {
    this.definition = definition;
    this.found = found;
    Section process = definition.process();
    process.allowOnly(PROCESS_KEYS);
    this.settings =
        ProcessSettings.read(
            process.withValues(process.values().with("protocol", "worker").with("join", "none")),
            host.options(),
            host.folders(),
            host.variables());
    this.worker =
        sharedWorker(earlier)
            .orElseGet(() -> new NpmWorker(settings, Caller.of(host), host.jobs()));
    this.member = worker.join(definition.name(), request(definition, found, host));
  }

  /**
   * Returns the plugin, or reports why there is none. Runs no code of the package.
   *
   * @param others the manifest's plugins so far, of any kind
   */
  public static Optional<Plugin> of(
      PluginDefinition definition, Collection<Plugin> others, Host host) {
    List<NpmPlugin> earlier =
        others.stream().filter(NpmPlugin.class::isInstance).map(NpmPlugin.class::cast).toList();
    NpmPackage found =
        earlier.stream()
            .filter(other -> other.definition.path().equals(definition.path()))
            .map(other -> other.found)
            .findFirst()
            .or(() -> NpmPackage.find(definition.path(), Caller.of(host)))
            .orElse(null);
    Map<String, String> environment = new HashMap<>(host.variables().environment());
    NpmPlugin plugin = null;
    if (found == null) {
      report(definition, "path", NpmPackage.explainMissing(definition.path()));
    } else {
      checkVersion(definition, found, host);
      plugin = new NpmPlugin(definition, found, earlier, host);
      environment.putAll(plugin.settings.env());
    }
    if (NodeRuntime.find(environment, host.folders().directory()).isEmpty()) {
      report(
          definition,
          "path",
          "an npm plugin needs node, which is not on the PATH; " + NodeRuntime.HOW_TO_INSTALL);
    }
    return Optional.ofNullable(plugin);
  }

  @Override
  public void prepare() {
    worker.start().prepare();
  }

  @Override
  public Step step(Observation settings) {

    return (input, call) -> {
      List<Observation> inputs = List.copyOf(input.rows());
      List<Observation> answers =
          List.copyOf(worker.step(member, settings).apply(input, call).collect().rows());
      int[] origins = answers.stream().mapToInt(answer -> (int) answer.number(INPUT)).toArray();
      List<Observation> results = new ArrayList<>();
      for (int i = 0; i < origins.length; i++) {
        Observation row = (Observation) Objects.requireNonNull(answers.get(i).get(ROW));
        results.add(origins[i] == Batch.NO_INPUT ? row : spelledAs(inputs.get(origins[i]), row));
      }
      warnIfNotFinite(inputs, results, call);
      return BatchStream.of(Batch.joined(results, row -> origins[row]));
    };
  }

  /** IF hands node config to {@code execute}, and never puts it in a row. */
  @Override
  public boolean takesAsSetting(String key) {
    return true;
  }

  /** IF calls one instance in the manifest's order, and a plugin may keep state between calls. */
  @Override
  public boolean isSerial() {
    return !settings.parallel();
  }

  @Override
  public ParameterMetadata metadata() {
    return worker.metadata(member);
  }

  @Override
  public Observation provenance() {
    return found.provenance();
  }

  @Override
  public void close() {
    worker.started().ifPresent(Plugin::close);
  }

  /** JavaScript makes NaN of a missing field or of text, where other languages would fail. */
  private void warnIfNotFinite(List<Observation> rows, List<Observation> results, Call call) {

    Set<Map.Entry<String, Double>> sent = new HashSet<>();
    boolean paired = rows.size() == results.size();
    if (!paired) {
      rows.forEach(row -> sent.addAll(notFinite(row)));
    }
    for (int i = 0; i < results.size(); i++) {
      for (Map.Entry<String, Double> field : notFinite(results.get(i))) {
        boolean echoed =
            paired
                ? field.getValue().equals(rows.get(i).get(field.getKey()))
                : sent.contains(field);
        if (!echoed && warnedOf.add(field.getKey())) {
          String row = (i + 1) + (call.node().isEmpty() ? "" : " of " + call.node());
          call.log()
              .warn(
                  "plugin \"%s\" returned %s for \"%s\" in row %s; a field that it reads may be missing, text or zero"
                      .formatted(definition.name(), field.getValue(), field.getKey(), row));
        }
      }
    }
  }

  private static List<Map.Entry<String, Double>> notFinite(Observation row) {
    List<Map.Entry<String, Double>> fields = new ArrayList<>();
    for (int i = 0; i < row.size(); i++) {
      if (row.valueAt(i) instanceof Double value && !Double.isFinite(value)) {
        fields.add(Map.entry(row.names().get(i), value));
      }
    }
    return fields;
  }

  /** One marked "parallel" keeps no state, and so shares none. */
  private Optional<NpmWorker> sharedWorker(List<NpmPlugin> earlier) {
    List<NpmPlugin> siblings =
        earlier.stream()
            .filter(
                other -> isSerial() && other.isSerial() && other.found.root().equals(found.root()))
            .toList();
    Optional<NpmPlugin> alike =
        siblings.stream()
            .filter(
                other -> other.definition.process().values().equals(definition.process().values()))
            .findFirst();
    if (alike.isEmpty() && !siblings.isEmpty()) {
      definition
          .declaration()
          .warn(
              "path",
              "plugins \"%s\" and \"%s\" differ under \"process\", so they do not share the state of their package as in IF"
                  .formatted(siblings.get(0).definition.name(), definition.name()));
    }
    return alike.map(other -> other.worker);
  }

  /** Returns what the adapter is told of it, in which the plugin's own config is one field. */
  private static Observation request(PluginDefinition definition, NpmPackage found, Host host) {
    Section entry = definition.declaration();
    Observation.Builder request =
        Observation.builder()
            .put("root", found.root().toString())
            .put("subpath", found.subpath())
            .put("method", definition.method())
            .put("mapped", entry.has("mapping"))
            .put("overlay", !host.generation().isBefore(Generation.IF_1));
    // A plugin tells "no config" from an empty one, and may give its parameter a default.
    if (entry.has("config")
        || entry.has("global-config")
        || !definition.config().keys().isEmpty()) {
      request.put("config", host.variables().expand(definition.config()).values());
    }
    if (entry.has("parameter-metadata")) {
      request.put("metadata", entry.value("parameter-metadata"));
    }
    return request.build();
  }

  /** JavaScript makes 1 of 1.0, and moves the keys that are numbers to the front. */
  private static Observation spelledAs(Observation input, Observation row) {
    Observation.Builder kept = Observation.builder();
    input.forEach(
        (name, sent) -> {
          if (row.containsKey(name)) {
            kept.put(name, Spelling.TYPED.restore(sent, row.get(name)));
          }
        });
    row.forEach(
        (name, value) -> {
          if (!input.containsKey(name)) {
            kept.put(name, value);
          }
        });
    return kept.build();
  }

  private static void checkVersion(PluginDefinition definition, NpmPackage found, Host host) {
    Optional<String> range = Versions.readRange(definition.declaration());
    if (range.isPresent() && !Versions.admits(range.get(), found.version().orElse("unknown"))) {
      String held = " holds version " + found.version().orElse("unknown") + ", not " + range.get();
      report(definition, "version", host.folders().display(found.root()) + held);
    }
  }

  private static void report(PluginDefinition definition, String key, String why) {
    definition
        .declaration()
        .reportingAs(ErrorClass.PLUGIN_INITIALIZATION)
        .error(key, "plugin \"" + definition.name() + "\": " + why);
  }
}
