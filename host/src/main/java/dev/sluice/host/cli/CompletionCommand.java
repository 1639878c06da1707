package dev.sluice.host.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;

@Command(
    description = "Print a script that completes verbs, flags and files in bash or zsh.",
    footer = {
      "",
      "Examples:",
      "  source <(sluice completion bash)    # in ~/.bashrc",
      "  source <(sluice completion zsh)     # in ~/.zshrc, after compinit"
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
    CommandSpec root = Commands.all().getCommandSpec();
    console.println(shell == Shell.BASH ? Completions.bash(root) : Completions.zsh(root));
    return SUCCESS;
  }
}
