package dev.sluice.host.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PlainRunTest {
  private static final List<String> PIECES =
      List.of(
          "a.yml",
          "a.yml",
          "run",
          "@file",
          "-m b.yml",
          "--manifest c=d",
          "-o out",
          "--output x/y",
          "-o -",
          "-o",
          "-j 2",
          "--jobs 007",
          "--jobs x",
          "--jobs 99999999999",
          "--",
          "-q",
          "");

  @Test
  void agreesWithPicocliOnAllThatItAccepts() {
    Random random = new Random(1);
    int accepted = 0;
    for (int round = 0; round < 1500; round++) {
      List<String> arguments = new ArrayList<>(List.of("run"));
      for (int count = random.nextInt(4); count > 0; count--) {
        arguments.addAll(List.of(PIECES.get(random.nextInt(PIECES.size())).split(" ")));
      }
      Optional<RunCommand> quick = PlainRun.parse(arguments);
      if (quick.isPresent()) {
        accepted++;
        RunCommand parsed =
            Commands.forArguments(arguments)
                .parseArgs(arguments.toArray(new String[0]))
                .subcommand()
                .commandSpec()
                .commandLine()
                .getCommand();
        assertThat(quick.get())
            .as("%s", arguments)
            .usingRecursiveComparison()
            .withEqualsForType(
                (ours, theirs) -> ours.file().equals(theirs.file()), ManifestArguments.class)
            .isEqualTo(parsed);
      }
    }
    assertThat(accepted).isGreaterThan(100);
  }
}
