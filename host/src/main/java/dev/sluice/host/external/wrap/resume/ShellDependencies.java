package dev.sluice.host.external.wrap.resume;

import dev.sluice.host.external.shell.FileWords;
import dev.sluice.host.external.shell.FileWords.Role;
import dev.sluice.host.external.shell.FileWords.Use;
import dev.sluice.host.external.shell.ShellScript;
import dev.sluice.host.external.shell.ShellScript.SimpleCommand;
import dev.sluice.host.external.shell.ShellWords.Word;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.ShellText;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Follows shell text to what it runs, sources and reads. It runs nothing: each word is worked out
 * to all the values that it may have, whichever branches are taken.
 */
final class ShellDependencies {
  /** Stands for text that only running the script would give. */
  private static final String UNKNOWN = "\1";

  /** Likewise, for an argument of the script, which its caller's text has shown already. */
  private static final String ARGUMENT = "\2";

  private static final int MAX_VALUES = 32;
  private static final int MAX_NESTING = 8;
  private static final Pattern PARAMETER = Pattern.compile("(?s)\\$\\{?(\\w+|[@*])(.*?)}?");
  private static final Set<String> MANAGERS =
      Set.of("module", "ml", "spack", "conda", "mamba", "micromamba");
  private static final Pattern SETS_UP =
      Pattern.compile(
          "(module|ml|spack) (load|add|swap|switch|restore|env) .*|ml \\S+ .*|(conda|mamba|micromamba) (activate|run) .*",
          Pattern.DOTALL);
  private static final Pattern RUNS_RECIPES =
      Pattern.compile("(.*/)?([bg]?make|cmake|ninja|scons|just|snakemake|nextflow)");

  /** An option whose value follows at once, or a file of arguments. */
  private static final Pattern ATTACHED = Pattern.compile("(?s)(-[A-Za-z]|@)(/.*)");

  private static final Set<String> BUILTINS =
      Set.of(
          "[", "test", "echo", "printf", "true", "false", ":", ".", "cd", "pwd", "set", "export",
          "read", "exit", "for", "kill");
  private static final Set<String> READS_NOTHING =
      Set.of(
          "[",
          "[[",
          "test",
          "cd",
          "dirname",
          "basename",
          "ls",
          "local",
          "export",
          "readonly",
          "declare");

  private final DependencySearch search;
  private final List<String> ownPaths;
  private int nesting;

  /** The paths are what {@code $0} may be. */
  ShellDependencies(DependencySearch search, List<String> ownPaths) {
    this.search = search;
    this.ownPaths = ownPaths;
  }

  void follow(FileWords text) {
    // A function may use a variable that is set further down.
    for (Use use : text.uses()) {
      if (FileWords.isAssignment(use.text())) {
        assign(text.script(), use, false);
      }
    }
    IdentityHashMap<SimpleCommand, String> programs = new IdentityHashMap<>();
    for (Use use : text.uses()) {
      if (use.role() == Role.PROGRAM) {
        programs.put(use.command(), use.text());
      }
      follow(text.script(), use, programs.getOrDefault(use.command(), ""));
    }
    for (String document : text.script().documents()) {
      programs.values().stream()
          .flatMap(program -> Language.runBy(program).stream())
          .distinct()
          .forEach(language -> inline(document, language));
      search.addFullPathsIn(document);
    }
    text.script().variables().stream()
        .filter(
            variable ->
                text.uses().stream()
                    .noneMatch(
                        use ->
                            use.role() == Role.STDOUT
                                && use.word().start() <= variable.offset()
                                && variable.offset() < use.word().end()))
        .map(ShellScript.Variable::name)
        .distinct()
        .forEach(search::read);
  }

