package dev.sluice.host.external.process;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.RunOptions;
import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.external.shell.ShellWords;
import dev.sluice.host.step.Host;
import dev.sluice.host.text.ShellText;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProcessPartsTest {
  @TempDir Path folder;

  @Test
  void theShellAndTheSplitterBothUndoQuoting() {
    Random random = new Random(1);
    List<String> words = new ArrayList<>();
    for (int i = 0; i < 300; i++) {
      StringBuilder word = new StringBuilder();
      random
          .ints(random.nextInt(6), 0, 20)
          .forEach(n -> word.append("a1 '\"\\$`*;|&<>#~\n=(!".charAt(n)));
      words.add(word.toString());
    }
    String joined = ShellText.join(words);
    assertThat(ShellWords.split(joined)).extracting(ShellWords.Word::text).isEqualTo(words);
    assertThat(Sandbox.shell(folder, "printf '%s/' " + joined).stdout())
        .isEqualTo(String.join("/", words) + "/");
  }

  @Test
  void aSilentCallGetsANotice() throws ProcessFailure {
    List<String> log = new CopyOnWriteArrayList<>();
    Host host =
        Host.of(
            RunOptions.defaults()
                .withLog(
                    line -> {
                      log.add(line);
                      new Sandbox(folder).write("noticed", "");
                    }));
    List<String> untilNoticed = List.of("sh", "-c", "until [ -e noticed ]; do sleep 0.05; done");
    Exchange.run(
        Launch.of("slow", untilNoticed, folder, host.variables().environment()),
        host.log(),
        new Watchdog(
            "plugin \"slow\"",
            Optional.of(Duration.ofMinutes(1)),
            host.log(),
            Duration.ofMillis(100)),
        Set.of(0),
        1,
        stdin -> {},
        InputStream::readAllBytes);
    assertThat(log.get(0)).startsWith("notice: plugin \"slow\" has been silent for 100ms");
  }

  @Test
  void psFindsAMarkedProcessWhereThereIsNoProc() throws Exception {
    ProcessBuilder builder = new ProcessBuilder("sleep", "600");
    builder.environment().put("SLUICE_TREE_ps", "1");
    Process process = builder.start();
    try {
      assertThat(ProcessTable.fromPs("SLUICE_TREE_ps"))
          .filteredOn(ProcessTable.Entry::marked)
          .extracting(ProcessTable.Entry::pid)
          .contains(process.pid());
    } finally {
      process.destroy();
    }
  }
}
