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
 * @param needsConfig whether having no config at all is a {@code ConfigError}, as it is in IF
 */
public record Builtin(
    String name,
    String description,
    List<String> settings,
    ParameterMetadata metadata,
    boolean needsConfig,
    Factory factory) {

  /** Returns a builtin that needs a config, and declares no fields. */
  static Builtin of(String name, String description, List<String> settings, Factory factory) {
    return new Builtin(name, description, settings, ParameterMetadata.NONE, true, factory);
  }

  Builtin declaring(Declarations inputs, Declarations outputs) {
    ParameterMetadata declared = new ParameterMetadata(inputs.toMap(), outputs.toMap());
    return new Builtin(name, description, settings, declared, needsConfig, factory);
  }

  /** Returns this builtin with an empty config left for its factory to judge. */
  Builtin takingEmptyConfig() {
    return new Builtin(name, description, settings, metadata, false, factory);
  }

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
