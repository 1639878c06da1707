package dev.sluice.host.tools;

import dev.sluice.ErrorClass;
import dev.sluice.InvalidManifestError;
import dev.sluice.RunOptions;
import dev.sluice.host.config.Section;
import dev.sluice.host.manifest.Manifest;
import dev.sluice.host.plan.ManifestFile;
import dev.sluice.host.plan.Plan;
import dev.sluice.host.step.AggregationMethod;
import dev.sluice.host.step.ParameterMetadata.Parameter;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Joins manifests or results under one root, so that each component still gives its figures. */
public final class Merger {
  /** Settings of a whole run, which are kept only if every file has the same. */
  private static final List<String> SHARED = List.of("aggregation", "explainer");

  private record Part(SavedResult saved, Manifest manifest, Path folder, String label) {}

  private final RunOptions options;
  private final List<Part> parts = new ArrayList<>();
  private final Map<String, Observation> plugins = new LinkedHashMap<>();
  private final Map<String, Observation> children = new LinkedHashMap<>();
  private final Map<String, @Nullable Object> tags = new LinkedHashMap<>();
  private final Map<String, Observation> params = new LinkedHashMap<>();
  private final Map<String, Observation> platforms = new LinkedHashMap<>();
  private final Map<String, List<@Nullable AggregationMethod>> methods = new HashMap<>();

  private Merger(RunOptions options) {
    this.options = options;
  }

  /**
   * Returns the merged manifest. Warnings go to the options' log.
   *
   * @throws InvalidManifestError if a file is unreadable, or the files cannot share one manifest
   */
  public static Observation merge(
      List<Path> files, String name, String description, RunOptions options) {
    Merger merger = new Merger(options);
    Set<Path> seen = new HashSet<>();
    for (Path file : files) {
      Path absolute = options.directory().resolve(file).normalize();
      if (!seen.add(absolute)) {
        throw refusal(file + " is named twice, which would count its figures twice");
      }
      merger.add(SavedResult.read(absolute, file.toString(), merger::warn), absolute);
    }
    return merger.document(name, description);
  }

  private void add(SavedResult saved, Path file) {
    Path folder = Objects.requireNonNull(file.getParent());
    String stem = String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
    String label = Objects.toString(folder.getFileName(), "") + "-" + stem;
    Part part = new Part(saved, saved.complete(), folder, label.replace("::", "-"));
    parts.add(part);
    if (part.manifest().generation() != parts.get(0).manifest().generation()) {
      throw refusal(
          saved.name()
              + " and "
              + parts.get(0).saved().name()
              + " are written for different versions of IF, whose rules for totals and builtins"
              + " differ; bring them to one form first");
    }
    Graft graft = new Graft(addPlugins(part));
    if (part.manifest().root().children().isEmpty()) {
      children.put(unused(label, children::containsKey), graft.whole(part.manifest().root()));
    }
    graft
        .children(part.manifest().root())
        .forEach(
            (name, node) -> children.put(unused(name + "-" + label, children::containsKey), node));

    if (saved.document().get("tags") instanceof Observation own) {
      tags.putAll(own);
    }
    for (Section param : part.manifest().document().sections("params")) {
      agree(params, param.requiredText("name"), param.values(), "parameter", part);
    }
    Section named = part.manifest().document().section("platforms");
    for (String platform : named.keys()) {
      agree(platforms, platform, named.section(platform).values(), "platform", part);
    }
  }

