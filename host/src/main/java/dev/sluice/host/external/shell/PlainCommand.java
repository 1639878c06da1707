package dev.sluice.host.external.shell;

import dev.sluice.host.external.shell.ShellWords.Word;
import dev.sluice.host.text.ShellText;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * One program with its arguments and redirections, in which the shell expands only fields and file
 * names. It cannot change the shell that runs it, nor tell that shell from a new one.
 */
public final class PlainCommand {
  /** The builtins and reserved words of dash and bash. */
  static final Set<String> SHELL_WORDS =
      Set.of(
          ("! . : [ [[ ]] { } alias bg bind break builtin caller case cd chdir command compgen"
                  + " complete compopt continue coproc declare dirs disown do done echo elif else"
                  + " enable esac eval exec exit export false fc fg fi for function getopts hash"
                  + " help history if in jobs kill let local logout mapfile popd printf pushd pwd"
                  + " read readarray readonly return select set shift shopt source suspend test"
                  + " then time times trap true type typeset ulimit umask unalias unset until wait"
                  + " while")
              .split(" "));

  private static final Set<String> REDIRECTIONS = Set.of("<", ">", ">>", "2>", "2>>", ">&", "2>&");

  private final String text;

  private PlainCommand(String text) {
    this.text = text;
  }

  /** Returns it if a {@linkplain ShellFields#bind bound} command is one. */
  public static Optional<PlainCommand> of(Command command) {
    if (command instanceof Command.Arguments list) {
      String program = list.arguments().get(0);
      return isProgram(program) && !program.startsWith("-")
          ? Optional.of(new PlainCommand(list.text()))
          : Optional.empty();
    }
    ShellScript script = command.files().script();
    List<Word> tokens = script.tokens();
    int count = tokens.size();
    while (count > 0
        && tokens.get(count - 1).operator()
        && tokens.get(count - 1).text().equals("\n")) {
      count--;
    }
    if (count == 0
        || !script.posix()
        || !tokens.get(0).literal()
        || !isProgram(tokens.get(0).text())) {
      return Optional.empty();
    }
    String text = script.text().substring(tokens.get(0).start(), tokens.get(count - 1).end());
    boolean plain =
        !text.endsWith("\\")
            && tokens.subList(0, count).stream()
                .allMatch(token -> !token.operator() || REDIRECTIONS.contains(token.text()))
            && script.expansions().entrySet().stream()
                .map(span -> script.text().substring(span.getKey(), span.getValue()))
                .allMatch(ShellFields::isReference);
    return plain ? Optional.of(new PlainCommand(text)) : Optional.empty();
  }

  private static boolean isProgram(String word) {
    return !SHELL_WORDS.contains(word)
        && !word.isEmpty()
        && word.indexOf('=') < 0
        && word.charAt(0) != '%';
  }

  /** Returns shell text that runs it with these values for its fields. */
  public String with(List<String> values) {
    StringBuilder filled = new StringBuilder();
    ShellFields.variables(values)
        .forEach(
            (name, value) ->
                filled.append(name).append('=').append(ShellText.quote(value)).append(" && "));
    return filled.append(text).toString();
  }
}
