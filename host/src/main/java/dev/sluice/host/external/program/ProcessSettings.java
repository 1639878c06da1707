package dev.sluice.host.external.program;

import dev.sluice.RunOptions;
import dev.sluice.host.config.Section;
import dev.sluice.host.config.Variables;
import dev.sluice.host.step.Folders;
import dev.sluice.host.step.join.Joiner;
import dev.sluice.host.text.ShellText;
import dev.sluice.protocol.Format;
import dev.sluice.protocol.codec.Csv;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A plugin's {@code process} block, with the command line's options applied.
 *
 * @param startTimeout how long a worker may take to be ready
 * @param env with variables expanded
 * @param directory where it runs
 */
public record ProcessSettings(
    Protocol protocol,
    Format format,
    Optional<Duration> timeout,
    Optional<Duration> startTimeout,
    int retries,
    Set<Integer> exitCodes,
    Output output,
    long maxOutputBytes,
    Map<String, String> env,
    Path directory,
    boolean parallel,
    Joiner joiner,
    Warmth warmth) {

  public static final List<String> KEYS =
      List.of(
          "protocol",
          "format",
          "timeout",
          "start-timeout",
          "retries",
          "exit-codes",
          "output",
          "max-output",
          "env",
          "cwd",
          "parallel",
          "send",
          "receive",
          "join",
          "warm");

  private static final long DEFAULT_MAX_OUTPUT_BYTES = 1_000_000_000;

  /** Whether a process serves one call or many. */
  public enum Protocol {
    ONCE,
    WORKER
  }

  /** Whether the calls of a Python script should be forks of one process. */
  public enum Warmth {
    /** By {@code warm: true}, so it is a warning if they cannot be. */
    ASKED,
    /** By {@code --warm}, which is for whichever plugins can be. */
    OFFERED,
    REFUSED,
    UNSET
  }

  /** What stdout holds. */
  public enum Output {
    ROWS,
    NONE
  }

  /** Reads the {@link #KEYS}. The caller decides which others are allowed. */
  public static ProcessSettings read(
      Section process, RunOptions options, Folders folders, Variables variables) {
    Optional<Duration> timeout = process.duration("timeout");
    return new ProcessSettings(
        process.choice("protocol", Protocol.class).orElse(Protocol.ONCE),
        process.choice("format", Format.class).orElse(Format.YAML),
        options.timeout().or(() -> timeout),
        process.duration("start-timeout"),
        process.integer("retries", 0).orElse(0),
        process
            .read("exit-codes", "a list of numbers from 0 to 255", ProcessSettings::exitCodes)
            .orElse(Set.of(0)),
        process.choice("output", Output.class).orElse(Output.ROWS),
        process.bytes("max-output").orElse(DEFAULT_MAX_OUTPUT_BYTES),
        env(process, variables),
        process
            .read("cwd", "a folder's name", ProcessSettings::fileName)
            .map(folder -> folders.manifestFolder().resolve(folder).normalize())
            .orElse(folders.directory()),
        process.flag("parallel", false) || options.jobs() > 0,
        Joiner.read(process),
        warmth(process, options));
  }

  /** Returns these settings for a run in another folder. */
  public ProcessSettings in(Path folder) {
    return new ProcessSettings(
        protocol,
        format,
        timeout,
        startTimeout,
        retries,
        exitCodes,
        output,
        maxOutputBytes,
        env,
        folder,
        parallel,
        joiner,
        warmth);
  }

  private static Warmth warmth(Section process, RunOptions options) {
    if (process.has("warm")) {
      return process.flag("warm", false) ? Warmth.ASKED : Warmth.REFUSED;
    }
    return options.warm() ? Warmth.OFFERED : Warmth.UNSET;
  }

  private static @Nullable String fileName(Object value) {
    return value instanceof String name && name.indexOf('\0') < 0 ? name : null;
  }

  private static @Nullable Set<Integer> exitCodes(Object value) {
    Set<Integer> codes = new HashSet<>();
    for (Object item : value instanceof List<?> list ? list : List.of(value)) {
      if (!(item instanceof Long code) || code < 0 || code > 255) {
        return null;
      }
      codes.add(code.intValue());
    }
    return codes.isEmpty() ? null : codes;
  }

  /** Reads the {@code env} key of {@code parent}. */
  public static Map<String, String> env(Section parent, Variables variables) {
    Section section = variables.expand(parent.section("env"));
    Map<String, String> env = new LinkedHashMap<>();
    for (String name : section.keys()) {
      Object value = section.value(name);
      if (!ShellText.isName(name)) {
        section.error(name, "\"" + name + "\" is no variable's name; use letters, digits and _");
      } else if (value instanceof List || value instanceof Map) {
        section.expected(name, "text or a number");
      }
      env.put(name, Csv.cell(value));
    }
    return env;
  }
}
