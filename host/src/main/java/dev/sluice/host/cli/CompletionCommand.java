package dev.sluice.host.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    description = "Print a script that completes verbs, flags and files in bash or zsh.",
    footer = {
      "",
      "Examples:",
      "  source <(sluice completion bash)    # in ~/.bashrc",
      "  source <(sluice completion zsh)     # in ~/.zshrc"
    })
final class CompletionCommand implements Subcommand {
  enum Shell {
    BASH,
    ZSH
  }

  @Parameters(arity = "0..1", paramLabel = "SHELL", description = "bash (the default) or zsh.")
  private Shell shell = Shell.BASH;

  @Override
  public int run(Console console) {
    console.println(AutoComplete.bash("sluice", Commands.all()));
    return SUCCESS;
  }
}
