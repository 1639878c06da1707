package dev.sluice.host.config;

import dev.sluice.host.text.ShellText;
import java.util.List;
import java.util.stream.Collectors;

/** How a message spells a plugin's settings: as the user gave them, so that they can be pasted. */
public enum Wording {
  KEYS,
  FLAGS;

  /** Returns {@code "join"} or {@code --join}. */
  public String key(String key) {
    return this == FLAGS ? "--" + key : "\"" + key + "\"";
  }

  /** Returns {@code "join: none"} or {@code --join none}. */
  public String setting(String key, String value) {
    return this == FLAGS ? "--" + key + " " + value : "\"" + key + ": " + value + "\"";
  }

  /** Returns {@code "join: [a, b]"} or {@code --join a,b}. */
  public String setting(String key, List<String> fields) {
    return setting(
        key,
        this == FLAGS
            ? ShellText.quote(String.join(",", fields))
            : fields.stream().map(Wording::inYaml).collect(Collectors.joining(", ", "[", "]")));
  }

  /** Returns where a setting goes, given whose it is, such as {@code its}. */
  public String place(String owner) {
    return this == FLAGS ? "before the command" : "under " + owner + " process";
  }

  private static String inYaml(String field) {
    return field.matches("[\\p{L}][\\w/-]*") ? field : "'" + field.replace("'", "''") + "'";
  }
}
