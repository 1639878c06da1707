package dev.sluice.spark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs with the executor inside the driver, which is quicker to start. */
final class LocalMasterIT {
  private static final String SHELL =
      """
      name: shell
      initialize:
        plugins:
          step: {method: Shell, config: {command: sh step.sh, token: '${TOKEN:-none}'}}
      tree:
        pipeline: {compute: [step]}
        children:
      """
          + Site.components(3);

  private final Site site;

  LocalMasterIT(@TempDir Path folder) throws IOException {
    site = new Site(folder);
  }

  @AfterEach
  void stop() {
    site.close();
  }

  @Test
  void givesTheSameTreeThroughGroupsNamespacesAndUnevenTotals() throws Exception {
    site.write(
        "m.yml",
        """
        name: same
        aggregation: {metrics: [x], type: both}
        initialize:
          plugins:
            scale:
              method: Coefficient
              config: {input-parameter: n, coefficient: 0.1, output-parameter: x}
              parameter-metadata:
                outputs: {x: {unit: g, description: x, aggregation-method: {time: avg, component: sum}}}
        tree:
          pipeline: {compute: [scale]}
          children:
        """
            + Site.components(30)
            + """
                grouped:
                  pipeline: {regroup: [region], compute: [scale]}
                  config: {scale: {coefficient: 7}}
                  defaults: {duration: 1, n: 9007199254740993, note: {é: [null, 'NO']}}
                  inputs: [{timestamp: '2026-01-03', region: uk}, {timestamp: '2026-01-01', region: fr}]
            """);
    site.expectStatus(site.sluice("run", "m.yml", "--master", "local[2]"), 0);
    assertThat(site.read("stdout.txt")).startsWith("# start\n");
    assertThat(site.document("stdout.txt").get("tree")).isEqualTo(site.localTree("m.yml"));
  }

  @Test
  void writesMoreRowsThanTheDriverCouldHold() throws Exception {
    // As objects, these 288,000 rows of 22 values would take more than 130 MB.
    String row =
        IntStream.range(0, 20).mapToObj(i -> "f" + i + ": 1000").collect(Collectors.joining(", "));
    site.write(
        "m.yml",
        """
        name: large
        aggregation: {metrics: [f0], type: component}
        params: [{name: f0, aggregation: sum}]
        initialize:
          plugins:
            day:
              method: MockObservations
              config:
                timestamp-from: 2026-01-01T00:00:00Z
                timestamp-to: 2026-01-02T00:00:00Z
                duration: 60
                components: [{}]
                generators: {common: {%s}}
        tree:
          pipeline: {compute: [day]}
          children:
        """
                .formatted(row)
            + Site.components(200));
    site.javaOptions("-Xmx100m -Dspark.testing.reservedMemory=0");
    site.expectStatus(site.sluice("run", "m.yml", "-o", "r.csv", "--master", "local[2]"), 0);
    try (Stream<String> lines = Files.lines(site.path("r.csv"))) {
      assertThat(lines.count()).isEqualTo(1 + 201 * 1440);
    }
  }

  @Test
  void stopsAtTheFirstFailureAndKeepsWhatFinished() throws Exception {
    site.write("m.yml", SHELL)
        .write("step.sh", "echo $SLUICE_NODE >> calls; [ $SLUICE_NODE != c1 ] && cat");
    site.expectStatus(site.sluice("run", "m.yml", "--master=local[2,4]"), 1);
    assertThat(site.lines("calls")).containsExactly("c0", "c1");
    assertThat(site.read("stdout.txt"))
        .containsOnlyOnce(" outputs:")
        .contains("ProcessExecutionError");
  }

  @Test
  void stopsPluginsOnASignalAndKeepsWhatFinished() throws Exception {
    site.write("m.yml", SHELL)
        .write("step.sh", "[ $SLUICE_NODE = c0 ] && exec cat; echo $$ > pid; exec sleep 600");
    Process run = site.sluice("run", "m.yml", "-o", "r.yaml", "--master", "local[2]");
    site.awaitLines(run, "pid", 1);
    run.destroy();
    site.expectStatus(run, 143);
    assertThat(Site.isRunning(site.read("pid"))).isFalse();
    assertThat(site.read("r.yaml")).containsOnlyOnce(" outputs:").contains("InterruptedError");
  }

  @Test
  void runsUnderSparkSubmitWithNoSecretOnItsPages() throws Exception {
    String secret = "hunter2-hunter2";
    site.env("TOKEN", secret)
        .write("m.yml", SHELL)
        .write(
            "step.sh",
            "echo $SLUICE_CONFIG | tee -a calls >&2; until [ -e go ]; do sleep 0.1; done; cat");
    Process run =
        site.start(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
                "-cp",
                Site.BUILT + "/jars/*",
                "org.apache.spark.deploy.SparkSubmit",
                "--master",
                "local[2]",
                "--conf",
                "spark.ui.port=0",
                Site.BUILT + "/sluice-spark.jar",
                "run",
                "m.yml",
                "-o",
                "r.yaml"));
    site.awaitLines(run, "calls", 1);
    Matcher port = Pattern.compile("'SparkUI' on port (\\d+)").matcher(site.read("stderr.txt"));
    assertThat(port.find()).as(site.read("stderr.txt")).isTrue();
    for (String page : List.of("environment/", "jobs/", "stages/", "executors/")) {
      URI address = URI.create("http://127.0.0.1:" + port.group(1) + "/" + page);
      try (InputStream in = address.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
        assertThat(new String(in.readAllBytes(), UTF_8)).contains("sluice").doesNotContain(secret);
      }
    }
    site.write("go", "").expectStatus(run, 0);
    assertThat(site.read("calls")).contains(secret);
    assertThat(site.read("stderr.txt")).contains("${TOKEN}").doesNotContain(secret);
    assertThat(site.document("r.yaml").get("tree")).isEqualTo(site.localTree("m.yml"));
  }

  @Test
  void refusesAMasterThatIsNone() throws Exception {
    site.write("m.yml", SHELL)
        .expectStatus(site.sluice("run", "m.yml", "--master", "local[two]"), 2);
    assertThat((Observation) site.document("stdout.txt").get("execution"))
        .extractingByKey("error")
        .asString()
        .contains("Spark could not start on local[two]");
  }
}
