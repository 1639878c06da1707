package dev.sluice.host.external.wrap;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.host.config.Section;
import dev.sluice.host.external.program.Program;
import dev.sluice.host.external.shell.Command;
import dev.sluice.host.external.shell.FileWords;
import dev.sluice.host.external.shell.PlainCommand;
import dev.sluice.host.external.shell.ShellFields;
import dev.sluice.host.external.shell.SourceFolders;
import dev.sluice.host.external.wrap.folder.FileNames;
import dev.sluice.host.external.wrap.folder.RunFolder;
import dev.sluice.host.external.wrap.platform.Platform;
import dev.sluice.host.external.wrap.resume.NamedFiles;
import dev.sluice.host.external.wrap.resume.PreludeEffect;
import dev.sluice.host.format.template.FieldTemplate;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.host.text.ShellText;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Csv;
import dev.sluice.protocol.codec.RowCodec;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A wrapped program's command, variables and stdin, with fields still to be filled in. */
final class CommandTemplate {
  private static final String PYTHON_PATH = "PYTHONPATH";

  /**
   * The command of one call.
   *
   * @param plain the text of a {@link PlainCommand} that does the same, if there is one
   * @param prelude shell text that runs the platform's prelude alone; may be empty
   * @param shown as the user would type it, for messages
   * @param program the file that it runs first; empty if only a shell could tell
   * @param variables those beyond the user's own
   * @param environment all of its variables
   * @param files the programs and scripts that it runs, and the files that it names in full
   * @param identity all that decides what it does, other than the contents of files
   */
  record Filled(
      List<String> arguments,
      Optional<String> plain,
      String prelude,
      String shown,
      String program,
      Map<String, String> variables,
      Map<String, String> environment,
      String stdin,
      NamedFiles files,
      PreludeEffect effect,
      Observation identity) {}

  /** A command with all that is worked out from its text alone. */
  private record Parsed(
      Command command,
      FileWords words,
      List<String> arguments,
      String program,
      Optional<PlainCommand> plain) {}

  private record Environment(Map<String, String> added, Map<String, String> all) {}

  private final Program program;
  private final Platform platform;
  private final Set<String> trusted;
  private final SourceFolders sources;
  private final List<FieldTemplate> words = new ArrayList<>();
  private final Optional<Parsed> script;
  private final Map<String, FieldTemplate> env = new LinkedHashMap<>();
  private final Optional<StdinTemplate> stdin;
  private final boolean rowsOnStdin;
  private final List<String> platformIdentity;
  private final List<String> variablesInText;

  // Nearly always, the next call has these too.
  private volatile @Nullable Parsed lastLocated;
  private volatile @Nullable Environment lastEnvironment;

  CommandTemplate(
      Program program,
      PluginDefinition definition,
      Platform platform,
      Set<String> trusted,
      SourceFolders sources) {
    this.sources = sources;
    this.program = program;
    this.platform = platform;
    this.trusted = trusted;
    Section config = definition.config();
    Section process = definition.process();
    if (program.command() instanceof Command.Script text) {
      words.add(FieldTemplate.read(text.text(), config, "command"));
      script =
          Optional.of(
              parse(
                  text.withText(
                      ShellFields.bind(words.get(0), why -> config.error("command", why)))));
    } else {
      script = Optional.empty();
      readArguments(config);
    }
    program
        .settings()
        .env()
        .forEach((name, value) -> env.put(name, FieldTemplate.read(value, process, "env")));
    stdin = StdinTemplate.read(process, trusted, program.variables());
    rowsOnStdin = stdin.isEmpty() && process.has("format");
    platformIdentity = platform.identity();
    String shellText = script.map(parsed -> parsed.command().text()).orElse("");
    variablesInText =
        NamedFiles.VARIABLE
            .matcher(shellText + "\n" + String.join("\n", platformIdentity))
            .results()
            .map(name -> name.group(1))
            .toList();
  }

