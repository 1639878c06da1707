package dev.sluice.host.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Sandbox.Ran;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class PipeTest {
  private static final String MANIFEST =
      """
      initialize:
        plugins:
          halve:
            method: Shell
            path: builtin
            config: {command: python3 halve.py}
            process: {protocol: worker, retries: 1}
          shift: {method: Formula, path: builtin, config: {formulas: {z: y + by}}}
          invert: {method: Formula, path: builtin, config: {formulas: {y: 1 / x}}}
      tree:
        defaults: {by: 10}
        pipeline: {compute: [halve, shift]}
        children:
          plain: {pipeline: {compute: [invert]}, defaults: {}}
          bare: {pipeline: {observe: [invert]}}
      """;

  private static final String HALVE =
      """
      import os, sluice_plugin
      def halve(row, config):
          if row.get("dies") and not os.path.exists("died"):
              open("died", "w").close()
              os._exit(9)
          return {"y": row["x"] // 2}
      sluice_plugin.serve(each=halve)
      """;

  @TempDir private Path folder;
  private Sandbox sandbox;
  private final ByteArrayOutputStream stderr = new ByteArrayOutputStream();

  @BeforeEach
  void writeManifest() {
    sandbox = new Sandbox(folder).write("m.yml", MANIFEST).write("halve.py", HALVE);
  }

  @Test
  void passesRowsThroughTheRootsStepsWithItsDefaultsAndPrintsNothingElse() {
    Ran ran = pipe("{\"x\": 4}\n{\"x\": 6, \"by\": 1}\n", "m.yml").succeeded();

    assertThat(ran.stdout())
        .isEqualTo("{\"x\":4,\"by\":10,\"y\":2,\"z\":12}\n{\"x\":6,\"by\":1,\"y\":3,\"z\":4}\n");
    assertThat(ran.stderr()).isEmpty();
  }

  @Test
  void answersEachRowBeforeTheNextIsWritten() throws Exception {
    Pipe in = Pipe.open();
    Pipe out = Pipe.open();
    FutureTask<Integer> run =
        start(Channels.newInputStream(in.source()), Channels.newOutputStream(out.sink()), "m.yml");
    BufferedReader answers =
        new BufferedReader(new InputStreamReader(Channels.newInputStream(out.source()), UTF_8));

    try (OutputStream rows = Channels.newOutputStream(in.sink())) {
      for (int x = 2; x <= 6; x += 2) {
        rows.write(("{\"x\": " + x + "}\n").getBytes(UTF_8));
        assertThat(answers.readLine()).contains("\"y\":" + x / 2);
      }
    }
    assertThat(run.get()).isZero();
  }

  @Test
  void endsQuietlyWhenItsReaderLeaves() throws Exception {
    byte[] row = "{\"x\": 4}\n".getBytes(UTF_8);
    InputStream endless =
        new InputStream() {
          private int next;

          @Override
          public int read() {
            return row[next++ % row.length];
          }

          @Override
          public int read(byte[] into, int offset, int length) {
            for (int i = 0; i < length; i++) {
              into[offset + i] = (byte) read();
            }
            return length;
          }
        };
    Pipe out = Pipe.open();
    FutureTask<Integer> run = start(endless, Channels.newOutputStream(out.sink()), "m.yml");

    try (InputStream reader = Channels.newInputStream(out.source())) {
      assertThat(reader.readNBytes(300_000)).hasSize(300_000);
    }

    assertThat(run.get()).isEqualTo(141);
    assertThat(stderr.toString(UTF_8)).isEmpty();
  }

  @Test
  void aFailureEndsTheRunThoughStdinStaysOpen() throws Exception {
    Pipe in = Pipe.open();
    FutureTask<Integer> run =
        start(
            Channels.newInputStream(in.source()),
            OutputStream.nullOutputStream(),
            "m.yml",
            "--node",
            "plain");

    try (OutputStream rows = Channels.newOutputStream(in.sink())) {
      rows.write("{\"x\": 0}\n".getBytes(UTF_8));
      assertThat(run.get()).isEqualTo(1);
    }
  }

  @Test
  void aWorkerThatDiesUnderRetriesLosesAndDoublesNoRow() {
    String rows = lines(30_000, x -> "{\"x\": " + x + ", \"dies\": " + (x == 20_000) + "}");

    Ran ran = pipe(rows, "m.yml", "--to", "csv", "-j", "2").succeeded();

    assertThat(sandbox.path("died")).exists();
    assertThat(ran.stdout().lines().skip(1).map(line -> Integer.valueOf(line.split(",")[0])))
        .isEqualTo(IntStream.rangeClosed(1, 30_000).boxed().toList());
  }

  @Test
  void anErrorNamesTheInputsLineAndLeavesTheOutputAsItWas() {
    sandbox
        .write("in.csv", "x\n" + lines(12_000, x -> x == 9_000 ? "0" : "1"))
        .write("out.csv", "old\n");

    Ran ran = pipe("", "m.yml", "--node", "plain", "-i", "in.csv", "-o", "out.csv");

    assertThat(ran.status()).isEqualTo(1);
    assertThat(ran.stderr()).contains("in row 9000 (line 9001 of in.csv)", "division by zero");
    assertThat(sandbox.read("out.csv")).isEqualTo("old\n");
    assertThat(folder.toFile().list()).noneMatch(name -> name.endsWith(".part"));
  }

  @Test
  void aFailureOfNoOneRowNamesTheLinesOfItsBatch() {
    Ran ran = pipe("{\"x\": 1}\n\n{\"x\": 2}\n", "--", "false");

    assertThat(ran.status()).isEqualTo(1);
    assertThat(ran.stderr()).contains("lines 1 to 3 of stdin");
  }

  @Test
  void aCommandsWordsReachItAsTheyAre() {
    Ran ran = pipe("{}\n", "--", "sh", "-c", "echo \"word: '$0'\"", "${HOME} -o").succeeded();

    assertThat(ran.stdout()).isEqualTo("{\"word\":\"${HOME} -o\"}\n");
  }

  @Test
  void cellsThatNoStepChangedKeepTheirTextEvenAfterASort() {
    sandbox.write(
        "sort.py",
        """
        import json, sys
        rows = sorted(json.load(sys.stdin), key=lambda row: row["x"])
        json.dump([{**row, "cost": 9.5} if row["x"] == 2 else row for row in rows], sys.stdout)
        """);
    sandbox.write(
        "sort.yml",
        """
        initialize:
          plugins:
            sort: {method: Shell, path: builtin, config: {command: python3 sort.py}, process: {format: json, join: [x]}}
        tree: {pipeline: {compute: [sort]}}
        """);

    Ran ran = pipe("x,cost\n3,1.50\n1,2.00\n2,3.10\n", "sort.yml", "--from", "csv").succeeded();

    assertThat(ran.stdout()).isEqualTo("x,cost\n1,2.00\n2,9.5\n3,1.50\n");
  }

  @Test
  void takesSettingsForATable() {
    Ran ran =
        pipe(
            "x,id\n4,12\n",
            "m.yml",
            "--node",
            "plain",
            "--from",
            "csv",
            "--to",
            "jsonl",
            "--with",
            "text-columns=[id]");

    assertThat(ran.succeeded().stdout()).isEqualTo("{\"x\":4,\"id\":\"12\",\"y\":0.25}\n");
  }

  @ParameterizedTest
  @CsvSource({
    "m.yml -- cat, give a manifest",
    "--from csv, give a manifest",
    "--, give a manifest",
    "--wram -- cat, Unknown option",
    "m.yml --format csv, use --from and --to",
    "m.yml --send x, describe a command after --",
    "m.yml --wram, Unknown option: '--wram'",
    "--node -- cat, --node",
    "--protocol often -- cat, --protocol",
    "--send x --join id -- cat, 'sluice pipe: --join names \"id\", which the plugin cannot print back; add it to --send'",
    "'--join id,id -- cat', sluice pipe: --join must be",
    "m.yml --node bare, has no compute pipeline",
    "m.yml --node plian, plain",
    "m.yml -i rows.dat, add --from",
    "m.yml --to xml, --to must be one of",
    "m.yml --with seperator=x, separator"
  })
  void refusesBadUsage(String arguments, String says) {
    Ran ran = pipe("", arguments.split(" "));

    assertThat(ran.status()).isEqualTo(2);
    assertThat(ran.stderr()).contains(says);
  }

  @ParameterizedTest
  @CsvSource({"id, 'b,2,y~a,1,x'", "position, 'b,1,y~a,2,x'", "none, 'b,y~a,x'"})
  void aCommandsRowsJoinAsTheFlagSays(String join, String lines) {
    String printed = "echo id,tag; echo b,y; echo a,x";

    Ran ran =
        pipe(
            "id,n\na,1\nb,2\n",
            "--from=csv",
            "--format=csv",
            "--join",
            join,
            "--",
            "sh",
            "-c",
            printed);

    assertThat(ran.succeeded().stdout()).endsWith("tag\n" + lines.replace('~', '\n') + "\n");
  }

  @Test
  void aCommandIsSentAndGivesOnlyTheFieldsThatTheFlagsName() {
    String program = "tee got > /dev/null; echo '{y: 1, z: 2}'";
    Ran ran =
        pipe("{\"a\": 1, \"b\": 2}\n", "--send", "a", "--receive", "y", "--", "sh", "-c", program);

    assertThat(ran.succeeded().stdout()).isEqualTo("{\"a\":1,\"b\":2,\"y\":1}\n");
    assertThat(sandbox.read("got")).contains("a: 1").doesNotContain("b");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--join=position | {y: 1}             | but has --join position",
        "--join=position | {y: 1}             | as in --join id, or use --join none",
        "--join=kind     | {kind: k}          | add a field to --join that",
        "--join=id       | {id: c}            | the fields under --join as it got them",
        "--receive=y     | {z: 1}             | though --receive names it",
        "--send=id       | {y: 1}             | before the command, put --join FIELD"
      })
  void aCommandsJoinErrorNamesTheFlag(String flag, String printed, String says) {
    String rows = "{\"id\": \"a\", \"kind\": \"k\"}\n{\"id\": \"b\", \"kind\": \"k\"}\n";
    Ran ran = pipe(rows, flag, "--", "echo", printed);

    assertThat(ran.status()).isEqualTo(1);
    assertThat(ran.stderr()).contains(says, "lines 1 to 2 of stdin").doesNotContain("\"join");
  }

  @Test
  void aCommandsJoinWarningNamesTheFlag() {
    Ran ran = pipe("{\"id\": \"007\"}\n", "--", "echo", "{id: 7, y: 1}").succeeded();

    assertThat(ran.stderr()).contains("warning:", "put --receive y before the command");
  }

  @Test
  void aShortFlagMayHoldItsValue() {
    sandbox.write("in.csv", "x\n4\n");
    pipe("", "m.yml", "--node", "plain", "-iin.csv", "-oout.csv", "-j2").succeeded();
    pipe("", "-iin.csv", "-oecho.csv", "--", "sh", "-c", "echo \"word: $0\"", "--").succeeded();

    assertThat(sandbox.read("out.csv")).isEqualTo("x,y\n4,0.25\n");
    assertThat(sandbox.read("echo.csv")).contains("x,word\n4,", "--");
  }

  @Test
  void runRefusesAFormatThatItCannotWriteBeforeItStarts() {
    sandbox.write(
        "touch.yml",
        """
        initialize: {plugins: {t: {method: Shell, path: builtin, config: {command: touch ran; cat}}}}
        tree: {pipeline: [t], inputs: [{a: 1}]}
        """);

    assertThat(sandbox.sluice("run", "touch.yml", "-o", "out.xlsx").stderr())
        .contains("xlsx can only be read");
    assertThat(sandbox.path("ran")).doesNotExist();
    assertThat(sandbox.path("out.xlsx")).doesNotExist();
  }

  @Test
  void runTakesItsManifestFromStdinAndPrintsItsResult() {
    String manifest =
        """
        initialize: {plugins: {f: {method: Formula, path: builtin, config: {formulas: {y: x + 1}}}}}
        tree: {pipeline: {compute: [f]}, inputs: [{x: 1}]}
        """;

    Ran ran = sluice(manifest, List.of("run", "-", "-o", "-")).succeeded();

    assertThat(ran.outputs("")).isEqualTo(Sandbox.rows("[{x: 1, y: 2}]"));
    assertThat(folder.toFile().list()).containsOnly("m.yml", "halve.py");
  }

  private static String lines(int count, IntFunction<String> line) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(line)
        .collect(Collectors.joining("\n", "", "\n"));
  }

  private Ran pipe(String stdin, String... arguments) {
    return sluice(stdin, withVerb(arguments));
  }

  private Ran sluice(String stdin, List<String> arguments) {
    ByteArrayOutputStream stdout = new ByteArrayOutputStream();
    int status =
        Main.run(arguments, console(new ByteArrayInputStream(stdin.getBytes(UTF_8)), stdout));
    return new Ran(status, stdout.toString(UTF_8), stderr.toString(UTF_8));
  }

  private FutureTask<Integer> start(InputStream in, OutputStream out, String... arguments) {
    FutureTask<Integer> run =
        new FutureTask<>(() -> Main.run(withVerb(arguments), console(in, out)));
    new Thread(run).start();
    return run;
  }

  private Console console(InputStream in, OutputStream out) {
    return new Console(in, out, new PrintStream(stderr, true, UTF_8), folder, Map.of());
  }

  private static List<String> withVerb(String... arguments) {
    return Stream.concat(Stream.of("pipe"), Stream.of(arguments)).toList();
  }
}
