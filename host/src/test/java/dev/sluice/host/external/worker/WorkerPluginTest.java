package dev.sluice.host.external.worker;

import static dev.sluice.host.external.worker.Workers.SDK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.RunOptions;
import dev.sluice.SluiceError;
import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.columns.Column;
import dev.sluice.host.columns.ColumnRows;
import dev.sluice.host.columns.ValueColumn;
import dev.sluice.host.config.Problems;
import dev.sluice.host.external.program.Program;
import dev.sluice.host.step.AggregationRules;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.Call;
import dev.sluice.host.step.Host;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.step.Log;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.host.step.Step;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One plugin that serves many calls, as it does under a stream or a session. */
class WorkerPluginTest {
  private static final String OBEYS =
      SDK
          + """
          def step(row, config):
              exec(row.get("do", ""))
              return {"b": row["a"] * 2, "pid": os.getpid()}
          serve(step)
          """;

  @TempDir Path folder;
  private final List<String> ownLog = new CopyOnWriteArrayList<>();
  private Host host;
  private WorkerPlugin plugin;

  @AfterEach
  void closePlugin() {
    plugin.close();
  }

  @Test
  void settingsLieOverRootConfigForOneCall() {
    start(SDK + "serve(lambda row, config: config)", Observation.EMPTY);
    Batch input = Batch.of(List.of(Observation.EMPTY));
    assertThat(plugin.step(Observation.of("factor", 2)).apply(input, call()).collect().rows())
        .containsExactly(Observation.of("factor", 2));
    assertThat(apply(input.rows(), call())).containsExactly(Observation.of("factor", 1));
  }

  @Test
  void aCrashFailsOnlyItsOwnCall() {
    start(OBEYS, Observation.EMPTY);
    new Jobs(8)
        .forEach(
            400,
            a -> {
              if (a % 100 == 50) {
                assertThatThrownBy(() -> ask(a, "os._exit(3)")).hasMessageContaining("code 3");
              } else {
                assertThat(ask(a, "").get("b")).isEqualTo(2L * a);
              }
            });
    assertThat(plugin.restarts()).isBetween(1L, 4L);
  }

  @Test
  void aWorkerThatDiedIdleIsReplacedAndCounted() {
    start(OBEYS, Observation.EMPTY);
    ProcessHandle first = ProcessHandle.of((Long) ask(1, "").get("pid")).orElseThrow();
    assertThat(plugin.restarts()).isZero();
    first.destroyForcibly();
    first.onExit().join();
    // The host's own note of the exit may lag behind, and the call in that moment is the crash's.
    Observation answer;
    try {
      answer = ask(2, "");
    } catch (SluiceError killed) {
      answer = ask(2, "");
    }
    assertThat(answer.get("pid")).isNotEqualTo(first.pid());
    assertThat(plugin.restarts()).isOne();
  }

  @Test
  void aFailedStartIsToldOnceAndThenTriedAgain() {
    start(
        "import os\nif not os.path.exists('model'): exit('no model')\n" + OBEYS, Observation.EMPTY);
    plugin.metadata();
    new Sandbox(folder).write("model", "");
    assertThatThrownBy(() -> ask(1, "")).hasMessageContaining("no model");
    assertThat(ask(1, "").get("b")).isEqualTo(2L);
  }

  @Test
  void anInterruptCancelsOneCall() throws Exception {
    start(OBEYS, Observation.EMPTY);
    CompletableFuture<Throwable> ending = new CompletableFuture<>();
    Thread caller = new Thread(() -> ask(1, "print(1, file=open('busy', 'a')); time.sleep(600)"));
    caller.setUncaughtExceptionHandler((thread, thrown) -> ending.complete(thrown));
    caller.start();
    new Sandbox(folder).awaitLine("busy");
    caller.interrupt();
    assertThat(ending.get()).isInstanceOf(CancellationException.class);
    assertThat(ask(2, "").get("b")).isEqualTo(4L);
  }

  @Test
  void closingStopsABusyWorker() throws InterruptedException {
    start(OBEYS, Observation.of("retries", 5));
    CompletableFuture<Observation> answer =
        CompletableFuture.supplyAsync(
            () -> ask(1, "print(os.getpid(), file=open('pid', 'a')); time.sleep(600)"));
    Sandbox sandbox = new Sandbox(folder);
    sandbox.awaitLine("pid");
    plugin.close();
    assertThatThrownBy(answer::join).hasCauseInstanceOf(CancellationException.class);
    assertThat(Sandbox.isRunning(Long.parseLong(sandbox.read("pid").strip()))).isFalse();
  }

  @Test
  void whatAWorkerLogsGoesToItsCall() {
    start(OBEYS, Observation.EMPTY);
    List<String> lines = new ArrayList<>();
    Log log = new Log(RunOptions.defaults().withLog(lines::add), host.variables());
    apply(List.of(Observation.of("a", 1).with("do", "log('odd', 'warning')")), call(log));
    assertThat(lines).containsExactly("[probe] warning: odd");
    assertThat(ownLog).isEmpty();
  }

