package dev.sluice.host.external.shell;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Sandbox;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlainCommandTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cp in.txt out.txt",
        "./model <in >out 2>&1",
        "/opt/my\\ model 'a; b' \"c | d\" *.def",
        "model --x=\"${sluice_field_1}\""
      })
  void oneProgramIsPlain(String text) {
    assertThat(plain(" " + text + " # why\n\n")).contains(text);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "model $$",
        "model \"$PPID\"",
        "model ${x:=1}",
        "model $(date)",
        "model `date`",
        "model; other",
        "model\nother",
        "model | other",
        "model &",
        "model <<E\nE",
        "model 4>file",
        "model 'open",
        "model >",
        "model \\",
        "model()",
        "A=1 model",
        ">out",
        "cd data",
        "'exit' 3",
        ". ./env.sh",
        "if",
        "mod*",
        "\"${sluice_field_1}\"",
        "# only a comment"
      })
  void whatCouldChangeOrObserveItsShellIsNot(String text) {
    assertThat(plain(text)).isEmpty();
  }

  @Test
  void aListOfArgumentsIsPlainUnlessTheShellWouldRunItItself() {
    assertThat(PlainCommand.of(new Command.Arguments(List.of("cp", "a b", "$c"))))
        .map(command -> command.with(List.of()))
        .contains("cp 'a b' '$c'");
    assertThat(PlainCommand.of(new Command.Arguments(List.of("echo", "a")))).isEmpty();
  }

  @Test
  void everyWordOfBashsOwnIsKnown() {
    Sandbox.needs("bash", "command -v bash");
    String words = Sandbox.shell(folder, "bash -c 'compgen -b; compgen -k'").succeeded().stdout();
    assertThat(PlainCommand.SHELL_WORDS).containsAll(words.lines().toList()).contains("cd");
  }

  /** An open quote or a stray operator would leave a resident shell waiting, or end it. */
  @Test
  void theShellTakesWhateverIsPlainAsOneWholeCommand() {
    List<String> pieces =
        List.of("a", " ", " ", "'", "\"", "\\", "\n", "#", ">", "<", "2", "&", ";", "(", "}", "$");
    Random random = new Random(16);
    List<String> accepted =
        Stream.generate(() -> random.ints(1 + random.nextInt(7), 0, pieces.size()))
            .limit(3000)
            .map(picks -> picks.mapToObj(pieces::get).reduce("model ", String::concat))
            .flatMap(text -> plain(text).stream())
            .distinct()
            .toList();
    StringBuilder script = new StringBuilder();
    accepted.forEach(text -> script.append("false && { " + text + "; }; echo whole\n"));
    new Sandbox(folder).write("all.sh", script.toString());
    assertThat(accepted).hasSizeGreaterThan(100);
    assertThat(Sandbox.shell(folder, "sh all.sh").succeeded().stdout())
        .isEqualTo("whole\n".repeat(accepted.size()));
  }

  private static Optional<String> plain(String text) {
    return PlainCommand.of(new Command.Script(text)).map(command -> command.with(List.of()));
  }
}
