package dev.sluice.host.external.shell;

import dev.sluice.host.external.shell.ShellScript.Redirection;
import dev.sluice.host.external.shell.ShellScript.SimpleCommand;
import dev.sluice.host.external.shell.ShellWords.Word;
import dev.sluice.host.text.ShellText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Finds the files that a command names: each word of it, in order, with what it is to its program.
 * It goes by the text alone, and leaves to its callers which folders to look in.
 */
public record FileWords(ShellScript script, List<Use> uses) {
  /** What a word is to the command that it stands in. */
  public enum Role {
    /** Before the program: an assignment, or a command such as {@code nice} and its options. */
    PREFIX,
    PROGRAM,
    /** What an interpreter runs. */
    SCRIPT,
    SOURCED,
    /** Text that a shell parses again. */
    SHELL_TEXT,
    /** After an option that takes a path. */
    PATH,
    STDIN,
    STDOUT,
    /** An argument that its program writes or removes. */
    OUTPUT,
    PRINTED,
    ARGUMENT
  }

  /** A word of {@code command}, and its place there, not counting assignments. */
  public record Use(Word word, Role role, int position, SimpleCommand command) {
    public String text() {
      return word.text();
    }

    /** Returns what follows the sign in {@code --in=name} or {@code IN=name}, or else the word. */
    public String value() {
      boolean keyed = text().startsWith("-") || isAssignment(text());
      return keyed ? text().substring(text().indexOf('=') + 1) : text();
    }

    public boolean isRun() {
      return role == Role.PROGRAM || role == Role.SCRIPT || role == Role.SOURCED;
    }
  }

  private static final Pattern INTERPRETER =
      Pattern.compile(
          "(.*/)?((ba|da|z|k|t?c)?sh|python[\\d.]*|perl|ruby|node|Rscript|julia|octave|ncl|php"
              + "|lua|tclsh|gnuplot|java)");
  private static final Pattern BEFORE_A_PROGRAM =
      Pattern.compile(
          "(?s)\\w+=.*|exec|(/usr/bin/)?(env|time|nice|nohup|timeout|stdbuf|mpirun|mpiexec|srun)"
              + "|-.*|[\\d.]*\\d[smhd]?");
  private static final Pattern BEFORE_SHELL_TEXT =
      Pattern.compile("(?s)eval .*|(.*[ /])?(ba|da|z|k|t?c)?sh (-\\S+ (\\w+ )?)*-[a-z]*c ");

  /** As in {@code bash -eo pipefail} and {@code python3 -W ignore}. */
  private static final Pattern OPTION_WITH_A_VALUE = Pattern.compile("-[a-z]*o|-[WX]");

  private static final Set<String> BEFORE_A_PATH = Set.of("cd", "-f", "-cp", "-jar", "-C");
  private static final Set<String> BEFORE_AN_OUTPUT = Set.of("-o", "--out", "--output");
  private static final Set<String> WRITERS =
      Set.of("tee", "rm", "touch", "mkdir", "mv", "truncate");

  public static FileWords of(String text) {
    ShellScript script = ShellScript.parse(text);
    List<Use> uses = new ArrayList<>();
    for (SimpleCommand command : script.commands()) {
      addWords(command, uses);
      for (Redirection redirection : command.redirections()) {
        Role role = redirection.operator().startsWith("<") ? Role.STDIN : Role.STDOUT;
        uses.add(new Use(redirection.target(), role, 2, command));
      }
    }
    uses.sort(Comparator.comparingInt(use -> use.word().start()));
    return new FileWords(script, uses);
  }

  /** Returns every name that any text may hold: whole, as a word, or in a list such as PATH. */
  public static Set<String> namesIn(String text) {
    Set<String> names = new LinkedHashSet<>();
    addNames(text, names);
    return names;
  }

  private static void addNames(String text, Set<String> names) {
    if (names.add(text)) {
      of(text).uses().forEach(use -> addNames(use.value(), names));
      names.addAll(List.of(text.split("[\\s'\"|&;<>()=:,]+")));
    }
  }

  /** Returns the text with the literal words changed for which {@code change} gives shell text. */
  public String replace(Function<Use, Optional<String>> change) {
    StringBuilder text = new StringBuilder(script.text());
    for (int i = uses.size() - 1; i >= 0; i--) {
      Word word = uses.get(i).word();
      if (word.literal()) {
        change.apply(uses.get(i)).ifPresent(to -> text.replace(word.start(), word.end(), to));
      }
    }
    return text.toString();
  }

  /** Returns the file that it runs first, or the empty string if only a shell could tell. */
  public String onlyProgram() {
    boolean simple =
        script.tokens().stream()
            .noneMatch(word -> word.operator() || word.text().startsWith("PATH="));
    return uses.stream()
        .filter(use -> use.position() == 0)
        .findFirst()
        .filter(use -> simple && use.word().literal() && !use.text().equals("exit"))
        .map(Use::text)
        .orElse("");
  }

  /** Returns a command's words from its program's bare name on, each followed by a space. */
  public static String fromProgram(SimpleCommand command) {
    return command.words().stream()
        .map(Word::text)
        .dropWhile(word -> BEFORE_A_PROGRAM.matcher(word).matches())
        .map(word -> word + " ")
        .collect(Collectors.joining())
        .replaceFirst("^\\S*/", "");
  }

  private static void addWords(SimpleCommand command, List<Use> uses) {
    StringBuilder before = new StringBuilder();
    String program = "";
    String previous = "";
    boolean scriptDue = false;
    int position = -1;
    for (Word word : command.words()) {
      String text = word.text();
      position += position < 0 && (isAssignment(text) || text.equals("exec")) ? 0 : 1;
      Role role = argumentRole(program, previous, text, position);
      if ((program.equals("eval") || previous.endsWith("c"))
          && BEFORE_SHELL_TEXT.matcher(program.equals("eval") ? "eval " : before).matches()) {
        role = Role.SHELL_TEXT;
      } else if (program.isEmpty()) {
        role = BEFORE_A_PROGRAM.matcher(text).matches() ? Role.PREFIX : Role.PROGRAM;
        program = role == Role.PROGRAM ? text : "";
      } else if (previous.equals(program) && (program.equals(".") || program.equals("source"))) {
        role = Role.SOURCED;
      } else if (scriptDue
          ? !text.startsWith("-")
              && (text.contains(".") || !OPTION_WITH_A_VALUE.matcher(previous).matches())
          : previous.equals("-f") && program.matches("(.*/)?([gm]?awk|sed)")) {
        role = Role.SCRIPT;
      }
      scriptDue =
          role == Role.PROGRAM
              ? INTERPRETER.matcher(text).matches()
              : scriptDue && role != Role.SCRIPT && role != Role.SHELL_TEXT;
      uses.add(new Use(word, role, position, command));
      before.append(text).append(' ');
      previous = text;
    }
  }

  private static Role argumentRole(String program, String previous, String text, int position) {
    if (program.equals("echo") || program.equals("printf")) {
      return Role.PRINTED;
    } else if (BEFORE_AN_OUTPUT.contains(previous)
        || BEFORE_AN_OUTPUT.contains(text.substring(0, Math.max(0, text.indexOf('='))))
        || WRITERS.contains(program)
        || (program.equals("cp") && position > 1 && !previous.startsWith("-"))) {
      return Role.OUTPUT;
    }
    return BEFORE_A_PATH.contains(previous) ? Role.PATH : Role.ARGUMENT;
  }

  public static boolean isAssignment(String word) {
    return ShellText.isName(word.substring(0, Math.max(0, word.indexOf('='))));
  }
}
