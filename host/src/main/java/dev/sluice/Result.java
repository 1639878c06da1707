package dev.sluice;

import dev.sluice.host.engine.Computed;
import dev.sluice.host.result.ResultFile;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** What a run found. Nodes are named by path, such as {@code app/backend}; the root's is empty. */
public final class Result {
  private final Observation document;
  private final List<SluiceError> failures;
  private final Map<String, List<Computed>> nodes;
  private final Diagnostics diagnostics;

  Result(
      Observation document,
      List<SluiceError> failures,
      Map<String, List<Computed>> nodes,
      Diagnostics diagnostics) {
    this.document = document;
    this.failures = List.copyOf(failures);
    this.nodes = nodes;
    this.diagnostics = diagnostics;
  }

  /** Returns whether nothing failed. */
  public boolean succeeded() {
    return failures.isEmpty();
  }

  /** Returns every failure, in the manifest's order. */
  public List<SluiceError> failures() {
    return failures;
  }

  /** Returns the paths of the components that have outputs, in the manifest's order. */
  public List<String> components() {
    return nodes.entrySet().stream()
        .filter(path -> path.getValue().stream().anyMatch(Result::isComponent))
        .map(Map.Entry::getKey)
        .toList();
  }

  /**
   * Returns a node's output rows.
   *
   * @throws IllegalArgumentException if the path names no node or several, or the run gave it no
   *     outputs
   */
  public List<Observation> outputs(String path) {
    List<Observation> outputs = node(path).outputs();
    if (outputs == null) {
      throw new IllegalArgumentException("\"" + path + "\" has no outputs");
    }
    return Collections.unmodifiableList(outputs);
  }

  /**
   * Returns a node's totals, which are empty unless the manifest asks for aggregation.
   *
   * @throws IllegalArgumentException if the path names no node or several
   */
  public Observation aggregated(String path) {
    return Objects.requireNonNullElse(node(path).aggregated(), Observation.EMPTY);
  }

  /** Returns the run's warnings, and the time that each step took. */
  public Diagnostics diagnostics() {
    return diagnostics;
  }

  /** Returns the whole result: the manifest, its outputs and an {@code execution} block. */
  public Observation document() {
    return document;
  }

  /**
   * Writes the result atomically, as JSON or CSV if the name ends so and otherwise as YAML. A
   * failed result first saves a good one at that name as {@code NAME.last-good.EXT}.
   *
   * @return the file written, which has {@code .yaml} added if the name had no extension
   * @throws SluiceError if it cannot be written
   */
  public Path write(Path file) {
    Path named = ResultFile.withExtension(file);
    ResultFile.write(document, named);
    return named;
  }

  /** Writes the result as YAML between {@code # start} and {@code # end} lines, and flushes. */
  public void print(OutputStream out) throws IOException {
    ResultFile.print(document, out);
  }

  Result orThrow() {
    if (succeeded()) {
      return this;
    }
    SluiceError first = failures.get(0);
    failures.stream().skip(1).forEach(first::addSuppressed);
    throw first;
  }

  private static boolean isComponent(Computed node) {
    return node.children().isEmpty() && node.outputs() != null;
  }

  private Computed node(String path) {
    List<Computed> found = nodes.get(path);
    if (found == null) {
      throw new IllegalArgumentException(
          "the result has no node \"" + path + "\"" + Names.hint(path, nodes.keySet()));
    } else if (found.size() > 1) {
      throw new IllegalArgumentException(
          "\""
              + path
              + "\" names "
              + found.size()
              + " nodes, as a name has a slash in it; rename that, or read them from document()");
    }
    return found.get(0);
  }
}
