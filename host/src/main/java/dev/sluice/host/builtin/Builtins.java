package dev.sluice.host.builtin;

import dev.sluice.host.plugin.Host;
import dev.sluice.host.plugin.Plugin;
import dev.sluice.host.plugin.PluginDefinition;
import java.util.List;
import java.util.Optional;

/** The table of builtins. */
public final class Builtins {
  private static final List<Builtin> ALL =
      List.of(
          Operators.COEFFICIENT,
          Operators.DIVIDE,
          Operators.MULTIPLY,
          Operators.SUBTRACT,
          Operators.SUM);

  private Builtins() {}

  public static List<Builtin> all() {
    return ALL;
  }

  public static List<String> names() {
    return ALL.stream().map(Builtin::name).toList();
  }

  /** Returns the plugin for a definition whose method names a builtin. */
  public static Optional<Plugin> create(PluginDefinition definition, Host host) {
    for (Builtin builtin : ALL) {
      if (builtin.name().equals(definition.method())) {
        return Optional.of(new BuiltinPlugin(builtin, definition, host));
      }
    }
    return Optional.empty();
  }
}