  private void follow(ShellScript script, Use use, String program) {
    List<Word> words = use.command().words();
    int index = words.size() - 1;
    while (index >= 0 && words.get(index).start() != use.word().start()) {
      index--;
    }
    String previous = index > 0 ? words.get(index - 1).text() : "";
    if (FileWords.isAssignment(use.text())
        && (program.isEmpty() || READS_NOTHING.contains(program))) {
      assign(script, use, !program.isEmpty() || words.size() > 1);
      return;
    } else if (use.role() == Role.PROGRAM
        && MANAGERS.contains(program)
        && SETS_UP.matcher(FileWords.fromProgram(use.command())).matches()) {
      search.doubt("only running it shows which programs \"" + program + "\" puts on PATH");
    } else if (use.role() == Role.PROGRAM && RUNS_RECIPES.matcher(program).matches()) {
      search.doubt("only running it shows which programs \"" + program + "\" starts");
    }
    Set<String> values = values(script, use.word());
    if (index > 0 && program.equals("read")) {
      search.assign(use.text(), Set.of(UNKNOWN));
    } else if (index > 2 && program.equals("for")) {
      search.assign(words.get(1).text(), values);
    } else if (index > 0 && program.equals("cd")) {
      values.forEach(
          value ->
              paths(value).forEach(path -> search.folder(path).ifPresent(search.workFolders::add)));
    }
    Optional<Language> language =
        use.role() == Role.SOURCED ? Optional.of(Language.SHELL) : Language.runBy(program);
    if (use.role() == Role.SHELL_TEXT) {
      values.forEach(value -> inline(value, Language.SHELL));
    } else if (language.isPresent() && previous.equals("-m")) {
      new SourceDependencies(search, language.get(), Optional.empty())
          .module(use.text().replace('.', '/'));
    } else if (language.isPresent() && isModuleOption(language.get(), previous, use.text())) {
      values.forEach(
          value -> moduleOption(language.get(), value.startsWith("-") ? value : previous + value));
    } else if (language.isPresent() && Set.of("-c", "-e", "--eval").contains(previous)) {
      inline(use.text(), language.get());
    } else if (use.role() == Role.STDOUT
        || (use.role() == Role.OUTPUT
            && (index == words.size() - 1 || !Set.of("cp", "mv").contains(program)))) {
      values.forEach(value -> paths(withoutKey(value)).forEach(search::ignore));
    } else if (use.isRun()) {
      run(use, values, use.role() == Role.PROGRAM ? Optional.empty() : language);
    } else if (!READS_NOTHING.contains(program)) {
      values.forEach(value -> argument(withoutKey(value), use.role()));
    }
  }

  /** Whether a word is, or is the value of, an option such as Perl's -I and -M. */
  private static boolean isModuleOption(Language language, String previous, String word) {
    return (language == Language.PERL || language == Language.RUBY)
        && (previous.matches("-[Ir]") || word.matches("(?s)-[IMmr].+"));
  }

  private void moduleOption(Language language, String option) {
    String value = option.substring(2);
    if (option.startsWith("-I")) {
      paths(value).forEach(path -> search.folder(path).ifPresent(search.moduleFolders::add));
    } else {
      inline("use " + value.replace('=', ' ') + " '" + value + "'", language);
    }
  }

  private void run(Use use, Set<String> values, Optional<Language> language) {
    boolean found = false;
    for (String value : values) {
      // A variable may hold a command with its options.
      String[] words =
          use.word().literal() ? new String[] {value} : (value + " " + value).split(" +", 8);
      for (String name :
          new LinkedHashSet<>(Stream.concat(Stream.of(value), Stream.of(words)).toList())) {
        if (!name.contains("/") && use.role() != Role.SCRIPT && !BUILTINS.contains(name)) {
          found |= search.addFromPath(name, language);
        }
        if (name.contains("/") || use.role() != Role.PROGRAM) {
          for (Path file : files(name)) {
            found = true;
            search.addScript(file, language, use.role() == Role.SOURCED ? ownPaths : List.of());
          }
        }
      }
    }
    if (!found && values.stream().anyMatch(value -> value.contains(UNKNOWN))) {
      search.doubt("only running it shows what " + Excerpts.shorten(use.text(), 60) + " is");
    }
  }

  private void argument(String value, Role role) {
    if (role != Role.PRINTED) {
      search.addIfOnPath(value);
    }
    // What is in the run folder is followed anyway.
    if (!value.contains("/") && search.workFolders.size() == 1) {
      return;
    }
    boolean isList = value.contains(":/") || value.contains(",/");
    for (String name : isList ? value.split(":|,(?=/)") : new String[] {value}) {
      for (Path file : files(name)) {
        if (role != Role.PRINTED || search.isCode(file)) {
          search.add(file, Optional.empty());
        }
      }
    }
  }

  private void assign(ShellScript script, Use use, boolean exported) {
    String name = use.text().substring(0, use.text().indexOf('='));
    Set<String> values = new LinkedHashSet<>();
    values(script, use.word()).forEach(value -> values.add(value.substring(name.length() + 1)));
    search.assign(name, values);
    if (exported) {
      values.forEach(value -> argument(value, Role.ARGUMENT));
    }
  }

  private void inline(String text, Language language) {
    if (++nesting <= MAX_NESTING) {
      if (language == Language.SHELL) {
        follow(FileWords.of(text));
      } else {
        new SourceDependencies(search, language, Optional.empty())
            .follow(SourceStatements.of(text));
      }
    }
    nesting--;
  }

