package dev.sluice.host.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Page.Block;
import dev.sluice.host.cli.Sandbox.Ran;
import dev.sluice.host.text.ShellText;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Types every command of the README and the tutorials into a terminal, as their reader does. */
class TutorialTest {
  private static final String TERMINAL =
      """
      import os, pty, sys
      status = pty.spawn(["sh", "-ec", open("typed").read()], stdin_read=lambda fd: b"")
      sys.exit(1 if status else 0)
      """;

  @TempDir Path folder;

  static Stream<Page> pages() throws IOException {
    return Page.all().filter(TutorialTest::follows);
  }

  static boolean follows(Page page) {
    return page.toString().matches("README\\.md|docs/tutorial-.*");
  }

  @ParameterizedTest
  @MethodSource("pages")
  void everyCommandPrintsWhatThePageShows(Page page) throws IOException {
    Sandbox sandbox = new Sandbox(folder).write("terminal.py", TERMINAL);
    sandbox.write(
        "sluice", "#!/bin/sh\nexec " + ShellText.join(Sandbox.commandLine()) + " \"$@\"\n");
    assertThat(sandbox.path("sluice").toFile().setExecutable(true)).isTrue();
    Sandbox.shell(
            folder,
            "mkdir manifests && cp -R '" + Sandbox.ROOT.resolve("manifests/first") + "' manifests")
        .succeeded();
    int typed = 0;
    for (Block block : page.blocks()) {
      if (block.savedAs() != null) {
        sandbox.write(block.savedAs(), block.text());
      }
      for (String session :
          block.language().equals("console")
              ? block.text().substring(2).split("(?m)^\\$ ")
              : new String[0]) {
        List<String> lines = session.lines().toList();
        Ran ran =
            Sandbox.shell(
                    sandbox.write("typed", lines.get(0)).path(""),
                    "PATH=$PWD:$PATH TERM=dumb LINES=24 COLUMNS=100 python3 terminal.py")
                .succeeded();
        List<String> shown = lines.stream().skip(1).filter(line -> !line.equals("...")).toList();
        if (!shown.isEmpty()) {
          assertThat(ran.stdout().lines()).as(lines.get(0)).containsSubsequence(shown);
        }
        typed++;
      }
    }
    assertThat(typed).isPositive();
  }

  @Test
  void theReadmeShowsItsSampleAsItIs() {
    Sandbox clone = new Sandbox(Sandbox.ROOT);
    assertThat(clone.read("README.md"))
        .contains(
            clone.read("manifests/first/carbon.yml"), clone.read("manifests/first/carbon.py"));
  }
}
