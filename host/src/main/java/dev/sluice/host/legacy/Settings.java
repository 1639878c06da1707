package dev.sluice.host.legacy;

import dev.sluice.host.config.Section;
import dev.sluice.host.plugin.Host;
import dev.sluice.protocol.Observation;
import java.util.List;

/** Ways to read a key that several parts of a wrapped program share. */
final class Settings {
  private Settings() {}

  /** Returns one key of a section, with its variables expanded. */
  static Section expanded(Section section, String key, Host host) {
    return host.variables().expand(section.withValues(Observation.of(key, section.value(key))));
  }

  /** Reads text, or a list of it. */
  static List<String> oneOrMore(Section section, String key) {
    return section.value(key) instanceof String one ? List.of(one) : section.texts(key);
  }
}