  /** A part that is not known matches any name, but only that of a program or a script. */
  private List<Path> files(String value) {
    List<Path> files = new ArrayList<>();
    for (String path : paths(value)) {
      String pattern = path.replace(UNKNOWN, "*").replace(ARGUMENT, "*");
      search.files(pattern).stream()
          .filter(file -> pattern.equals(path) || search.isCode(file))
          .forEach(files::add);
    }
    return files;
  }

  /** Returns the full paths that a value may mean. */
  private List<String> paths(String value) {
    if (value.startsWith("/")) {
      return List.of(value);
    } else if (value.startsWith(UNKNOWN + "/") || value.startsWith(ARGUMENT + "/")) {
      return ownPaths.stream().map(own -> parent(own) + value.substring(1)).toList();
    } else if (value.isEmpty() || value.equals(UNKNOWN) || value.equals(ARGUMENT)) {
      return List.of();
    }
    return search.workFolders.stream().map(folder -> folder + "/" + value).toList();
  }

  private Set<String> values(ShellScript script, Word word) {
    if (word.literal()) {
      return Set.of(word.text());
    }
    List<String> pieces = script.pieces(word);
    if (script.text().startsWith("~/", word.start())) {
      pieces.set(0, pieces.get(0).substring(1));
      pieces.addAll(0, List.of("", "$HOME"));
    }
    Set<String> values = Set.of("");
    for (int i = 0; i < pieces.size(); i++) {
      Collection<String> next = i % 2 == 0 ? List.of(pieces.get(i)) : expand(pieces.get(i));
      values =
          values.stream()
              .flatMap(start -> next.stream().map(start::concat))
              .limit(MAX_VALUES)
              .collect(Collectors.toCollection(LinkedHashSet::new));
    }
    return values;
  }

  private Collection<String> expand(String expansion) {
    Set<String> values = new LinkedHashSet<>();
    Matcher parameter = PARAMETER.matcher(expansion);
    if (++nesting > MAX_NESTING || expansion.startsWith("$((")) {
      values.add(ARGUMENT);
    } else if (expansion.startsWith("$(") || expansion.startsWith("`")) {
      String inner =
          expansion.substring(expansion.startsWith("`") ? 1 : 2).replaceFirst("[)`]$", "");
      values.addAll(printedBy(ShellScript.parse(inner)));
    } else if (parameter.matches()) {
      values.addAll(parameter(parameter.group(1), parameter.group(2)));
    }
    nesting--;
    return values.isEmpty() ? Set.of(UNKNOWN) : values;
  }

  private Collection<String> parameter(String name, String modifier) {
    Set<String> values = new LinkedHashSet<>();
    if (name.equals("0") || name.equals("BASH_SOURCE")) {
      values.addAll(ownPaths);
    } else if (!ShellText.isName(name)) {
      values.add(ARGUMENT);
    } else if (name.equals("PWD")) {
      values.add(".");
    } else {
      values.addAll(search.values(name));
    }
    if (modifier.matches("(?s)(\\[0])?%/\\*")) {
      return values.stream().map(ShellDependencies::parent).toList();
    } else if (modifier.matches("(?s):?[-=+].*")) {
      ShellScript fallback = ShellScript.parse(modifier.replaceFirst(":?.", ""));
      fallback.tokens().forEach(word -> values.addAll(values(fallback, word)));
    } else if (!modifier.matches("(?s)(\\[.]|:?\\?.*)?") && !values.isEmpty()) {
      values.add(ARGUMENT);
    }
    return values.isEmpty() ? Set.of("") : values;
  }

  /** Knows the commands by which scripts find a folder or a program. */
  private Set<String> printedBy(ShellScript script) {
    Set<String> printed = new LinkedHashSet<>();
    for (SimpleCommand command : script.commands()) {
      List<Word> words = command.words();
      if (words.size() == 1 && words.get(0).text().equals("pwd") && printed.isEmpty()) {
        printed.add(".");
      } else if (words.size() > 1 && script.tokens().contains(words.get(0))) {
        Set<String> last = values(script, words.get(words.size() - 1));
        switch (words.get(0).text()) {
          case "dirname" -> last.forEach(path -> printed.add(parent(path)));
          case "cd", "realpath", "readlink", "which", "command", "echo", "ls" ->
              printed.addAll(last);
          default -> {}
        }
      }
    }
    return printed;
  }

  private static String withoutKey(String value) {
    Matcher attached = ATTACHED.matcher(value);
    return attached.matches()
        ? attached.group(2)
        : value.startsWith("/") ? value : value.substring(value.indexOf('=') + 1);
  }

  private static String parent(String path) {
    return path.contains("/") ? path.substring(0, path.lastIndexOf('/')) : path;
  }
}
