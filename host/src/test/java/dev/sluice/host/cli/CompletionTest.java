package dev.sluice.host.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompletionTest {
  @TempDir Path folder;

  private Sandbox withScript(String shell) {
    Sandbox.needs(shell, "command -v " + shell);
    Sandbox sandbox = new Sandbox(folder);
    return sandbox.write("completion", sandbox.sluice("completion", shell).succeeded().stdout());
  }

  /** No reply leaves bash to complete a file's name. */
  @ParameterizedTest
  @CsvSource({
    "val, validate",
    "run report --keep-g, --keep-going",
    "report x.yml --format m, mermaid",
    "completion z, zsh",
    "run -o r, ''"
  })
  void bashCompletes(String typed, String reply) {
    withScript("bash")
        .write(
            "try",
            """
            . ./completion
            COMP_WORDS=(sluice %s)
            COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
            _sluice
            echo "${COMPREPLY[*]}"
            """
                .formatted(typed));
    assertThat(Sandbox.shell(folder, "bash try").stdout()).isEqualTo(reply + "\n");
  }

  @Test
  void zshCompletesAVerbAFlagAValueAndAFile() {
    withScript("zsh")
        .write("carbon.yml", "")
        .write(
            "try",
            """
            zmodload zsh/zpty
            zpty shell zsh -fi
            zpty -w shell 'autoload -U compinit; compinit -u -D; . ./completion'
            zpty -w shell 'sluice() { echo "$*" > typed }'
            zpty -w shell $'sluice rep\\t--form\\tmer\\tcarb\\t; exit'
            zpty -r shell > /dev/null
            cat typed
            """);
    assertThat(Sandbox.shell(folder, "HOME=$PWD TERM=xterm zsh -f try").stdout())
        .isEqualTo("report --format mermaid carbon.yml\n");
  }
}
