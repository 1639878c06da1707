package dev.sluice.host.tools;

import dev.sluice.ErrorClass;
import dev.sluice.InvalidManifestError;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Source;
import dev.sluice.host.manifest.Manifest;
import dev.sluice.host.manifest.ManifestReader;
import dev.sluice.host.result.Execution;
import dev.sluice.host.result.ResultDocument;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.TextFiles;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A result that Sluice or IF wrote, or a manifest that has yet to run. */
public record SavedResult(Source source) {
  /** The lines that stand around a printed result. A manifest's own comment could be either. */
  private static final Pattern START = Pattern.compile("^# start$", Pattern.MULTILINE);

  private static final Pattern END = Pattern.compile("^# end$", Pattern.MULTILINE);

  /**
   * Reads a YAML or JSON file, which may be saved stdout with other lines around the result.
   *
   * @param name the file as the user wrote it, for messages
   * @throws InvalidManifestError if it is unreadable, cut short, or of a newer format
   */
  public static SavedResult read(Path file, String name, Consumer<String> warnings) {
    return read(name, () -> TextFiles.read(file, name, warnings));
  }

  /** Likewise, for text from elsewhere, such as a pipe. */
  public static SavedResult read(String name, Supplier<String> reader) {
    String text;
    try {
      text = reader.get();
    } catch (SluiceError e) {
      throw refusal(e.errorClass(), e.getMessage());
    }
    if (text.isBlank()) {
      throw refusal(ErrorClass.CLI_SOURCE_FILE, name + " is empty, and should hold a result");
    }
    SavedResult result = new SavedResult(Source.parse(name, betweenMarkers(text, name)));
    result.checkShape();
    return result;
  }

  public String name() {
    return source.name();
  }

  public Observation document() {
    return source.values();
  }

  /** Returns the {@code execution} block, which is empty in a manifest that never ran. */
  Observation execution() {
    return ResultDocument.map(document(), "execution");
  }

  /** Returns the file that the run was given as {@code --override-params}. */
  Optional<String> paramsFile() {
    return details().get("override-params") instanceof String file
        ? Optional.of(file)
        : Optional.empty();
  }

  /** Whether the run had a flag such as {@code --append}. IF records its whole command. */
  boolean hadFlag(String flag) {
    return details().get("flags") instanceof List<?> flags
        ? flags.contains(flag)
        : List.of(String.valueOf(execution().get("command")).split("[ =]")).contains(flag);
  }

  private Observation details() {
    return ResultDocument.details(document());
  }

  /** Returns the first line of the error, if the run failed. */
  Optional<String> failure() {
    return "fail".equals(execution().get("status"))
        ? String.valueOf(execution().get("error")).lines().findFirst().or(() -> Optional.of(""))
        : Optional.empty();
  }

  /** Returns the typed model, of a run that did not fail: a failed one lacks components. */
  Manifest complete() {
    if (failure().isPresent()) {
      throw refusal(
          ErrorClass.MANIFEST_VALIDATION,
          name() + " is from a failed run, so its figures are not complete: " + failure().get());
    }
    return manifest();
  }

  Manifest manifest() {
    Problems problems = new Problems();
    Manifest manifest = ManifestReader.read(source.root(problems));
    problems.throwIfAny(UnaryOperator.identity());
    return manifest;
  }

  static InvalidManifestError refusal(ErrorClass errorClass, String message) {
    return new InvalidManifestError(errorClass, List.of(message));
  }

  private void checkShape() {
    Observation details = details();
    if (details.containsKey("format")
        && !(details.get("format") instanceof Long format && format <= Execution.FORMAT)) {
      throw refusal(
          ErrorClass.MANIFEST_VALIDATION,
          "%s has result format %s, but this Sluice reads up to format %s; use Sluice %s or later"
              .formatted(
                  name(),
                  Excerpts.of(details.get("format")),
                  Execution.FORMAT,
                  details.getOrDefault("version", "of the version that wrote it,")));
    }
    // The result of an invalid manifest may lack a tree.
    if (!(document().get(ResultDocument.rootKey(document())) instanceof Observation)
        && failure().isEmpty()) {
      throw refusal(
          ErrorClass.MANIFEST_VALIDATION,
          name() + " has no \"tree\", so it is neither a result nor a manifest");
    }
  }

  /** Blanks the lines before the result, so that errors still give the right line. */
  private static String betweenMarkers(String text, String name) {
    Matcher start = START.matcher(text);
    if (!start.find()) {
      return text;
    }
    String before = text.substring(0, start.start());
    if (before.lines().anyMatch(line -> line.matches("(tree|graph|initialize|name):.*"))) {
      return text;
    }
    Matcher end = END.matcher(text);
    if (!end.find(start.end())) {
      throw refusal(
          ErrorClass.CLI_SOURCE_FILE,
          name + " has \"# start\" but no \"# end\", so the result was cut short");
    }
    if (start.find(end.end())) {
      throw refusal(
          ErrorClass.CLI_SOURCE_FILE, name + " holds more than one result; give one at a time");
    }
    return "\n".repeat((int) before.lines().count()) + text.substring(before.length(), end.start());
  }
}