  @Test
  void limitsCoverAllBatchesOfASeriesAndNoOther() {
    start(OBEYS, Observation.of("max-output", "1KB"));
    List<Observation> rows = List.of(Observation.of("a", 1));
    IntStream.range(0, 100).forEach(batch -> apply(rows, call()));
    Call series = call();
    assertThatThrownBy(() -> IntStream.range(0, 100).forEach(batch -> apply(rows, series)))
        .hasMessageContaining("printed more than");
  }

  @Test
  void theTimeoutAddsUpOverBatches() {
    start(OBEYS, Observation.of("timeout", "300ms").with("start-timeout", "60s"));
    List<Observation> rows = List.of(Observation.of("a", 1).with("do", "time.sleep(0.05)"));
    Call series = call();
    assertThatThrownBy(() -> IntStream.range(0, 10).forEach(batch -> apply(rows, series)))
        .hasMessageContaining("timeout");
  }

  @ParameterizedTest
  @ValueSource(strings = {"each=lambda row, config: {'copy': row['value']}", "batch=copies"})
  void randomColumnsCrossUnharmed(String function) {
    start(
        SDK
            + "copies = lambda rows, config: [{**row, 'copy': row['value']} for row in rows]\n"
            + "serve("
            + function
            + ")",
        Observation.EMPTY);
    Random random = new Random(14);
    List<Supplier<Object>> kinds =
        List.of(
            () -> Double.longBitsToDouble(random.nextLong()),
            random::nextLong,
            () -> List.of(0.0, -0.0, Double.NaN, Double.NEGATIVE_INFINITY).get(random.nextInt(4)),
            () -> Arrays.asList(1L, 1.0, "1", null, true, List.of(0.5)).get(random.nextInt(6)),
            () -> "é\n\"".repeat(random.nextInt(400)));
    for (Supplier<Object> kind : kinds) {
      int count = 1 + random.nextInt(12_000);
      Object[] values = Stream.generate(kind).limit(count).toArray();
      List<Column> columns = List.of(row -> (long) row, new ValueColumn(values));
      ColumnRows rows = new ColumnRows(List.of("a", "value"), columns, count);
      List<Observation> expected =
          rows.stream().map(row -> row.with("copy", row.get("value"))).toList();
      assertThat(expected.equals(apply(rows, call()))).isTrue();
      assertThat(expected.equals(apply(List.copyOf(rows), call()))).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'b': a} if a % 700 else {}",
        "{'b': a} if a < 1500 else {'c': a}",
        "collections.OrderedDict(b=a)",
        "kept.update(b=a) or kept",
        "row.update(a=a // 1000 * 1000) or row",
        "row['list'].append(a) or row",
        "{f'f{i}': a for i in range(70)}"
      })
  void anEachFunctionGivesTheSameRowsInColumnsAsOneByOne(String result) {
    start(
        SDK
            + "import collections\nkept = {}\nserve(lambda row, config: (lambda a: "
            + result
            + ")(row['a']))",
        Observation.EMPTY);
    List<Observation> rows =
        IntStream.range(0, 3000)
            .mapToObj(a -> Observation.of("a", a).with("list", List.of()))
            .toList();
    apply(rows, call()); // Its first calls are short, until it is known to be quick.
    List<Observation> together = apply(rows, call());
    for (int a : List.of(0, 1, 699, 700, 701, 1499, 1500, 1501, 2999)) {
      assertThat(together.get(a)).isEqualTo(apply(List.of(rows.get(a)), call()).get(0));
    }
  }

  @Test
  void onlyTheSentColumnsCross() {
    start(
        SDK + "serve(batch=lambda rows, config: [{'seen': sorted(row)} for row in rows])",
        Observation.of("send", List.of("a")));
    Column unread =
        row -> {
          throw new AssertionError("a column that is not sent was read");
        };
    List<Column> columns = List.of(row -> 0.5, unread);
    ColumnRows given =
        (ColumnRows) apply(new ColumnRows(List.of("a", "other"), columns, 100), call());
    assertThat(given.column("other")).isSameAs(unread);
    assertThat(given.column("seen").get(99)).isEqualTo(List.of("a"));
  }

  private void start(String python, Observation process) {
    new Sandbox(folder).write("plugin.py", python);
    host = Host.of(RunOptions.defaults().withDirectory(folder).withJobs(3).withLog(ownLog::add));
    Observation config =
        Observation.of("command", List.of(Workers.PYTHON, "plugin.py")).with("factor", 1);
    PluginDefinition definition =
        PluginDefinition.shell("probe", config, process.with("protocol", "worker"), new Problems());
    plugin = new WorkerPlugin(Program.of(definition, host));
    plugin.prepare();
  }

  private Observation ask(int a, String python) {
    return apply(List.of(Observation.of("a", a).with("do", python)), call()).get(0);
  }

  private List<Observation> apply(List<Observation> rows, Call call) {
    Step step = plugin.step(Observation.EMPTY);
    return step.apply(Batch.of(rows), call).collect().rows();
  }

  private Call call() {
    return call(host.log());
  }

  private Call call(Log log) {
    return new Call(
        "leaf",
        AggregationRules.NONE,
        (step, rows) -> rows,
        log,
        host.jobs(),
        host.folders(),
        host.variables());
  }
}
