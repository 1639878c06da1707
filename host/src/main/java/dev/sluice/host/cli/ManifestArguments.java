package dev.sluice.host.cli;

import dev.sluice.RunOptions;
import dev.sluice.Workflow;
import dev.sluice.host.config.Source;
import dev.sluice.host.manifest.Overrides;
import dev.sluice.host.plan.ManifestFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments of every verb that loads a manifest. */
final class ManifestArguments {
  @Parameters(arity = "0..1", paramLabel = "MANIFEST", description = "A YAML or JSON manifest.")
  private @Nullable Path positional;

  @Option(
      names = {"-m", "--manifest"},
      paramLabel = "MANIFEST",
      description = "The manifest, as if-run takes it.")
  private @Nullable Path named;

  @Option(
      names = "--set",
      paramLabel = "PATH=VALUE",
      description = "Override a value of the manifest, such as tree.defaults.region=uk.")
  private List<String> overrides = new ArrayList<>();

  @Option(
      names = "--override-params",
      paramLabel = "FILE",
      description = "Replace the table of standard parameters.")
  private @Nullable Path paramsFile;

  @Option(
      names = "--platform",
      paramLabel = "NAME",
      description = "Run wrapped programs on this platform.")
  private @Nullable String platform;

  @Option(names = "--builtins-only", description = "Refuse a manifest that would run a command.")
  private boolean builtinsOnly;

  @Option(names = "--debug", description = "Log each step, and show stack traces.")
  private boolean debug;

  ManifestArguments() {}

  ManifestArguments(Path file) {
    this.positional = file;
  }

  Path file() {
    if (positional != null && named == null) {
      return positional;
    } else if (named != null && positional == null) {
      return named;
    }
    throw Usage.error("name one manifest, as in: sluice run carbon.yml");
  }

  boolean debug() {
    return debug;
  }

  boolean isGiven() {
    return positional != null || named != null;
  }

  Workflow load(RunOptions options) {
    return Workflow.load(file(), applyTo(options));
  }

  /** Like {@link #load(RunOptions)}, and reads the manifest {@code -} from stdin. */
  Workflow load(RunOptions options, Console console) {
    return isStdin()
        ? Workflow.parse("stdin", console.readStdin(), applyTo(options))
        : load(options);
  }

  /** Likewise, for a verb that makes its own plan. */
  ManifestFile read(RunOptions options, Console console) {
    if (!isStdin()) {
      return ManifestFile.read(file(), applyTo(options));
    }
    Source source = Source.parse("stdin", console.readStdin());
    return new ManifestFile(
        source.withValues(Overrides.apply(source.values(), overrides)),
        options.directory(),
        applyTo(options));
  }

  private boolean isStdin() {
    return file().toString().equals("-");
  }

  RunOptions applyTo(RunOptions options) {
    return options
        .withOverrides(overrides)
        .withParamsFile(paramsFile)
        .withPlatform(platform)
        .withBuiltinsOnly(builtinsOnly)
        .withDebug(debug);
  }
}
