package dev.sluice.host.external.packages;

import dev.sluice.ErrorClass;
import dev.sluice.host.config.Section;
import dev.sluice.host.step.ParameterMetadata;
import dev.sluice.host.step.Plugin;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns a manifest's entry for a package into a plugin, with its arguments and requirements. */
public final class PackageResolver {
  private static final int MAX_CHAIN_LENGTH = 16;

  /** A plugin as a requirement sees it. Any entry of the manifest can be one. */
  private record Candidate(
      PluginDefinition entry,
      String name,
      Optional<String> version,
      Optional<String> kind,
      Optional<LocatedPackage> found) {
    static Candidate of(PluginDefinition entry, LocatedPackage found) {
      PluginPackage contents = found.contents();
      return new Candidate(
          entry,
          contents.name(),
          Optional.of(contents.version()),
          contents.kind(),
          Optional.of(found));
    }

    boolean isNamedBy(Requirement wanted) {
      return wanted.name().map(name::equals).orElse(true)
          && (wanted.kind().isEmpty() || wanted.kind().equals(kind));
    }

    boolean meets(Requirement wanted) {
      return isNamedBy(wanted)
          && wanted
              .range()
              .map(range -> version.filter(own -> Versions.admits(range, own)).isPresent())
              .orElse(true);
    }

    @Override
    public String toString() {
      String details =
          version.map(own -> " " + own).orElse("") + kind.map(own -> ", of kind " + own).orElse("");
      return "\"" + entry.name() + "\" (" + name + details + ")";
    }
  }

  private final Map<String, PluginDefinition> definitions;
  private final Caller caller;
  private final PackageFinder finder;

  public PackageResolver(Map<String, PluginDefinition> definitions, Caller caller) {
    this.definitions = definitions;
    this.caller = caller;
    this.finder = new PackageFinder(caller);
  }

  /**
   * Returns the plugin, or reports why there is none. Starts nothing.
   *
   * @param external makes a plugin of a Shell plugin's definition, and the folder of its files
   */
  public Optional<Plugin> resolve(
      PluginDefinition definition, BiFunction<PluginDefinition, Path, Optional<Plugin>> external) {
    return finder
        .find(definition)
        .map(found -> bind(Candidate.of(definition, found), List.of()))
        .flatMap(bound -> PackagePlugin.of(bound, caller, external));
  }

  private BoundPackage bind(Candidate plugin, List<Candidate> above) {
    LocatedPackage found = plugin.found().orElseThrow();
    List<Candidate> chain = Stream.concat(above.stream(), Stream.of(plugin)).toList();
    Observation config = Arguments.fill(found.contents(), plugin.entry(), caller);
    Map<String, Supplier<Observation>> provenance = new LinkedHashMap<>();
    for (Requirement wanted : found.contents().requirements()) {
      Candidate chosen = choose(wanted, chain).filter(next -> canFollow(chain, next)).orElse(null);
      if (chosen != null && chosen.found().isPresent()) {
        BoundPackage bound = bind(chosen, chain);
        config = config.with(wanted.key(), bound.config());
        provenance.put(wanted.key(), () -> bound.provenance(caller));
      } else if (chosen != null) {
        config =
            config.with(
                wanted.key(), chosen.entry().config().values().without(PluginPackage.COMMAND));
        provenance.put(wanted.key(), () -> Observation.of("name", chosen.name()));
      }
    }
    return new BoundPackage(found, plugin.entry(), config, provenance);
  }

