package dev.sluice.host.cli;

import static dev.sluice.host.external.wrap.Manifests.assertFails;
import static dev.sluice.host.external.wrap.Manifests.column;
import static dev.sluice.host.external.wrap.Manifests.detail;
import static dev.sluice.host.external.wrap.Manifests.wrapping;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CleanTest {
  private static final String KEEPING =
      wrapping("echo {{x}} >out; echo y: 1", "{keep: {file: out}}", "[{x: a}]");

  private final Path folder;
  private final Sandbox user;

  CleanTest(@TempDir Path folder) {
    this.folder = folder;
    this.user = new Sandbox(folder);
  }

  private Path failedFolder(String before) {
    user.env("MINE", user.path("mine").toString()).write("mine/notes", "mine");
    return user.path(
        detail(
            user.run(before + wrapping("ln -s $MINE link; exit 1", "{per: observation}", "[{}]")),
            "folder"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "platforms: {default: {scratch: mine}}\n"})
  void itRemovesRunFoldersAndNothingElse(String platform) {
    Path kept = user.path(column(user.run(KEEPING), "file").get(0).toString());
    Path failed = failedFolder(platform);
    user.write(".sluice/runs/notes", "mine").write(".sluice/runs/mine-1/notes", "mine");

    assertThat(user.sluice("clean", "--dry-run").stdout())
        .hasLineCount(1)
        .contains(folder.relativize(failed).toString());
    assertThat(failed).exists();
    assertThat(user.sluice("clean").succeeded().stderr()).contains("Removed 1 run folder");

    assertThat(failed.getParent()).doesNotExist();
    assertThat(
            List.of(
                kept,
                user.path("mine/notes"),
                user.path(".sluice/runs/notes"),
                user.path(".sluice/runs/mine-1/notes")))
        .allMatch(Files::exists);
    assertThat(user.run(KEEPING, "--resume").stderr()).contains("reused 1");
  }

  @Test
  void allRemovesTheJournalAndKeptFilesToo() {
    user.run(KEEPING).succeeded();
    user.run(wrapping("exit 1", "{}", "[{}]"));

    user.sluice("clean", "--all").succeeded();

    assertThat(Sandbox.shell(folder, "find .sluice -type f -size +0").stdout()).isEmpty();
  }

  @Test
  void anAgeSparesWhatIsNewerAndTheFilesThatItNeeds() {
    Path old = failedFolder("");
    user.run(KEEPING).succeeded();
    Sandbox.shell(folder, "find .sluice -exec touch -h -t 202001010000 {} +").succeeded();
    Path recent = failedFolder("");
    String other = KEEPING.replace("x: a", "x: a, z: 1");
    user.run(other).succeeded();

    assertThat(user.sluice("clean", "--all", "--older-than", "7d").stderr())
        .contains("Removed 1 run folder, 1 record (");

    assertThat(old).doesNotExist();
    assertThat(recent).exists();
    assertThat(user.run(other, "--resume").stderr()).contains("reused 1");
  }

  @Test
  void aRunningRunIsLeftAloneUntilItIsKilled() throws IOException, InterruptedException {
    user.run(KEEPING).succeeded();
    user.env("MARK", user.path("mark").toString());
    user.write(
        "m.yml",
        wrapping(
            "seq 99999; here=$PWD; cd /; echo $here >$MARK; exec sleep 300",
            "{per: observation}",
            "[{}]"));
    Process run = user.start("run", "m.yml");
    try {
      user.awaitLine("mark");

      assertThat(user.sluice("clean", "--all").succeeded().stderr())
          .contains("in use", "journal and the kept files stay");
      assertThat(Path.of(user.read("mark").strip())).exists();
    } finally {
      run.destroyForcibly().waitFor();
    }

    assertThat(user.sluice("clean").stderr()).contains("Removed 1 run folder");
    assertThat(user.path(".sluice/runs")).isEmptyDirectory();
  }

  @ParameterizedTest
  @ValueSource(strings = {"7", "soon"})
  void anAgeNeedsItsUnit(String age) {
    assertFails(user.sluice("clean", "--older-than", age), 2, "such as 12h or 7d");
  }
}
