package dev.sluice.host.external.process;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Probe;
import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What may cross between a program and its user, and what may outlast the host. */
class BoundaryTest {
  private static final String SECRET = "open/sesame+42";
  private static final String WRAPPED = "{per: observation}";

  @TempDir Path folder;
  private Sandbox sandbox;

  @BeforeEach
  void setUp() {
    sandbox = new Sandbox(folder);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "echo no $PHRASE >&2; exit 1",
        "sh -c 'echo no \"$PHRASE\" >&2; exit 1'",
        "echo no `printenv GH_TOKEN` >&2; exit 1"
      })
  void aSecretIsMaskedWithoutBraces(String command) {
    Ran ran =
        sandbox
            .env(command.contains("PHRASE") ? "PHRASE" : "GH_TOKEN", SECRET)
            .run(Probe.manifest(command), "--debug");
    assertThat(ran.stdout() + ran.stderr()).contains("no ${").doesNotContain(SECRET);
  }

  @Test
  void aStackTraceShowsNoSecret() {
    Ran ran = sandbox.env("PHRASE", SECRET).run(Probe.manifest("echo \"[{a: $PHRASE\""), "--debug");
    assertThat(ran.stderr()).contains("Caused by").doesNotContain(SECRET);
  }

  @ParameterizedTest
  @ValueSource(strings = {"{}", WRAPPED})
  void aSavedCallIsItsOwnersAlone(String process) throws IOException {
    sandbox.run(Probe.manifest("exit 1", process));
    try (Stream<Path> files = Files.walk(folder.resolve(".sluice"))) {
      List<Path> saved =
          files
              .filter(file -> file.toString().matches(".*(/failed/.*|/replay.sh|/stdin)"))
              .toList();
      assertThat(saved).hasSizeGreaterThanOrEqualTo(2);
      for (Path file : saved) {
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
            .isEqualTo("rw-------");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"{}", "{link: [noise]}", "{protocol: worker}", "{output: none}"})
  void controlCodesDoNotReachTheTerminal(String process) {
    sandbox.write("noise", "\033[31mred\033[0m \033]0;title\007\033c\u009b2J\b\u202etext\n");
    Ran ran = sandbox.run(Probe.manifest("cat noise; cat noise >&2; exit 1", process));
    assertThat(ran.stderr())
        .contains("[probe] red \\u202etext")
        .doesNotContainPattern("[\\p{Cc}\u202e&&[^\\n]]");
  }

  @Test
  void quotedOutputShowsTheControlCodeThatSpoiltIt() {
    Ran ran = sandbox.run(Probe.manifest("printf '\\033[1m[]\\n'", "{format: json}"));
    assertThat(ran.stderr()).contains("\\x1b[1m[]").doesNotContain("\033");
  }

  @ParameterizedTest
  @ValueSource(strings = {">&2", ""})
  void aFloodFitsInASmallHeap(String redirection) throws Exception {
    String command =
        "head -c 30000000 /dev/zero | tr '\\0' x " + redirection + "; echo $PHRASE; exit 3";
    sandbox.write("manifest.yml", Probe.manifest(command, WRAPPED, "[{a: 1}]", "leaf"));
    sandbox
        .env("PHRASE", SECRET)
        .env("JAVA_TOOL_OPTIONS", "-Xmx24m")
        .start("run", "manifest.yml")
        .waitFor();
    assertThat(sandbox.read("stdout.txt")).contains("exited with code 3");
    assertThat(Sandbox.shell(folder, "grep -rlF sesame .sluice").stdout()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"{}", WRAPPED, "{protocol: worker}"})
  void nothingOutlivesAHostThatIsKilled(String process) throws Exception {
    Sandbox.needs("setsid", "command -v setsid");
    String command =
        "setsid sleep 600 & a=$!; setsid env -i sleep 600 & b=$!; c=$(env -i sleep 600 >&- & echo $!); echo $$ $a $b $c > \"$PIDS\"; wait";
    sandbox.write("manifest.yml", Probe.manifest(command, process, "[{a: 1}]", "leaf"));
    Process host =
        sandbox.env("PIDS", sandbox.path("pids").toString()).start("run", "manifest.yml");
    sandbox.awaitLine("pids");
    host.destroyForcibly().waitFor();
    for (String pid : sandbox.read("pids").strip().split(" ")) {
      for (int tries = 0; Sandbox.isRunning(Long.parseLong(pid)); tries++) {
        assertThat(tries).as("waiting for the end of " + pid).isLessThan(1000);
        Thread.sleep(20);
      }
    }
  }

  @Test
  void aResidentShellAndItsCallEndWithAHostThatIsKilled() throws Exception {
    Sandbox.needsResidentShells();
    String command = "tail -f /proc/self/stat >" + sandbox.path("stat");
    sandbox.write("manifest.yml", Probe.manifest(command, "{per: observation}", "[{}]", "leaf"));
    Process host = sandbox.start("run", "manifest.yml");
    sandbox.awaitLine("stat");
    host.destroyForcibly().waitFor();
    String[] stat = sandbox.read("stat").split(" ");
    while (Sandbox.isRunning(Long.parseLong(stat[0]))
        || Sandbox.isRunning(Long.parseLong(stat[3]))) {
      Thread.sleep(20);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"{}", "{per: observation, format: yaml}"})
  void variablesThatDashWouldDropAreInherited(String process) {
    Sandbox.needs("bash", "test -x /bin/bash");
    sandbox.env("model.grid-size", "fine").env("BASH_FUNC_factor%%", "() { echo 7; }");
    String script = "echo \"[{b: $(factor), c: $(printenv model.grid-size)}]\"";
    for (Object command :
        List.of(List.of("bash", "-c", script), "true && bash -c '" + script + "' | cat")) {
      assertThat(sandbox.run(Probe.manifest(command, process, "[{a: 1}]", "leaf")).outputs("leaf"))
          .isEqualTo(Sandbox.rows("[{a: 1, b: 7, c: fine}]"));
    }
  }

  @Test
  void suchVariablesDoNotChangeWhatAScriptMeans() {
    String script =
        "IFS=:; { echo 'a\\tb' {1,2} $0; echo -n x y; echo -e z; echo; cat </dev/null; } > out; echo []";
    sandbox.run(Probe.manifest(script)).succeeded();
    String plain = sandbox.read("out");
    sandbox.env("a.b", "1").env("BASH_FUNC_cat%%", "() { echo shadowed; }");
    Sandbox.needs("dash as sh", "readlink /bin/sh | grep dash");
    sandbox.run(Probe.manifest(script)).succeeded();
    assertThat(sandbox.read("out")).isEqualTo(plain);
  }

  @Test
  void theGuardDeletesAFolderWhateverItsName() {
    String name = "a b*\\n\t\n";
    sandbox.write(name + "/file", "").write("a/file", "");
    OrphanGuard.deleteNow(sandbox.path(name));
    assertThat(sandbox.path(name)).doesNotExist();
    assertThat(sandbox.path("a/file")).exists();
  }
}
