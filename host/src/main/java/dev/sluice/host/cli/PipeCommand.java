package dev.sluice.host.cli;

import dev.sluice.RunOptions;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Source;
import dev.sluice.host.config.Variables;
import dev.sluice.host.engine.PipelineRunner;
import dev.sluice.host.engine.RowPipe;
import dev.sluice.host.format.rows.RowWriter;
import dev.sluice.host.plan.Component;
import dev.sluice.host.plan.ManifestFile;
import dev.sluice.host.plan.Plan;
import dev.sluice.host.plan.PluginSet;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.Plugin;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Stack;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

@Command(
    description = "Pass rows through a manifest's compute pipeline, or through one command.",
    customSynopsis = {
      "sluice pipe [OPTIONS] MANIFEST",
      "       sluice pipe [OPTIONS] -- COMMAND..."
    },
    sortOptions = false,
    preprocessor = PipeCommand.CommandSplitter.class,
    footer = {
      "",
      "Examples:",
      "  tail -f meter.jsonl | sluice pipe carbon.yml",
      "  sluice pipe carbon.yml --node app/backend -i usage.csv.gz -o carbon.parquet",
      "  sluice pipe --from csv --protocol worker -- python3 energy.py < usage.csv",
      "",
      "Exit code: 0 success, 1 failure, 2 bad usage or manifest, 141 if the reader left."
    })
final class PipeCommand implements Subcommand {
  /** What a shell reports of a filter that SIGPIPE has ended. */
  private static final int READER_LEFT = 141;

  @Mixin private ManifestArguments manifest = new ManifestArguments();
  @Mixin private PipeEnds ends = new PipeEnds();
  @Mixin private CallLimits limits = new CallLimits(null);

  @Option(
      names = "--node",
      paramLabel = "PATH",
      description = "Use this node's pipeline, defaults and node config, and not the root's.")
  private String node = "";

  @Mixin private ProcessArguments process = new ProcessArguments();

  /** The words after {@code --}. */
  private @Nullable List<String> command;

  @Override
  public int run(Console console) {
    ends.check(console);
    RunOptions options = limits.applyTo(console.options());
    Plan plan = manifestFile(options).plan();
    Component component = PipelineRunner.computing(plan.componentAt(node));
    if (component.stages().isEmpty()) {
      throw Usage.error(
          (node.isEmpty() ? "the manifest's root" : "\"" + node + "\"")
              + " has no compute pipeline; name a node that has one with --node");
    }
    try (PluginSet plugins = plan.plugins();
        RowWriter writer = ends.writer(console)) {
      List<Plugin> used = plugins.prepare(List.of(component));
      try (BatchStream input = ends.rows(console, plan.host().log())) {
        PipelineRunner runner = new PipelineRunner(plugins, component);
        RowPipe.drain(
            (ends.writesTable(console) ? runner.keepingText() : runner).run(input, plan.host()),
            writer);
      }
      // A plugin can still fail the run as it ends.
      used.forEach(Plugin::finish);
      writer.finish();
      return SUCCESS;
    } catch (SluiceError e) {
      if (PipeEnds.isBrokenPipe(e)) {
        return READER_LEFT;
      }
      throw e;
    }
  }

  private ManifestFile manifestFile(RunOptions options) {
    if (manifest.isGiven() == (command != null) || (command != null && command.isEmpty())) {
      throw Usage.error(
          "give a manifest, or else a command after --, as in: sluice pipe -- python3 f.py");
    } else if (command == null) {
      if (!process.block().isEmpty()) {
        throw Usage.error(
            "--protocol, --format, --send, --receive and --join describe a command after --; for the rows, use --from and --to");
      }
      return ManifestFile.read(manifest.file(), manifest.applyTo(options));
    }
    return new ManifestFile(
        Source.ofFlags("sluice pipe", manifestOf(command)),
        options.directory(),
        manifest.applyTo(options));
  }

  /** The user's shell has expanded the words already, so they go to the program as they are. */
  private Observation manifestOf(List<String> words) {
    Observation plugin =
        Observation.of("method", PluginDefinition.SHELL)
            .with("path", PluginDefinition.BUILTIN)
            .with(
                "config",
                Observation.of("command", words.stream().map(Variables::literal).toList()))
            .with("process", process.block());
    String name = words.get(0).substring(words.get(0).lastIndexOf('/') + 1);
    return Observation.of("initialize", Observation.of("plugins", Observation.of(name, plugin)))
        .with("tree", Observation.of("pipeline", Observation.of("compute", List.of(name))));
  }

  /** Takes the command off the line before it is parsed, so that no word passes for a manifest. */
  static final class CommandSplitter implements IParameterPreprocessor {
    @Override
    @SuppressWarnings("JdkObsolete") // picocli's choice.
    public boolean preprocess(
        Stack<String> arguments, CommandSpec spec, ArgSpec none, Map<String, Object> info) {
      // The stack has the line's last word first.
      int dashes = arguments.lastIndexOf("--");
      if (dashes >= 0) {
        List<String> words = new ArrayList<>(arguments.subList(0, dashes));
        Collections.reverse(words);
        ((PipeCommand) spec.userObject()).command = words;
        arguments.subList(0, dashes + 1).clear();
      }
      return false;
    }
  }
}
