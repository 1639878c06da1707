package dev.sluice.host.cli;

import dev.sluice.RunOptions;
import dev.sluice.SluiceError;
import dev.sluice.host.conform.JunitXml;
import dev.sluice.host.conform.Kit;
import dev.sluice.host.conform.KitRequest;
import dev.sluice.host.conform.Verdict;
import dev.sluice.host.text.Quantities;
import dev.sluice.host.text.TextFiles;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    description = "Check that a plugin will behave in a pipeline, and say how to mend it if not.",
    customSynopsis = {
      "sluice conform [OPTIONS] -- COMMAND...",
      "       sluice conform [OPTIONS] PLUGIN_FOLDER",
      "       sluice conform [OPTIONS] --manifest MANIFEST --plugin NAME"
    },
    sortOptions = false,
    footer = {
      "",
      "Exit status: 0 if every required check passes, 1 if one fails, 2 for bad usage.",
      "",
      "Examples:",
      "  sluice conform --input rows.yml -- python3 energy.py",
      "  sluice conform --protocol worker --junit conform.xml -- ./water",
      "  sluice conform my-plugin/",
      "  sluice conform --manifest carbon.yml --plugin sampler"
    })
final class ConformCommand implements Subcommand {
  @Spec private @Nullable CommandSpec spec;

  @Parameters(
      paramLabel = "COMMAND",
      description = "The plugin's command, or its package's folder.")
  private List<String> words = new ArrayList<>();

  @Option(
      names = {"-m", "--manifest"},
      paramLabel = "MANIFEST",
      description = "Take the plugin and its rows from a manifest.")
  private @Nullable Path manifest;

  @Option(names = "--plugin", paramLabel = "NAME", description = "The manifest's plugin to check.")
  private @Nullable String plugin;

  @Mixin private ProcessArguments process = new ProcessArguments();

  @Option(
      names = "--warm",
      description = "Also run a Python script warm, and compare it with cold.")
  private boolean warm;

  @Option(
      names = "--input",
      paramLabel = "ROWS",
      description = "Sample rows: a YAML, JSON or CSV file, or a list in brackets.")
  private @Nullable String input;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "Root config: a YAML or JSON file, or a map in braces.")
  private @Nullable String config;

  @Option(
      names = "--expect",
      paramLabel = "ROWS",
      description = "The rows that the sample should give.")
  private @Nullable String expect;

  @Option(names = "--cases", paramLabel = "FILE", description = "Golden cases of your own.")
  private @Nullable Path cases;

  @Option(names = "--reference", description = "Test an SDK: the command is its reference plugin.")
  private boolean reference;

  @Option(
      names = "--only",
      paramLabel = "NAME",
      split = ",",
      description = "Run these checks, such as rows/none, values or '*eof*'.")
  private List<String> only = new ArrayList<>();

  @Option(
      names = "--skip",
      paramLabel = "NAME",
      split = ",",
      description = "Leave out these checks.")
  private List<String> skip = new ArrayList<>();

  @Option(
      names = "--known-failing",
      paramLabel = "FILE",
      description = "Checks that must fail, one name on each line.")
  private @Nullable Path knownFailing;

  @Option(names = "--strict", description = "Fail on advice too.")
  private boolean strict;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "How long to wait for the plugin each time; 8s by default.")
  private @Nullable String timeout;

  @Option(
      names = {"-j", "--jobs"},
      paramLabel = "N",
      description =
          "Run N checks at once; by default 1 for a once plugin, and up to 4 for a worker.")
  private @Nullable Integer jobs;

  @Option(
      names = "--junit",
      paramLabel = "FILE",
      description = "Also write the report as JUnit XML.")
  private @Nullable Path junit;

  @Option(names = "--trace", description = "Show on stderr all that passes to and from the plugin.")
  private boolean trace;

  @Option(names = "--list", description = "List the checks, and run none.")
  private boolean list;

  @Option(names = "--debug", description = "Show stack traces.")
  private boolean debug;

  @Override
  public int run(Console console) {
    if (list) {
      Kit.catalogue().forEach(console::println);
      return SUCCESS;
    }
    if (jobs != null && jobs < 1) {
      throw Usage.error("--jobs must be 1 or more");
    }
    RunOptions options =
        console.options().withTimeout(timeout()).withDebug(debug).withJobs(jobs == null ? 0 : jobs);
    Kit.Policy policy = new Kit.Policy(only, skip, knownFailing(options), strict);
    Kit kit = Kit.prepare(request(options), policy, options, trace);
    int width = kit.checks().stream().mapToInt(check -> check.name().length()).max().orElse(1);
    List<Verdict> verdicts = kit.runAll(verdict -> console.println(verdict.headline(width)));
    verdicts.stream()
        .filter(verdict -> !verdict.details().isEmpty())
        .forEach(verdict -> console.println("\n" + verdict.describe()));
    console.println("\n" + Verdict.tally(verdicts));
    if (junit != null) {
      console.write(junit.toString(), out -> JunitXml.write(verdicts, out));
    }
    return Verdict.count(verdicts, Verdict.Status.FAILED) > 0 ? FAILURE : SUCCESS;
  }

  private KitRequest request(RunOptions options) {
    List<Observation> rows = input == null ? List.of() : KitRequest.readRows(input, options);
    if (input != null && rows.isEmpty()) {
      throw Usage.error("--input holds no rows, and the checks are built on them");
    }
    return new KitRequest(
        target(),
        warm ? process.block().with("warm", true) : process.block(),
        rows,
        config == null ? Observation.EMPTY : KitRequest.readConfig(config, options),
        Optional.ofNullable(expect).map(file -> KitRequest.readRows(file, options)),
        Optional.ofNullable(cases));
  }

  private KitRequest.Target target() {
    boolean afterDashes =
        Objects.requireNonNull(spec).commandLine().getParseResult().originalArgs().contains("--");
    if (manifest != null && plugin != null && words.isEmpty() && !reference) {
      return new KitRequest.OfManifest(manifest, plugin);
    } else if (manifest != null || plugin != null || words.isEmpty()) {
      throw Usage.error(
          "name one plugin: -- COMMAND..., a package's folder, or --manifest with --plugin");
    } else if (reference) {
      if (input != null || config != null || expect != null || cases != null) {
        throw Usage.error("--reference brings its own rows, config and cases");
      }
      return new KitRequest.OfReference(words);
    }
    return words.size() == 1 && !afterDashes
        ? new KitRequest.OfFolder(Path.of(words.get(0)))
        : new KitRequest.OfCommand(words);
  }

  private @Nullable Duration timeout() {
    return timeout == null
        ? null
        : Quantities.duration(timeout)
            .orElseThrow(() -> Usage.error("--timeout must be a time, such as 30s"));
  }

  private List<String> knownFailing(RunOptions options) {
    if (knownFailing == null) {
      return List.of();
    }
    try {
      return TextFiles.read(
              options.directory().resolve(knownFailing), knownFailing.toString(), options.log())
          .lines()
          .map(line -> line.replaceFirst("#.*", "").strip())
          .filter(line -> !line.isEmpty())
          .toList();
    } catch (SluiceError e) {
      throw Usage.error(e.getMessage());
    }
  }
}
