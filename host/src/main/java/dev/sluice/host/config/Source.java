package dev.sluice.host.config;

import dev.sluice.ErrorClass;
import dev.sluice.InvalidManifestError;
import dev.sluice.SluiceError;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.TextFiles;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Outline;
import dev.sluice.protocol.codec.SyntaxException;
import dev.sluice.protocol.codec.Yaml;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A parsed YAML or JSON file of settings. It looks up lines and columns only when asked. */
public final class Source {
  /** Longer text is dropped after parsing, and read again if an error needs a position. */
  private static final int MAX_KEPT_CHARACTERS = 1 << 20;

  private static final Set<String> ROW_LISTS = Set.of("inputs", "observations", "outputs");

  private final String name;
  private final Observation values;
  private final @Nullable Supplier<String> text;
  private final Wording wording;
  private @Nullable Outline outline;

  private Source(String name, Observation values, @Nullable Supplier<String> text) {
    this(name, values, text, Wording.KEYS);
  }

  private Source(
      String name, Observation values, @Nullable Supplier<String> text, Wording wording) {
    this.wording = wording;
    this.name = name;
    this.values = values;
    this.text = text;
  }

  /**
   * Reads a file that holds one map.
   *
   * @param name the file as the user wrote it, for messages
   * @throws InvalidManifestError if it cannot be read, or holds anything else
   */
  public static Source read(Path file, String name, Consumer<String> warnings) {
    String text;
    try {
      text = PastedText.mend(TextFiles.read(file, name, warnings));
    } catch (SluiceError e) {
      throw new InvalidManifestError(e.errorClass(), e.getMessage(), e);
    }
    return text.length() > MAX_KEPT_CHARACTERS && Files.isRegularFile(file)
        ? new Source(
            name,
            parseMap(name, text),
            () -> PastedText.mend(TextFiles.read(file, name, warning -> {})))
        : new Source(name, parseMap(name, text), () -> text);
  }

  /** Like {@link #read}, for text in memory. */
  public static Source parse(String name, String pasted) {
    String text = PastedText.mend(pasted);
    return new Source(name, parseMap(name, text), () -> text);
  }

  /** Wraps values that came from no file; messages then give a path of keys. */
  public static Source of(String name, Observation values) {
    return new Source(name, values, null);
  }

  /** Wraps values that stand for the flags of their keys' names. */
  public static Source ofFlags(String name, Observation values) {
    return new Source(name, values, null, Wording.FLAGS);
  }

  Wording wording() {
    return wording;
  }

  public String name() {
    return name;
  }

  public Observation values() {
    return values;
  }

  /** Returns the same file with other values, as after an override. */
  public Source withValues(Observation changed) {
    return new Source(name, changed, text, wording);
  }

  /** Returns the top-level map, reporting its mistakes to {@code problems}. */
  public Section root(Problems problems) {
    return new Section(values, new Location(this), problems);
  }

  synchronized @Nullable Outline find(List<Object> path) {
    if (outline == null && text != null) {
      try {
        outline = Outline.of(text.get(), ROW_LISTS);
      } catch (SluiceError gone) {
        return null;
      }
    }
    return outline == null ? null : outline.find(path);
  }

  private static Observation parseMap(String name, String text) {
    String problem;
    try {
      Object value = Yaml.read(text);
      if (value instanceof Observation map) {
        return withSpellings(map, text);
      }
      problem =
          value == null
              ? name + ":1:1: the file is empty"
              : name + ":1:1: expected a map of keys, but found " + Excerpts.of(value);
    } catch (SyntaxException e) {
      problem = name + (e.line() > 0 ? ":" + e.line() + ":" + e.column() : "") + ": " + e.problem();
      throw new InvalidManifestError(
          ErrorClass.MANIFEST_VALIDATION, problem + pastingHint(text, e.line()), e);
    }
    throw new InvalidManifestError(ErrorClass.MANIFEST_VALIDATION, List.of(problem));
  }

  /** Outlines only as far as it must, since the tree that follows may be huge. */
  private static Observation withSpellings(Observation document, String text) {
    Map<Object, Outline> upTo = new HashMap<>();
    Function<List<Object>, String> written =
        path ->
            upTo.computeIfAbsent(path.get(0), key -> Outline.of(text, ROW_LISTS, key.toString()))
                .find(path)
                .spelling();
    return (Observation) Objects.requireNonNull(WrittenNumbers.keep(document, List.of(), written));
  }

  /** Names a no-break space that could not be mended, since it is hard to see. */
  private static String pastingHint(String text, int line) {

    boolean nearby =
        text.lines()
            .limit(line)
            .skip(Math.max(0, line - 2))
            .anyMatch(near -> near.contains("\u00A0"));
    return nearby
        ? "; there is a no-break space here or on the line above, so retype the spaces"
        : "";
  }
}
