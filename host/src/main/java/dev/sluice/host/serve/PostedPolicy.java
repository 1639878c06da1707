package dev.sluice.host.serve;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.plan.Access;
import dev.sluice.host.plan.ClassifiedPlugin;
import dev.sluice.host.plan.PluginKind;
import dev.sluice.host.plan.PluginPolicy;
import dev.sluice.host.step.Log;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Names;
import dev.sluice.host.text.TextFiles;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Which plugins a posted manifest may declare. It goes by what the plan says that each can reach.
 *
 * <p>By default that must be nothing. A file of disabled plugins, as {@code if-api} takes, allows
 * all that it does not list, except reading a variable.
 */
final class PostedPolicy implements PluginPolicy {
  private static final String BUILTIN = PluginDefinition.BUILTIN + ":";

  /** A list written for IF cannot name this, which does what {@code CSVImport} does and more. */
  private static final String IMPORT = BUILTIN + "Import";

  private static final String CSV_IMPORT = BUILTIN + "CSVImport";

  private final Set<Access> forbidden;
  private final Set<String> disabled;

  private PostedPolicy(Set<Access> forbidden, Set<String> disabled) {
    this.forbidden = forbidden;
    this.disabled = disabled;
  }

  static PostedPolicy strict() {
    return new PostedPolicy(Set.of(Access.values()), Set.of());
  }

  /** Reads a file with a line for each plugin: {@code Method}, or {@code path:Method}. */
  static PostedPolicy read(Path file, String name, Log log) {
    Set<String> disabled = new HashSet<>();
    List<String> lines = TextFiles.read(file, name, log::warn).lines().map(String::strip).toList();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      if (line.isEmpty() || line.startsWith("#")) {
        continue;
      }
      String place = name + ":" + (i + 1);
      String[] words = line.split(" *: *", -1);
      if (words.length > 2 || List.of(words).contains("")) {
        throw new SluiceError(
            ErrorClass.PARSE_CLI_PARAMS,
            place + ": expected Method or path:Method, but found " + Excerpts.of(line));
      }
      String method = words[words.length - 1];
      String entry = words.length == 1 ? BUILTIN + method : words[0] + ":" + method;
      if (entry.startsWith(BUILTIN) && !PluginKind.builtinMethods().contains(method)) {
        log.warn(
            place
                + ": there is no builtin "
                + Excerpts.of(method)
                + " to disable"
                + Names.hint(method, PluginKind.builtinMethods()));
      }
      disabled.add(entry);
    }
    if (disabled.contains(CSV_IMPORT)) {
      disabled.add(IMPORT);
    }
    boolean noCommands = disabled.contains(BUILTIN + PluginDefinition.SHELL);
    return new PostedPolicy(
        noCommands ? Set.of(Access.VARIABLE, Access.COMMAND) : Set.of(Access.VARIABLE), disabled);
  }

  boolean allows(Access access) {
    return !forbidden.contains(access);
  }

  @Override
  public Optional<String> refusal(ClassifiedPlugin plugin) {
    PluginDefinition definition = plugin.definition();
    for (String method : List.of(plugin.method(), definition.method())) {
      if (disabled.contains(definition.path() + ":" + method)) {
        return Optional.of("this server has disabled " + definition.path() + ":" + method);
      }
    }
    return plugin.access().stream()
        .filter(forbidden::contains)
        .findFirst()
        .map(
            access ->
                "it would "
                    + action(access)
                    + ", which this server does not allow a posted manifest");
  }

  /**
   * The same words for both, or the answer would tell which of the server's folders is a package.
   */
  private static String action(Access access) {
    return access == Access.COMMAND || access == Access.NPM
        ? "run a command or npm code"
        : access.action();
  }
}
