package dev.sluice.host.builtin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

/** Runs a manifest with one builtin and one component. */
abstract class OneStep {
  @TempDir Path folder;

  Sandbox sandbox() {
    return new Sandbox(folder);
  }

  /** Takes the plugin's entry after its method, such as {@code config: {...}}. */
  Ran run(String method, String entry, String inputs) {
    return sandbox()
        .run(
            """
            initialize: {plugins: {step: {path: builtin, method: %s, %s}}}
            tree: {children: {leaf: {pipeline: {compute: [step]}, inputs: %s}}}
            """
                .formatted(method, entry, inputs));
  }

  List<Observation> outputs(String method, String config, String inputs) {
    return run(method, "config: {" + config + "}", inputs).succeeded().outputs("leaf");
  }

  /** Returns stderr of a run that ends with {@code status}: 2 at validation, and 1 later. */
  String failure(int status, String method, String config, String inputs) {
    Ran ran = run(method, "config: {" + config + "}", inputs);
    assertThat(ran.status()).as(ran.stderr()).isEqualTo(status);
    return ran.stderr();
  }

  static List<Object> column(List<Observation> rows, String field) {
    return rows.stream().map(row -> row.get(field)).toList();
  }
}
