package dev.sluice.host.builtin;

import dev.sluice.host.config.Section;
import dev.sluice.host.plugin.Call;
import dev.sluice.host.plugin.Host;
import dev.sluice.host.plugin.ParameterMetadata;
import dev.sluice.protocol.Observation;
import java.util.List;
import java.util.Set;

/**
 * A kind of plugin that runs inside the host.
 *
 * @param settings the keys of its config
 */
public record Builtin(
    String name,
    String description,
    List<String> settings,
    ParameterMetadata metadata,
    Factory factory) {

  /** Reads settings, and reports their mistakes. Its step is never run if there were any. */
  @FunctionalInterface
  public interface Factory {
    Step create(Section settings, Host host);
  }

  /** A builtin with its settings. Thread-safe. */
  @FunctionalInterface
  public interface Step {
    List<Observation> apply(List<Observation> rows, Call call);

    default Set<String> reads() {
      return Set.of();
    }
  }
}
