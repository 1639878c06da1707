package dev.sluice.host.cli;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Completion scripts, made from the commands' own descriptions. picocli's script would not complete
 * a file after {@code -o}, and in zsh it changes the user's options and aliases.
 */
final class Completions {
  private static final String BASH =
      """
      _sluice() {
        local word=${COMP_WORDS[COMP_CWORD]} verb=sluice flags='' words='' i
        for ((i = 1; i < COMP_CWORD; i++)); do
          case "$verb ${COMP_WORDS[i]}" in
            %s) verb="$verb ${COMP_WORDS[i]}" ;;
          esac
        done
        case $verb in
      %s  esac
        case "$verb ${COMP_WORDS[COMP_CWORD - 1]}" in
      %s  esac
        if [[ $word == -* ]]; then words=$flags; fi
        # shellcheck disable=SC2207 # No word holds a space, and bash 3 has no mapfile.
        COMPREPLY=($(compgen -W "$words" -- "$word"))
      }
      complete -o default -F _sluice sluice\
      """;

  private static final String ZSH_VERBS =
      """
        local -a verbs=(
          %s
        )
        if (( CURRENT == 2 )) && [[ $PREFIX != -* ]]; then
          _describe verb verbs
          return
        elif (( CURRENT > 2 && $+functions[%2$s_$words[2]] )); then
          shift words
          (( CURRENT-- ))
          %2$s_$words[1]
          return
        fi
      """;

  private Completions() {}

  static String bash(CommandSpec root) {
    List<String> verbs = new ArrayList<>();
    StringBuilder choices = new StringBuilder();
    StringBuilder values = new StringBuilder();
    for (CommandSpec command : withDescendants(root)) {
      String name = command.qualifiedName();
      List<String> words = new ArrayList<>(command.subcommands().keySet());
      words.forEach(verb -> verbs.add(quoted(name + " " + verb)));
      command.positionalParameters().forEach(parameter -> words.addAll(values(parameter)));
      List<String> flags = new ArrayList<>();
      for (OptionSpec option : options(command)) {
        for (String flag : option.names()) {
          flags.add(flag);
          if (!values(option).isEmpty()) {
            values.append(
                "    " + quoted(name + " " + flag) + ") words=" + list(values(option)) + " ;;\n");
          }
        }
      }
      choices.append(
          "    " + quoted(name) + ") words=" + list(words) + " flags=" + list(flags) + " ;;\n");
    }
    return BASH.formatted(String.join(" | ", verbs), choices, values);
  }

  static String zsh(CommandSpec root) {
    StringBuilder script = new StringBuilder();
    for (CommandSpec command : withDescendants(root)) {
      String function = "_" + command.qualifiedName("_");
      script.append(function + "() {\n");
      if (!command.subcommands().isEmpty()) {
        String verbs =
            command.subcommands().entrySet().stream()
                .map(
                    verb ->
                        quoted(
                            verb.getKey()
                                + ":"
                                + summary(
                                    verb.getValue().getCommandSpec().usageMessage().description())))
                .collect(joining("\n    "));
        script.append(ZSH_VERBS.formatted(verbs, function));
      }
      script.append("  _arguments -S");
      for (OptionSpec option : options(command)) {
        String help =
            "[" + summary(option.description()).replaceAll("[\\[\\]\\\\]", "\\\\$0") + "]";
        String value = option.arity().max() == 0 ? "" : ":value:" + zshAction(option);
        for (String flag : option.names()) {
          script.append(
              " \\\n    " + quoted((option.isMultiValue() ? "*" : "") + flag + help + value));
        }
      }
      if (!command.positionalParameters().isEmpty()) {
        script.append(
            " \\\n    " + quoted("*:argument:" + zshAction(command.positionalParameters().get(0))));
      }
      script.append("\n}\n");
    }
    return script
        + "(( $+functions[compdef] )) || { autoload -U compinit && compinit; }\ncompdef _sluice sluice";
  }

  private static List<CommandSpec> withDescendants(CommandSpec command) {
    List<CommandSpec> all = new ArrayList<>(List.of(command));
    command.subcommands().values().stream()
        .distinct()
        .forEach(child -> all.addAll(withDescendants(child.getCommandSpec())));
    return all;
  }

  private static List<OptionSpec> options(CommandSpec command) {
    return command.options().stream().filter(option -> !option.hidden()).toList();
  }

  private static List<String> values(ArgSpec argument) {
    List<String> values = new ArrayList<>();
    if (argument.completionCandidates() != null) {
      argument.completionCandidates().forEach(value -> values.add(value.toLowerCase(Locale.ROOT)));
    }
    return values;
  }

  private static String zshAction(ArgSpec argument) {
    return values(argument).isEmpty() ? "_files" : "(" + String.join(" ", values(argument)) + ")";
  }

  /** Returns the first sentence. */
  private static String summary(String[] description) {
    return Arrays.stream(description).findFirst().orElse("").replaceFirst("(?s)\\.( .*)?$", "");
  }

  private static String list(List<String> words) {
    return quoted(String.join(" ", words));
  }

  private static String quoted(String text) {
    return "'" + text.replace("'", "'\\''") + "'";
  }
}