  /** Returns the new names of those whose name an earlier file gave to a different plugin. */
  private Map<String, String> addPlugins(Part part) {
    Map<String, String> renamed = new LinkedHashMap<>();
    Map<String, PluginDefinition> own = part.manifest().plugins();
    for (PluginDefinition plugin : own.values()) {
      Observation declaration = plugin.declaration().values();
      Observation earlier = plugins.putIfAbsent(plugin.name(), declaration);
      if (earlier != null && !earlier.equals(declaration)) {
        String name =
            unused(
                plugin.name() + "-" + part.label(),
                candidate -> plugins.containsKey(candidate) || own.containsKey(candidate));
        plugins.put(
            name, declaration.containsKey("name") ? declaration.with("name", name) : declaration);
        renamed.put(plugin.name(), name);
        warn(
            "\"%s\" of %s differs from an earlier plugin of that name, and is now \"%s\""
                .formatted(plugin.name(), part.saved().name(), name));
      }
      plugin.metadata().inputs().forEach(this::compareMethods);
      plugin.metadata().outputs().forEach(this::compareMethods);
    }
    if (!renamed.isEmpty()) {
      refuseIfRunByName(part, renamed.keySet());
    }
    return renamed;
  }

  private void compareMethods(String field, Parameter parameter) {
    List<@Nullable AggregationMethod> declared =
        Arrays.asList(parameter.overTime(), parameter.overComponents());
    if (declared.stream().anyMatch(Objects::nonNull)) {
      List<@Nullable AggregationMethod> earlier = methods.put(field, declared);
      if (earlier != null && !earlier.equals(declared)) {
        warn(
            "plugins give \"" + field + "\" different aggregation methods; the last holds for all");
      }
    }
  }

  /** A plugin that runs others names them in its own settings, which cannot be rewritten here. */
  private void refuseIfRunByName(Part part, Set<String> renamed) {
    Plan plan;
    try {
      plan =
          new ManifestFile(part.saved().source(), part.folder(), options.withLog(line -> {}))
              .plan();
    } catch (InvalidManifestError cannotRunHere) {
      warn(
          "if a plugin of " + part.saved().name() + " runs " + renamed + ", give it the new names");
      return;
    }
    for (String plugin : plan.plugins().usedBy(plan.components())) {
      for (String used : plan.plugins().get(plugin).uses()) {
        if (renamed.contains(used)) {
          throw refusal(
              "\"%s\" of %s runs \"%s\", which an earlier file defines differently; rename one of the two"
                  .formatted(plugin, part.saved().name(), used));
        }
      }
    }
  }

  private Observation document(String name, String description) {
    Manifest first = parts.get(0).manifest();
    Observation.Builder document =
        Observation.builder().put("name", name).put("description", description).put("tags", tags);
    for (String key : SHARED) {
      List<@Nullable Object> values = new ArrayList<>();
      parts.forEach(part -> values.add(part.saved().document().get(key)));
      if (values.stream().distinct().count() > 1) {
        warn("the files differ in \"" + key + "\", so the merged manifest has none");
      } else if (values.get(0) != null) {
        document.put(key, values.get(0));
      }
    }
    if (!params.isEmpty()) {
      document.put("params", List.copyOf(params.values()));
    }
    if (!platforms.isEmpty()) {
      document.put("platforms", platforms);
    }
    boolean models = first.document().section("initialize").has("models");
    List<Observation> listed = new ArrayList<>();
    plugins.forEach((plugin, declaration) -> listed.add(declaration.with("name", plugin)));
    return document
        .put("initialize", models ? Map.of("models", listed) : Map.of("plugins", plugins))
        .put(first.rootKey(), Map.of("children", children))
        .build();
  }

  private static void agree(
      Map<String, Observation> known, String name, Observation value, String kind, Part part) {
    Observation earlier = known.putIfAbsent(name, value);
    if (earlier != null && !earlier.equals(value)) {
      throw refusal(
          "%s defines the %s \"%s\" differently from an earlier file; make them agree"
              .formatted(part.saved().name(), kind, name));
    }
  }

  private static String unused(String wanted, Predicate<String> isTaken) {
    String name = wanted;
    for (int number = 2; isTaken.test(name); number++) {
      name = wanted + "-" + number;
    }
    return name;
  }

  private void warn(String message) {
    options.log().accept("warning: " + message);
  }

  private static InvalidManifestError refusal(String message) {
    return SavedResult.refusal(ErrorClass.MANIFEST_VALIDATION, message);
  }
}