  private Optional<Candidate> choose(Requirement wanted, List<Candidate> chain) {
    Candidate plugin = chain.get(chain.size() - 1);
    Section config = plugin.entry().config();
    String key = wanted.key();
    if (config.has(key)) {
      String name = String.valueOf(config.value(key));
      PluginDefinition named = definitions.get(name);
      if (named == null) {
        String rule = "\"" + key + "\" in its config must name a plugin under \"initialize\"";
        return refuse(chain, wanted, rule + Names.hint(name, definitions.keySet()));
      }
      return candidate(named).flatMap(chosen -> ifMet(chosen, wanted, chain));
    }
    List<Candidate> named =
        definitions.values().stream()
            .filter(other -> !other.equals(plugin.entry()))
            .flatMap(other -> candidate(other).stream())
            .filter(other -> other.isNamedBy(wanted))
            .toList();
    List<Candidate> fitting = named.stream().filter(other -> other.meets(wanted)).toList();
    if (fitting.size() > 1) {
      String all = fitting.stream().map(Candidate::toString).collect(Collectors.joining(", "));
      String advice =
          "choose one in its config, as in \"" + key + ": " + fitting.get(0).entry().name() + "\"";
      return refuse(chain, wanted, "several fit: " + all + "; " + advice);
    } else if (!named.isEmpty()) {
      // One of the wrong version is an error even where a default or nothing would do.
      return ifMet((fitting.isEmpty() ? named : fitting).get(0), wanted, chain);
    } else if (wanted.fallback().isPresent()) {
      return fallback(wanted.fallback().get(), plugin)
          .flatMap(chosen -> ifMet(chosen, wanted, chain));
    }
    return wanted.optional()
        ? Optional.empty()
        : refuse(chain, wanted, "the manifest has none; add one under \"initialize\"");
  }

  private Optional<Candidate> ifMet(Candidate chosen, Requirement wanted, List<Candidate> chain) {
    return chosen.meets(wanted)
        ? Optional.of(chosen)
        : refuse(chain, wanted, chosen + " does not fit");
  }

  private Optional<Candidate> candidate(PluginDefinition entry) {
    if (finder.isPackage(entry)) {
      return finder.find(entry).map(found -> Candidate.of(entry, found));
    }
    Section written = entry.declaration();
    return Optional.of(
        new Candidate(
            entry,
            entry.method().equals(PluginDefinition.SHELL) ? entry.name() : entry.method(),
            Versions.readVersion(written),
            written.text("kind"),
            Optional.empty()));
  }

  private Optional<Candidate> fallback(Section declared, Candidate owner) {
    Section written = declared.reportingTo(owner.entry().declaration().problems());
    String path = written.requiredText("path");
    PluginDefinition entry =
        new PluginDefinition(
            path,
            "",
            path,
            written.section("config"),
            written.section("process"),
            Map.of(),
            ParameterMetadata.NONE,
            written);
    Path folder = owner.found().orElseThrow().contents().folder();
    return finder.find(entry, folder::resolve).map(found -> Candidate.of(entry, found));
  }

  private static boolean canFollow(List<Candidate> chain, Candidate next) {
    boolean circular =
        chain.stream()
            .anyMatch(
                link ->
                    link.entry().name().equals(next.entry().name())
                        && link.found().equals(next.found()));
    if (circular || chain.size() == MAX_CHAIN_LENGTH) {
      String what =
          circular
              ? "plugins require each other in a circle: "
              : "requirements go more than " + MAX_CHAIN_LENGTH + " plugins deep: ";
      report(chain, what + describe(chain) + " > " + next.entry().name());
      return false;
    }
    return true;
  }

  private static Optional<Candidate> refuse(List<Candidate> chain, Requirement wanted, String why) {
    String plugin = chain.size() == 1 ? "\"" + describe(chain) + "\"" : describe(chain);
    report(
        chain,
        "plugin %s requires %s as \"%s\", but %s"
            .formatted(plugin, wanted.describe(), wanted.key(), why));
    return Optional.empty();
  }

  private static void report(List<Candidate> chain, String message) {
    chain.get(0).entry().declaration().reportingAs(ErrorClass.PLUGIN_INITIALIZATION).error(message);
  }

  private static String describe(List<Candidate> chain) {
    return chain.stream().map(link -> link.entry().name()).collect(Collectors.joining(" > "));
  }
}
