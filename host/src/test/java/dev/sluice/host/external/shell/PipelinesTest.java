package dev.sluice.host.external.shell;

import static dev.sluice.host.external.wrap.Manifests.assertFails;
import static dev.sluice.host.external.wrap.Manifests.detail;
import static dev.sluice.host.external.wrap.Manifests.wrapping;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import dev.sluice.host.text.ShellText;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PipelinesTest {
  private static final String CRASH = "sh -c 'echo b: 1; exit 3'";

  private final Path folder;
  private final Sandbox user;

  PipelinesTest(@TempDir Path folder) {
    this.folder = folder;
    this.user = new Sandbox(folder);
  }

  private Ran checked(String shell, String command) {
    String text = new Command.Script(command).arguments().get(2);
    return Sandbox.shell(folder, shell + " -c " + ShellText.quote(text));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '~',
      textBlock =
          """
          CRASH | sort                                          @ 3
          echo | CRASH | sort | cat                             @ 3
          exec CRASH | head -5                                  @ 3
          CRASH | head -1                                       @ 3
          x=$(CRASH | sort)                                     @ 3
          x=`CRASH | sort` && echo                              @ 3
          set -e; { false; echo; } | cat; true                  @ 1
          for i in 1; do CRASH; done 2>/dev/null | cat          @ 3
          exec 7>lock 6>&1; CRASH | cat                         @ 3
          sh -c 'kill -KILL $$' | cat                           @ 137
          sh -c 'exit 141' | cat                                @ 141
          no-such-program | cat                                 @ 127
          grep x no-such-file | cat                             @ 2
          false | grep x                                        @ 2
          (test a && false) | cat                               @ 1
          echo | grep x                                         @ 1
          CRASH | sh -c 'cat; exit 4'                           @ 4
          { CRASH || true; } | cat                              @ 0
          yes | cat | head -1                                   @ 0
          python3 -c 'while 1: print(1)' | head -1              @ 0
          (trap '' PIPE; yes) | head -1                         @ 0
          echo | LC_ALL=C /usr/bin/env grep x | cat             @ 0
          echo /dev/null | xargs grep x | cat                   @ 0
          echo a | while read l; do [ $l = b ] && echo; done | cat @ 0
          """)
  void aPipelineEndsWithTheCodeOfWhatFailed(String command, int status) {
    Sandbox.needs("bash", "command -v bash");
    for (String shell : List.of("/bin/sh", "bash --posix")) {
      Ran ran = checked(shell, command.replace("CRASH", CRASH));

      assertThat(ran.status()).as(shell + ": " + ran.stderr()).isEqualTo(status);
    }
  }

  @Test
  void aScriptInWhichNothingCrashesDoesWhatItDidUnchecked() {
    List<String> frames =
        List.of(
            "%s | { cat; %s; }",
            "{ %s; } 2>&1 |\n # why\n cat; %s",
            "false; echo $? \"$1\" $# | cat; %s; %s",
            "echo \"$( %s\n)\" `echo a | tr a b`; %s",
            "if echo a | grep b; then :; else %s; fi | (cat; %s)",
            "! echo a | grep -c b; echo $?; %s; %s",
            "cat <<E | tr a b\na | $(echo a | cat)\nE\n%s; %s",
            "case a in b|a) %s;; esac | cat; %s",
            "f() { echo $1 | cat; }; f x | cat; %s; %s",
            "v=1; echo | v=2; echo $v 'a | b'; %s; %s",
            "echo a | cat & wait; IFS=1; %s; unset IFS; %s");
    Random random = new Random(1);
    for (int i = 0; i < 30; i++) {
      String script = "echo z";
      for (int depth = 0; depth < 3; depth++) {
        script = frames.get(random.nextInt(frames.size())).formatted(script, "echo " + depth);
      }

      assertThat(checked("/bin/sh", script))
          .as(script)
          .isEqualTo(Sandbox.shell(folder, "/bin/sh -c " + ShellText.quote(script)));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"a |", "a | | b", "a | b )", "if a | b", "a | 'b", "[[ a =~ b|c ]]", "a &>f | b"})
  void textThatIsNotPlainPosixIsLeftAsItIs(String command) {
    assertThat(new Command.Script(command).arguments()).endsWith(command);
  }

  @ParameterizedTest
  @ValueSource(strings = {"{}", "{per: observation}", "{protocol: worker}"})
  void theErrorNamesTheCommandAndItsReplayFailsAlike(String process) {
    user.write("crash.sh", "exit 3");

    Ran ran = user.run(wrapping("sh crash.sh | sort", process, "[{a: 1}]"));

    assertFails(ran, 1, "code 3", "crash.sh\" exited with code 3");
    assertThat(Sandbox.shell(folder, detail(ran, "replay")).status()).isEqualTo(3);
  }

  @Test
  void aPackagesPipelineIsChecked() {
    user.write("pkg/crash.sh", "echo b: 1; exit 3")
        .write("pkg/plugin.yml", "{name: p, version: '1', command: 'sh crash.sh | sort'}");

    Ran ran =
        user.run(
            "{initialize: {plugins: {p: {path: ./pkg}}},"
                + " tree: {children: {node: {pipeline: {compute: [p]}, inputs: [{}]}}}}");

    assertFails(ran, 1, "exited with code 3");
  }
}
