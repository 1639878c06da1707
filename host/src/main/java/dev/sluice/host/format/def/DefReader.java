package dev.sluice.host.format.def;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.format.def.Statement.Kind;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A run.def with its includes, in the order in which the model reads them.
 *
 * <p>The model reads a whole file before those that it includes, breadth first, and the last value
 * wins. So an include beats even a later line of its parent. There are two readers in use, LMD's
 * own and IOIPSL's; where they differ this follows IOIPSL's, and warns.
 */
public final class DefReader {
  static final String INCLUDE = "INCLUDEDEF";
  private static final int MAX_FILES = 100;

  private record Include(String name, String place, List<String> ancestors) {}

  private final List<String> files = new ArrayList<>();
  private final Map<String, List<Statement>> byKey = new LinkedHashMap<>();
  private final Consumer<String> warnings;

  /**
   * Reads {@code root} and all that it includes.
   *
   * @throws SluiceError where the model would stop
   */
  public DefReader(String root, DefFiles source, DefDialect dialect, Consumer<String> warnings) {
    this.warnings = warnings;
    List<Include> queue = new ArrayList<>(List.of(new Include(root, root, List.of())));
    for (int next = 0; next < queue.size(); next++) {
      Include include = queue.get(next);
      Optional<String> text = source.text(include.name());
      if (text.isEmpty()) {
        warnings.accept(
            include.place() + ": " + include.name() + " does not exist, and the model skips it");
        continue;
      }
      if (next == 0) {
        requireKeys(root, text.get());
      }
      files.add(include.name());
      for (Statement statement : DefParser.parse(include.name(), text.get(), dialect, warnings)) {
        if (!statement.key().equals(INCLUDE)) {
          byKey.computeIfAbsent(statement.key(), key -> new ArrayList<>()).add(statement);
          warnOfNearInclude(statement);
          warnOfDecimalComma(statement, text.get());
        } else if (statement.kind() != Kind.DISPUTED) {
          statement.words().forEach(name -> enqueue(queue, include, name, statement.place()));
        }
      }
    }
  }

  /** Returns the files that were read, the root first. */
  public List<String> files() {
    return files.stream().distinct().toList();
  }

  /** Returns the value of each key. One that asks for the model's default is null. */
  public Observation values() {
    Observation.Builder values = Observation.builder();
    byKey.forEach(
        (key, statements) -> {
          Setting setting = new Setting(statements, warnings);
          if (setting.isSeen()) {
            values.put(key, setting.value());
          }
        });
    return values.build();
  }

  List<String> keys() {
    return List.copyOf(byKey.keySet());
  }

  List<Statement> statements(String key) {
    return byKey.getOrDefault(key, List.of());
  }

  /** Files such as traceur.def share the extension, but are plain lists. */
  private static void requireKeys(String name, String text) {
    List<String> lines =
        text.lines()
            .map(String::strip)
            .filter(line -> !line.isEmpty() && !line.startsWith("#"))
            .toList();
    if (!lines.isEmpty() && lines.stream().noneMatch(line -> line.contains("="))) {
      throw new SluiceError(
          ErrorClass.READ_FILE,
          name
              + ": no line is KEY = VALUE; write such a file from a template, and read it as a table");
    }
  }

  private static void enqueue(List<Include> queue, Include parent, String written, String place) {
    String name = written.replaceFirst("^(?:\\./)++", "");
    List<String> ancestors = new ArrayList<>(parent.ancestors());
    ancestors.add(parent.name());
    if (ancestors.contains(name)) {
      String chain = String.join(" > ", ancestors) + " > " + name;
      throw new SluiceError(
          ErrorClass.READ_FILE, place + ": " + name + " includes itself: " + chain);
    } else if (queue.size() >= MAX_FILES) {
      throw new SluiceError(
          ErrorClass.LIMIT, place + ": more than " + MAX_FILES + " files are included");
    }
    queue.add(new Include(name, place, ancestors));
  }

  private void warnOfNearInclude(Statement statement) {
    if (statement.key().equalsIgnoreCase(INCLUDE)) {
      warnings.accept(
          statement.place() + ": nothing is included; write " + INCLUDE + " in capitals");
    }
  }

  private void warnOfDecimalComma(Statement statement, String text) {
    String value = text.substring(statement.valueStart(), statement.valueEnd());
    if (value.matches("[+-]?\\d+,\\d+(?:[EeDd][+-]?\\d+)?")) {
      warnings.accept(
          "%s: the model reads %s as two values; write a decimal point, or a space after the comma"
              .formatted(statement.place(), value));
    }
  }
}
