package dev.sluice.host.engine;

import dev.sluice.ErrorClass;
import dev.sluice.RunOptions.Phase;
import dev.sluice.SluiceError;
import dev.sluice.host.plan.Component;
import dev.sluice.host.plan.PluginSet;
import dev.sluice.host.plan.Stage;
import dev.sluice.host.step.AggregationRules;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.FailedRows;
import dev.sluice.host.step.Host;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Runs the {@code compute} steps of a component, with its defaults and node config, over rows that
 * come from elsewhere and may never end. Thread-safe. It neither prepares nor closes the plugins.
 */
public final class PipelineRunner {
  private final PluginSet plugins;
  private final Component component;
  private final AggregationRules rules;
  private final Defaults defaults;
  private final boolean keepsText;

  /**
   * Takes plugins that have been prepared.
   *
   * @throws SluiceError if the steps regroup their rows, which a stream cannot hold
   */
  public PipelineRunner(PluginSet plugins, Component component) {
    this(plugins, computing(component), plugins.aggregationRules(), false);
  }

  private PipelineRunner(
      PluginSet plugins, Component component, AggregationRules rules, boolean keepsText) {
    this.plugins = plugins;
    this.component = component;
    this.rules = rules;
    this.defaults = Defaults.of(component);
    this.keepsText = keepsText;
  }

  /** Returns the component with only the stages that this runs, whose plugins must be prepared. */
  public static Component computing(Component component) {
    List<Stage> stages = new ArrayList<>();
    for (Stage stage : component.stages()) {
      if (stage.phase() == Phase.COMPUTE && stage instanceof Stage.Regroup) {
        throw new SluiceError(
            ErrorClass.PARSE_CLI_PARAMS,
            "the pipeline regroups its rows into a tree, which a stream cannot hold; use sluice run");
      } else if (stage.phase() == Phase.COMPUTE) {
        stages.add(stage);
      }
    }
    return new Component(
        component.path(),
        stages,
        component.defaults(),
        component.nodeConfig(),
        List.of(),
        List.of());
  }

  /** Returns this for rows that go to a table, where a cell that no step changed keeps its text. */
  public PipelineRunner keepingText() {
    return new PipelineRunner(plugins, component, rules, true);
  }

  /** Like {@link #run(BatchStream, Host, Consumer)}, with no records. */
  public BatchStream run(BatchStream input, Host host) {
    return run(input, host, record -> {});
  }

  /**
   * Returns the rows that follow from {@code input}, in order and as they are asked for. A batch is
   * never empty, and fits in memory. The caller closes the stream, which closes the input.
   *
   * @param input may be read on another thread; an interrupt must end its wait
   * @param host lends this call its log and its jobs
   * @param records is told of each step that was called, when the stream is closed
   */
  public BatchStream run(BatchStream input, Host host, Consumer<StepRecord> records) {
    Flow.Setting setting =
        new Flow.Setting(
            plugins, rules, host, component, new FailedRows(), /* endless= */ true, keepsText);
    Flow flow = new Flow(setting, input.map(this::filled), PendingExpressions.NONE, records);
    List<Stage> stages = component.stages();
    for (int i = 0; i < stages.size(); i++) {
      flow.add((Stage.Step) stages.get(i), stages.size() - i - 1, defaults);
    }
    return flow.chunked();
  }

  private Batch filled(Batch read) {
    Batch filled = defaults.fill(read);
    return keepsText ? CellText.restore(read, filled.asInput(0)) : filled;
  }
}