  Filled fill(CallInput task, RunFolder runFolder) throws IOException {
    Path folder = runFolder.path();
    Map<String, String> own = new LinkedHashMap<>();
    env.forEach((name, value) -> own.put(name, value.fill(values(value, task))));
    Map<String, String> variables = program.variables(task.node());
    platform.env().forEach(variables::putIfAbsent);
    variables.putAll(own);
    Map<String, String> environment = environmentWith(variables);

    List<String> values = values(task);
    String shown = typed(values);
    List<String> fields = script.isPresent() ? values : List.of();
    Map<String, String> visible = fields.isEmpty() ? environment : new HashMap<>(environment);
    ShellFields.variables(fields).forEach(visible::put);
    Parsed given = script.orElseGet(() -> parse(new Command.Arguments(values)));
    Parsed command = locate(given, folder);
    String input = stdin(task);

    NamedFiles files = new NamedFiles(visible);
    files.add(command.words());
    PreludeEffect effect = new PreludeEffect(files, folder, RunFolder.own(folder, "variables"));
    List<String> arguments =
        script.isPresent()
            ? ShellFields.arguments(command.arguments(), values)
            : command.arguments();
    String opening = "";
    if (!platform.isDirect()) {
      runFolder.makeOwnFolder();
      Platform located =
          platform.withFilesFrom(
              text -> text.isEmpty() ? text : sources.locate(FileWords.of(text), folder));
      Stream.of(located.launcher(), located.prelude())
          .filter(text -> !text.isEmpty())
          .forEach(text -> files.add(FileWords.of(text)));
      opening = located.opening(effect.report());
      arguments = located.around(arguments, opening, folder, program.name());
    }
    trusted.forEach(field -> files.addIfAbsolute(Csv.cell(task.fields().get(field))));
    own.values().forEach(files::addIfAbsolute);
    if (!rowsOnStdin && !input.isEmpty()) {
      input.lines().forEach(answer -> files.addIfAbsolute(answer.strip()));
    }

    Map<String, @Nullable String> mentioned = new TreeMap<>(variables);
    // Where Sluice is installed shows in this one, and changes no result.
    mentioned.put(PYTHON_PATH, program.variables().environment().get(PYTHON_PATH));
    mentioned.putAll(own);
    variablesInText.forEach(name -> mentioned.put(name, visible.get(name)));
    return new Filled(
        arguments,
        command
            .plain()
            .filter(plain -> platform.isDirect() && input.isEmpty())
            .map(plain -> plain.with(fields)),
        opening,
        (platform.launcher() + " " + shown).strip(),
        command.program(),
        variables,
        environment,
        input,
        files,
        effect,
        Observation.builder()
            .put("command", shown)
            .put("platform", platformIdentity)
            .put("variables", mentioned)
            .put("stdin", input)
            .build());
  }

  private Map<String, String> environmentWith(Map<String, String> variables) {
    Environment last = lastEnvironment;
    if (last == null || !last.added().equals(variables)) {
      last = new Environment(variables, new HashMap<>(program.variables().environment()));
      last.all().putAll(variables);
      lastEnvironment = last;
    }
    return last.all();
  }

  /** Gives full paths to what it runs, unless that is staged in the folder. */
  private Parsed locate(Parsed given, Path folder) {
    String text = sources.locate(given.words(), folder);
    if (text.equals(given.words().script().text())) {
      return given;
    }
    Parsed last = lastLocated;
    if (last == null || !text.equals(last.words().script().text())) {
      last = parse(given.command().withText(text));
      lastLocated = last;
    }
    return last;
  }

  private static Parsed parse(Command command) {
    FileWords words = command.files();
    return new Parsed(
        command, words, command.arguments(), words.onlyProgram(), PlainCommand.of(command));
  }

  /** Returns the command of one call as the user would type it. */
  String shown(CallInput task) {
    return (platform.launcher() + " " + typed(values(task))).strip();
  }

  /** Returns the values of a script's fields, or else the arguments. */
  private List<String> values(CallInput task) {
    return script.isPresent()
        ? values(words.get(0), task)
        : words.stream().map(word -> word.fill(values(word, task))).toList();
  }

  private String typed(List<String> values) {
    return script.isPresent()
        ? words.get(0).fill(values.stream().map(ShellText::quote).toList())
        : ShellText.join(values);
  }

  private void readArguments(Section config) {
    List<String> before = new ArrayList<>();
    for (String argument : program.command().arguments()) {
      FieldTemplate word = FieldTemplate.read(argument, config, "command");
      if (!word.fields().isEmpty() && ShellFields.isReadAgain(before)) {
        config.error(
            "command",
            "{{"
                + word.fields().get(0)
                + "}} cannot stand in text that a shell runs; write the"
                + " command as that text alone, or pass the field as an argument after it");
      }
      words.add(word);
      before.add(argument);
    }
  }

  private List<String> values(FieldTemplate phrase, CallInput task) {
    phrase.check(task.fields(), program.during(task.call())::warn);
    return FileNames.values(phrase, task.fields(), trusted);
  }

  private String stdin(CallInput task) throws IOException {
    if (rowsOnStdin) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      RowCodec.write(program.settings().format(), task.rows(), bytes);
      return bytes.toString(UTF_8);
    }
    return stdin
        .map(answers -> answers.fill(task.fields(), program.during(task.call())::warn))
        .orElse("");
  }
}
