package dev.sluice.host.external.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.host.cli.Sandbox;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShortCommandTest {
  @TempDir Path folder;

  @Test
  void givesBothStreamsAndTheExitCodeUnderExactlyItsEnvironment() throws IOException {
    assertThat(run("cat; echo \"$TOKEN ${HOME-none}\"; echo why >&2; exit 3", Optional.empty()))
        .isEqualTo(new ShortCommand(3, "hush none", "why"));
  }

  @Test
  void aTimeoutDoesNotShowTheEnvironment() {
    assertThatThrownBy(() -> run("exec sleep 600", Optional.of(Duration.ofMillis(50))))
        .hasMessageContaining("timeout")
        .hasMessageNotContaining("hush")
        .hasNoCause();
  }

  @Test
  void anInterruptStopsItsChildrenToo() throws Exception {
    FutureTask<ShortCommand> task =
        new FutureTask<>(() -> run("sleep 600 & echo $! > child; wait", Optional.empty()));
    Thread thread = new Thread(task);
    thread.start();
    Sandbox sandbox = new Sandbox(folder);
    sandbox.awaitLine("child");

    thread.interrupt();

    assertThatThrownBy(task::get).hasCauseInstanceOf(CancellationException.class);
    while (Sandbox.isRunning(Long.parseLong(sandbox.read("child").strip()))) {
      Thread.sleep(20);
    }
  }

  @Test
  void anInterruptBeforeItsStartStopsItToo() throws Exception {
    for (int attempt = 0; attempt < 20; attempt++) {
      Thread.currentThread().interrupt();
      assertThatThrownBy(() -> run("exec sleep 617", Optional.empty()))
          .isInstanceOf(CancellationException.class);
      assertThat(Thread.interrupted()).isTrue();
    }
    while (ProcessHandle.current()
        .children()
        .anyMatch(child -> child.info().commandLine().orElse("").endsWith("sleep 617"))) {
      Thread.sleep(20);
    }
  }

  private ShortCommand run(String script, Optional<Duration> timeout) throws IOException {
    Map<String, String> environment = Map.of("PATH", System.getenv("PATH"), "TOKEN", "hush");
    return ShortCommand.run(
        Launch.of("tool", List.of("sh", "-c", script), folder, environment), timeout);
  }
}
