package dev.sluice.host.cli;

import dev.sluice.host.text.Names;
import dev.sluice.host.text.ShellText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.UnmatchedArgumentException;

/** What a person would suggest on seeing a command line that Sluice does not understand. */
final class Suggestions {
  /** The words that other tools use, IF's commands among them, and what to type here. */
  private static final Map<String, String> OTHER_WORDS =
      table(
          "run: exec execute start compute if-run",
          "validate: lint verify",
          "conform: test",
          "diff: compare if-diff",
          "check: if-check",
          "csv: export if-csv",
          "merge: if-merge",
          "serve: server api if-api",
          "new: init create",
          "pipe: stream filter",
          "plugins: list ls",
          "plugins add: install add",
          "plugins remove: uninstall remove",
          "clean: prune gc",
          "--help: help",
          "--version: version -v",
          "--output: --out --outfile --save",
          "--jobs: --threads --parallel --workers",
          "--debug: --verbose",
          "--quiet: --silent",
          "--resume: --continue");

  private Suggestions() {}

  /** Returns a question or a sentence, or nothing if no guess is better than the help. */
  static Optional<String> of(UnmatchedArgumentException mistake, List<String> arguments) {
    CommandLine command = mistake.getCommandLine();
    String word = mistake.getUnmatched().get(0);
    Set<String> verbs = command.getSubcommands().keySet();
    if (command.getParent() == null) {
      return ofFirstWord(word, arguments, verbs).map(line -> "Did you mean: sluice " + line);
    } else if (!word.startsWith("-")) {
      return nearest(word, verbs)
          .map(verb -> "Did you mean: " + command.getCommandSpec().qualifiedName() + " " + verb);
    }
    String flag = word.split("=", 2)[0];
    Set<String> flags = command.getCommandSpec().optionsMap().keySet();
    List<String> others =
        Commands.all().getSubcommands().entrySet().stream()
            .filter(verb -> verb.getValue().getCommandSpec().findOption(flag) != null)
            .map(Map.Entry::getKey)
            .toList();
    return nearest(flag, flags)
        .or(() -> nearest("-" + flag, flags))
        .map(meant -> "Did you mean " + meant + "?")
        .or(
            () ->
                others.isEmpty() || !flag.startsWith("--")
                    ? Optional.empty()
                    : Optional.of(flag + " is an option of: " + String.join(", ", others)));
  }

  private static Optional<String> ofFirstWord(
      String word, List<String> arguments, Set<String> verbs) {
    List<String> line = new ArrayList<>(arguments);
    Optional<String> misplaced = arguments.stream().filter(verbs::contains).findFirst();
    if (word.equals("help")) {
      return Optional.of(misplaced.map(verb -> verb + " ").orElse("") + "--help");
    } else if (misplaced.isPresent()) {
      line.remove(misplaced.get());
      return Optional.of(join(misplaced.get(), line));
    }
    Optional<String> meant =
        Optional.ofNullable(OTHER_WORDS.get(word))
            .filter(other -> !word.startsWith("--") && !other.equals("--output"))
            .or(() -> nearest(word, verbs));
    if (meant.isPresent()) {
      line.remove(word);
      return Optional.of(join(meant.get(), line));
    }
    boolean manifest =
        arguments.stream().anyMatch(argument -> argument.matches("(?i).*\\.(ya?ml|json)"));
    return manifest && (word.startsWith("-") || word.contains("."))
        ? Optional.of(join("run", line))
        : nearest(word, Set.of("--help", "--version"));
  }

  private static Optional<String> nearest(String word, Set<String> known) {
    List<String> longer =
        known.stream()
            .filter(name -> word.replace("-", "").length() > 2 && name.startsWith(word))
            .toList();
    // Any two short flags are one letter apart.
    List<String> words = known.stream().filter(name -> name.length() > 2).toList();
    return Optional.ofNullable(OTHER_WORDS.get(word))
        .filter(known::contains)
        .or(() -> longer.size() == 1 ? Optional.of(longer.get(0)) : Names.misspelt(word, words));
  }

  private static String join(String verb, List<String> arguments) {
    return (verb + " " + ShellText.join(arguments)).strip();
  }

  private static Map<String, String> table(String... lines) {
    Map<String, String> table = new HashMap<>();
    for (String line : lines) {
      for (String word : line.split(": ")[1].split(" ")) {
        table.put(word, line.split(": ")[0]);
      }
    }
    return table;
  }
}
