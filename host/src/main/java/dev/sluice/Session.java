package dev.sluice;

import dev.sluice.host.session.Supervisor;
import dev.sluice.host.step.Host;

/**
 * Owns running plugins until it is closed, so that a call need not wait for a program to start.
 * Safe for many threads.
 *
 * <pre>{@code
 * try (Session session = Session.open()) {
 *   Pipeline pipeline =
 *       session.pipeline().external(model).filter("hot", row -> row.number("kelvin") > 300).build();
 *   List<Observation> rows = pipeline.call(inputs).rows();
 * }
 * }</pre>
 *
 * <p>Pipelines and workflows share a plugin's processes if its name, settings, folder, environment
 * and script are the same. A worker that crashes fails its own call, and is replaced.
 */
public final class Session implements AutoCloseable {
  private final RunOptions options;
  private final Supervisor supervisor = Supervisor.keepingWarm();

  private Session(RunOptions options) {
    this.options = options;
  }

  /** Like {@link #open(RunOptions)}, with the default options. */
  public static Session open() {
    return open(RunOptions.defaults());
  }

  /**
   * Returns a session, which has started nothing yet.
   *
   * @param options the folder, environment, log, jobs and timeout of its pipelines; a workflow has
   *     its own
   */
  public static Session open(RunOptions options) {
    return new Session(options);
  }

  /** Starts to build a pipeline. */
  public Pipeline.Builder pipeline() {
    return new Pipeline.Builder(this);
  }

  /**
   * Like {@link Workflow#run}, but leaves its workers and warm scripts running for the next run.
   * Exporters ({@code output: none}), wrapped programs, and npm plugins that are not {@code
   * parallel} still end with the run.
   *
   * @throws IllegalStateException if the session is closed
   */
  public Result run(Workflow workflow) {
    return attempt(workflow).orThrow();
  }

  /** Like {@link #run}, but returns a failed run too, with the components that finished. */
  public Result attempt(Workflow workflow) {
    return workflow.attemptUnder(supervisor);
  }

  /**
   * Refuses new calls, waits for those under way, and blocks until no process is left. Interrupting
   * the thread stops those calls. Safe to repeat.
   *
   * @throws ProcessExecutionError if a worker exits with an error code, or an exporter is killed
   */
  @Override
  public void close() {
    supervisor.close();
  }

  Supervisor supervisor() {
    return supervisor;
  }

  /** Returns a host that takes values literally, and writes nothing in the working folder. */
  Host newHost() {
    Host host = Host.of(options);
    return host.withVariables(host.variables().literal()).keepingStateIn(supervisor.stateFolder());
  }
}
