package dev.sluice.host.builtin;

import dev.sluice.host.plugin.Generation;
import dev.sluice.host.plugin.Host;
import dev.sluice.host.plugin.Plugin;
import dev.sluice.host.plugin.PluginDefinition;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The table of builtins. It is a switch, so that a run loads only those that it names. */
public final class Builtins {
  private static final List<String> NAMES =
      List.of(
          "Coefficient",
          "Copy",
          "CSVImport",
          "CSVLookup",
          "Divide",
          "Exponent",
          "Formula",
          "Interpolation",
          "MockObservations",
          "Multiply",
          "Regex",
          "Sci",
          "SciEmbodied",
          "SciM",
          "Subtract",
          "Sum",
          "TimeConverter",
          "TimeSync");

  private static final List<String> NOT_ARITHMETIC =
      List.of("CSVImport", "CSVLookup", "MockObservations", "Regex", "TimeSync");

  private Builtins() {}

  /** Returns the builtins of today's manifests, and loads them all. */
  public static List<Builtin> all() {
    return NAMES.stream().map(name -> Objects.requireNonNull(find(name, Generation.IF_1))).toList();
  }

  public static List<String> names() {
    return NAMES;
  }

  /** Returns the plugin for a definition whose method names a builtin. */
  public static Optional<Plugin> create(PluginDefinition definition, Host host) {
    Builtin builtin = find(definition.method(), host.generation());
    return builtin == null
        ? Optional.empty()
        : Optional.of(new BuiltinPlugin(builtin, definition, host));
  }

  public static boolean isBuiltin(Plugin plugin) {
    return plugin instanceof BuiltinPlugin;
  }

  /** Whether it is a builtin of the kind at which IF works out every expression in a row. */
  public static boolean isArithmetic(Plugin plugin) {
    return plugin instanceof BuiltinPlugin builtin && !NOT_ARITHMETIC.contains(builtin.method());
  }

  private static @Nullable Builtin find(String method, Generation generation) {
    boolean old = generation.isBefore(Generation.IF_1);
    return switch (generation == Generation.IEF_2023 ? modelName(method) : method) {
      case "Coefficient" -> Operators.coefficient();
      case "Copy" -> Copy.builtin();
      case "CSVImport" -> CsvImport.builtin();
      case "CSVLookup" -> CsvLookup.builtin();
      case "Divide" -> Operators.divide();
      case "Exponent" -> Operators.exponent();
      case "Formula" -> Formula.builtin();
      case "Interpolation" -> Interpolation.builtin();
      case "MockObservations" -> MockObservations.builtin();
      case "Multiply" -> Operators.multiply();
      case "Regex" -> Regex.builtin();
      case "Sci" -> Sci.builtin(old);
      case "SciEmbodied" -> old ? SciM.asSciEmbodied(generation) : SciEmbodied.builtin();
      case "SciM" -> SciM.builtin();
      case "Subtract" -> Operators.subtract();
      case "Sum" -> Operators.sum();
      case "TimeConverter" -> TimeConverter.builtin();
      case "TimeSync" -> TimeSync.builtin();
      case "SciEModel" -> ModelsOf2023.energy();
      case "SciMModel" -> SciM.modelOf2023();
      case "SciModel" -> ModelsOf2023.score();
      case "SciOModel" -> ModelsOf2023.operationalCarbon();
      default -> null;
    };
  }

  /** In 2023 a model was {@code sci-e} or {@code SciEModel}, {@code time-sync} or its class. */
  private static String modelName(String method) {
    if (NAMES.contains(method)) {
      return method;
    }
    String plain = method.replace("-", "").toLowerCase(Locale.ROOT);
    for (String name : List.of("SciE", "SciM", "SciO", "Sci")) {
      if (isSpelling(plain, name)) {
        return name + "Model";
      }
    }
    return NAMES.stream().filter(name -> isSpelling(plain, name)).findFirst().orElse(method);
  }

  private static boolean isSpelling(String plain, String name) {
    return plain.equalsIgnoreCase(name) || plain.equalsIgnoreCase(name + "Model");
  }
}
