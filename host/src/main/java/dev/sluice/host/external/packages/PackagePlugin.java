package dev.sluice.host.external.packages;

import dev.sluice.ErrorClass;
import dev.sluice.host.config.Section;
import dev.sluice.host.step.ForwardingPlugin;
import dev.sluice.host.step.ForwardingStep;
import dev.sluice.host.step.ParameterMetadata;
import dev.sluice.host.step.Plugin;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.host.step.Preview;
import dev.sluice.host.step.Step;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A package at run time: the Shell plugin that it stands for, with its build and its provenance.
 */
final class PackagePlugin extends ForwardingPlugin {
  private final BoundPackage bound;
  private final PluginPackage contents;
  private final Caller caller;
  private final BiFunction<PluginDefinition, Path, Optional<Plugin>> external;

  private @Nullable Observation provenance;

  private PackagePlugin(
      BoundPackage bound,
      Caller caller,
      BiFunction<PluginDefinition, Path, Optional<Plugin>> external,
      Plugin program) {
    super(program);
    this.bound = bound;
    this.contents = bound.found().contents();
    this.caller = caller;
    this.external = external;
  }

  static Optional<Plugin> of(
      BoundPackage bound,
      Caller caller,
      BiFunction<PluginDefinition, Path, Optional<Plugin>> external) {
    PluginPackage contents = bound.found().contents();
    if (!contents.hasCommand()) {
      return Optional.of(new ConfigOnly(bound.entry()));
    }
    contents
        .setup()
        .ifPresent(setup -> Builds.command(setup.declaration(), contents.folder(), caller));
    return external
        .apply(bound.program(Optional.empty(), caller), contents.folder())
        .map(program -> new PackagePlugin(bound, caller, external, program));
  }

  @Override
  public void prepare() {
    // Taken before a plugin can write to its folder.
    Observation unused = provenance();
    if (contents.setup().isPresent()) {
      // Made again, now that the files which its command names exist.
      Path build =
          new Builds(contents, contents.setup().get(), bound.entry().name(), caller).ensure();
      replace(
          external
              .apply(bound.program(Optional.of(build), caller), contents.folder())
              .orElseThrow());
    }
    super.prepare();
  }

  @Override
  public Step step(Observation settings) {
    return new ForwardingStep(super.step(settings)) {
      @Override
      public Set<String> reads() {
        Set<String> reads = new LinkedHashSet<>(super.reads());
        reads.addAll(contents.metadata().inputs().keySet());
        return reads;
      }
    };
  }

  /** What it would run is not known before its setup. */
  @Override
  public Optional<Preview> preview() {
    return contents.setup().isEmpty()
        ? super.preview()
        : super.preview()
            .map(
                program ->
                    (input, call, calls) ->
                        program.apply(Preview.waiting(input, "its setup"), call, calls));
  }

  @Override
  public void check(Section nodeConfig) {
    for (Argument argument : contents.arguments()) {
      String name = argument.name();
      if (nodeConfig.has(name) && !takesAsSetting(name)) {
        nodeConfig.warn(
            name,
            "\"%s\" is an argument of plugin \"%s\", which node config does not set: it arrives as a field of each row. For another value, declare the plugin again under another name"
                .formatted(name, bound.entry().name()));
      }
    }
    super.check(nodeConfig);
  }

  @Override
  public ParameterMetadata metadata() {
    return super.metadata().overriddenBy(contents.metadata());
  }

  @Override
  public synchronized Observation provenance() {
    if (provenance == null) {
      provenance = bound.provenance(caller);
    }
    return super.provenance().withAll(provenance);
  }

  /** A package without a command. Only a pipeline that names it has it checked. */
  private record ConfigOnly(PluginDefinition entry) implements Plugin {
    @Override
    public void check(Section nodeConfig) {
      String why = "cannot be a step: its plugin.yml has no \"command\"";
      entry
          .declaration()
          .reportingAs(ErrorClass.PLUGIN_INITIALIZATION)
          .error("path", "plugin \"" + entry.name() + "\" " + why);
    }

    @Override
    public Step step(Observation settings) {
      return (input, call) -> {
        throw new IllegalStateException(entry.name() + " has no command");
      };
    }
  }
}
