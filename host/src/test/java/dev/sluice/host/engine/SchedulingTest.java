package dev.sluice.host.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Probe;
import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SchedulingTest {
  private Sandbox sandbox;

  @BeforeEach
  void setUp(@TempDir Path folder) {
    sandbox = new Sandbox(folder);
  }

  @Test
  void onceCallsRunOneAtATimeInOrder() {
    String command = "echo +$SLUICE_NODE >> log; sleep 0.05; echo -$SLUICE_NODE >> log; cat";
    sandbox.run(threeLeaves(command)).succeeded();
    assertThat(sandbox.read("log").lines()).containsExactly("+a", "-a", "+b", "-b", "+c", "-c");
  }

  @Test
  void jobsLetsThemRunTogether() {
    String meeting = "touch $SLUICE_NODE; until [ -e a -a -e b -a -e c ]; do sleep 0.02; done; cat";
    Ran ran = sandbox.run(threeLeaves(meeting), "--jobs", "3", "--timeout", "1m");
    assertThat(ran.succeeded().outputs("c")).hasSize(2);
  }

  @Test
  void theFirstFailureStopsTheCallsThatAreRunning() {
    String command =
        "[ $SLUICE_NODE = a ] && echo $$ > pid && exec sleep 600; until [ -s pid ]; do sleep 0.02; done; exit 7";
    Ran ran = sandbox.run(threeLeaves(command), "--jobs", "2");
    assertThat(ran.status()).isEqualTo(1);
    assertThat(ran.stderr()).containsOnlyOnce("ProcessExecutionError").contains("tree > b");
    assertThat(Sandbox.isRunning(Long.parseLong(sandbox.read("pid").strip()))).isFalse();
  }

  @Test
  void keepGoingFinishesTheRestAndListsEveryFailure() {
    Ran ran = sandbox.run(threeLeaves("[ $SLUICE_NODE = b ] && cat"), "--keep-going");
    assertThat(ran.status()).isEqualTo(1);
    assertThat(ran.stderr()).contains("tree > a", "tree > c");
    assertThat(ran.outputs("b")).hasSize(2);
    assertThat(ran.node("a")).doesNotContainKey("outputs");
  }

  @Test
  void theTimeoutFlagReplacesTheManifests() {
    Ran ran = sandbox.run(Probe.manifest("sleep 600", "{timeout: 1h}"), "--timeout", "200ms");
    assertThat(ran.stderr()).contains("timeout of 200ms");
  }

  @Test
  void aSignalStopsEveryProcessAndKeepsWhatFinished() throws Exception {
    sandbox.write(
        "m.yml",
        threeLeaves("[ $SLUICE_NODE = a ] && exec cat; (sleep 600 & echo $! > pid); sleep 600"));
    Process host = sandbox.start("run", "m.yml");
    sandbox.awaitLine("pid");
    host.destroy();
    Ran ran = new Ran(host.waitFor(), sandbox.read("stdout.txt"), sandbox.read("stderr.txt"));
    assertThat(ran.status()).isEqualTo(143);
    assertThat(Sandbox.isRunning(Long.parseLong(sandbox.read("pid").strip()))).isFalse();
    assertThat(ran.stderr()).contains("InterruptedError").doesNotContain("ProcessExecutionError");
    assertThat(ran.outputs("a")).hasSize(2);
  }

  private static String threeLeaves(String command) {
    return Probe.manifest(command, "{}", Probe.TWO_ROWS, "a", "b", "c");
  }
}
