package dev.sluice.host.external.wrap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import dev.sluice.host.text.ShellText;
import dev.sluice.protocol.Observation;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SamplesTest {
  private static final Path SAMPLES = Sandbox.ROOT.resolve("manifests/legacy");

  /** Shared, so that the model is compiled once. */
  @TempDir private static Path home;

  private final Path folder;
  private final Sandbox user;

  SamplesTest(@TempDir Path folder) {
    this.folder = folder;
    this.user = new Sandbox(folder).env("SLUICE_HOME", home.toString());
  }

  private Ran run(String sample, String... flags) {
    Stream<String> command = Stream.of("run", SAMPLES.resolve(sample).toString());
    return user.sluice(Stream.concat(command, Stream.of(flags)).toArray(String[]::new)).succeeded();
  }

  @Test
  void aScriptWithPositionalArguments() {
    assertThat(run("script.yml").outputs("offices"))
        .extracting(row -> row.get("energy-wh"))
        .containsExactly(2000L, 9600L);
  }

  @Test
  void ncap2OnNetcdf() {
    Sandbox.needs("nco", "command -v ncap2");

    List<Observation> rows = run("ncap2.yml").outputs("farm");

    assertThat(rows).hasSize(3);
    assertThat(rows.get(1).text("timestamp")).startsWith("2024-01-01T06:00:00");
    assertThat(rows.get(1).number("power"))
        .isCloseTo(0.6 * (13 * 13 * 13 + 17 * 17 * 17) / 2, within(1e-6));
  }

  @Test
  void theModelInMonthsEndsWhereItDoesInOneGo() {
    Sandbox.needs("gfortran", "command -v gfortran");

    List<Observation> months = run("periods.yml").outputs("planet");
    List<Observation> whole =
        run("periods.yml", "--set", "initialize.plugins.climate.process.periods.every=1 year")
            .outputs("planet");

    assertThat(months).hasSize(6);
    assertThat(whole).hasSize(1);
    assertThat(months.get(5).number("temperature"))
        .isEqualTo(whole.get(0).number("temperature"))
        .isGreaterThan(months.get(0).number("temperature"));
    assertThat(user.read(months.get(5).text("restart")))
        .isEqualTo(user.read(whole.get(0).text("restart")));
  }

  /** Starts a sample, kills it once its sixth call has written everything, and resumes it. */
  private Ran killAndResume(String sample) throws Exception {
    Sandbox.needs("gfortran", "command -v gfortran");

    user.write(
        "count.sh",
        """
        "$@" || exit
        echo call >>"$HERE/calls"
        if [ -e "$HERE/trap" ] && [ "$(wc -l <"$HERE/calls")" -eq 6 ]; then
          echo $$ >"$HERE/hanging"
          exec sleep 300
        fi
        """);
    user.env("HERE", folder.toString()).write("trap", "");
    Sandbox.shell(folder, "cp -R " + ShellText.quote(SAMPLES.toString()) + "/* .").succeeded();
    user.write(sample, user.read(sample) + "platforms: {default: {launcher: sh count.sh}}\n");
    Process killed = user.start("run", sample, "--jobs", "1");
    user.awaitLine("hanging");
    killed.destroyForcibly().waitFor();
    ProcessHandle.of(Long.parseLong(user.read("hanging").strip()))
        .ifPresent(ProcessHandle::destroy);
    Files.delete(user.path("trap"));

    return user.write("calls", "").sluice("run", sample, "--resume").succeeded();
  }

  @Test
  void anEnsembleSurvivesADivergingMemberAndAKill() throws Exception {
    Ran resumed = killAndResume("ensemble.yml");
    String members = user.read("results/members.txt");
    Files.move(user.path(".sluice"), user.path("earlier"));
    Ran unbroken = user.sluice("run", "ensemble.yml").succeeded();

    assertThat(resumed.stderr()).contains("reused 5 finished calls", "failed on 1 of the 12 rows");
    assertThat(resumed.outputs("planet")).isEqualTo(unbroken.outputs("planet"));
    assertThat(members).isEqualTo(user.read("results/members.txt")).hasLineCount(11);
    Observation summary = resumed.outputs("planet").get(0);
    assertThat(summary.get("members")).isEqualTo(11L);
    double mean =
        members
            .lines()
            .mapToDouble(line -> Double.parseDouble(line.split(" ")[1]))
            .average()
            .orElseThrow();
    assertThat(summary.number("pole-mean")).isCloseTo(mean, within(1e-3));
  }

  @Test
  void aCoupledRunThatIsKilledAndResumedEqualsAnUnbrokenOne() throws Exception {
    List<Observation> resumed = killAndResume("coupled.yml").outputs("planet");
    long callsAfterResume = user.read("calls").lines().count();
    Files.move(user.path(".sluice"), user.path("earlier"));
    List<Observation> unbroken =
        user.write("calls", "").sluice("run", "coupled.yml").succeeded().outputs("planet");

    assertThat(resumed).isEqualTo(unbroken);
    assertThat(callsAfterResume).isEqualTo(user.read("calls").lines().count() - 5);
    assertThat(unbroken)
        .extracting(row -> row.get("stopped-by"))
        .containsExactly("settled", "snowball");
  }
}
