package dev.sluice.host.cli;

import dev.sluice.protocol.codec.Json;

/** Manifests with one Shell plugin, {@code probe}. */
public final class Probe {
  public static final String TWO_ROWS = "[{a: 2}, {a: 3}]";

  private Probe() {}

  public static String manifest(String command) {
    return manifest(command, "{}");
  }

  public static String manifest(String command, String process) {
    return manifest(command, process, TWO_ROWS, "leaf");
  }

  /** {@code command} is text or a list; {@code process} and {@code inputs} are flow YAML. */
  public static String manifest(Object command, String process, String inputs, String... leaves) {
    StringBuilder text =
        new StringBuilder(
            """
            initialize:
              plugins:
                probe: {method: Shell, path: builtin, config: {command: %s}, process: %s}
            tree:
              pipeline: {compute: [probe]}
              children:
            """
                .formatted(Json.toText(command), process));
    for (String leaf : leaves) {
      text.append("    ").append(leaf).append(": {inputs: ").append(inputs).append("}\n");
    }
    return text.toString();
  }
}
