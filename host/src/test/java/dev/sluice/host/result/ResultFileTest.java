package dev.sluice.host.result;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Probe;
import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ResultFileTest {
  private Sandbox sandbox;

  @BeforeEach
  void setUp(@TempDir Path folder) {
    sandbox = new Sandbox(folder);
  }

  @Test
  void stdoutCarriesTheResultAlone() {
    Ran ran = sandbox.run(Probe.manifest("echo hello >&2; cat"));
    assertThat(ran.stdout()).startsWith("# start\n").endsWith("\n# end\n");
    assertThat((Observation) ran.document().get("execution")).containsEntry("status", "success");
    assertThat(sandbox.run(Probe.manifest("cat"), "--no-output").stdout()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "out, out.yaml, initialize:",
    "a/b/out.yml, a/b/out.yml, initialize:",
    "v1.2, v1.2, initialize:",
    "out.JSON, out.JSON, {",
    "out.csv, out.csv, node"
  })
  void theNameChoosesTheFormat(String given, String written, String start) {
    assertThat(sandbox.run(Probe.manifest("cat"), "-o", given).succeeded().stdout()).isEmpty();
    assertThat(sandbox.read(written)).startsWith(start);
  }

  @ParameterizedTest
  @CsvSource({
    ".yaml.gz, initialize:",
    ".JSON.GZ, {",
    ".csv.gz, node",
    ".jsonl.gz, {",
    ".gz, initialize:"
  })
  void aNameInGzIsCompressedAndKeepsItsLastGoodResult(String extension, String start)
      throws Exception {
    sandbox.run(Probe.manifest("cat"), "-o", "out" + extension).succeeded();
    sandbox.run(Probe.manifest("false"), "-o", "out" + extension);
    sandbox.run(Probe.manifest("false"), "-o", "out" + extension);
    try (InputStream in =
        new GZIPInputStream(Files.newInputStream(sandbox.path("out.last-good" + extension)))) {
      assertThat(new String(in.readAllBytes(), UTF_8))
          .startsWith(start)
          .doesNotContain("ProcessExecutionError");
    }
  }

  @Test
  void aTableKeepsFormulasAsText() {
    sandbox.run(
        Probe.manifest("cat", "{}", "[{a: '=1+1', b: -2, node: n}]", "leaf"), "-o", "t.csv");
    assertThat(sandbox.read("t.csv")).isEqualTo("node,outputs.node,a,b\nleaf,n,'=1+1,-2\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"yaml", "json", "csv"})
  void theLastGoodResultOutlivesAnyNumberOfFailures(String extension) {
    sandbox.run(Probe.manifest("cat"), "-o", "out." + extension).succeeded();
    String good = sandbox.read("out." + extension);
    sandbox.run(Probe.manifest("false"), "-o", "out." + extension);
    sandbox.run(Probe.manifest("cat", "{nonsense: 1}"), "-o", "out." + extension);
    assertThat(sandbox.read("out.last-good." + extension)).isEqualTo(good);
    assertThat(sandbox.read("out." + extension)).contains("ManifestValidationError");
  }

  @Test
  void aManifestThatDoesNotParseLeavesTheResultAlone() {
    sandbox.write("out.yaml", "kept").run("a: [", "-o", "out.yaml");
    assertThat(sandbox.read("out.yaml")).isEqualTo("kept");
  }

  @Test
  void placeholdersTakeTheNameAndTheDates() {
    String rows = "[{timestamp: '2024-03-01T00:00:00Z', duration: 172800}]";
    sandbox.run(
        "name: ../My report\n" + Probe.manifest("cat", "{}", rows, "leaf"),
        "-o",
        "{name}_{start}_{end}");
    assertThat(sandbox.path("My-report_2024-03-01_2024-03-02.yaml")).exists();
  }

  @Test
  void aLinkIsWrittenThrough() throws Exception {
    Files.createSymbolicLink(
        sandbox.write("real.json", "{}").path("link.json"), Path.of("real.json"));
    sandbox.run(Probe.manifest("cat"), "-o", "link.json").succeeded();
    assertThat((Observation) Json.read(sandbox.read("real.json"))).containsKey("tree");
  }

  @Test
  void anImpossibleNameIsRefusedBeforeTheRun() {
    Ran ran = sandbox.write("file", "").run(Probe.manifest("touch ran"), "-o", "file/out.yaml");
    assertThat(ran.stderr()).contains("WriteFileError");
    assertThat(sandbox.path("ran")).doesNotExist();
  }

  @Test
  void aFullDiskGetsOneLine() {
    Sandbox.needs("/dev/full", "test -w /dev/full");
    Ran ran = sandbox.run(Probe.manifest("cat"), "-o", "/dev/full");
    assertThat(ran.status()).isEqualTo(1);
    assertThat(ran.stderr()).startsWith("WriteFileError: cannot write /dev/full").hasLineCount(1);
  }
}
