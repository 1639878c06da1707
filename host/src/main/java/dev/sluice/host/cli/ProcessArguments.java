package dev.sluice.host.cli;

import dev.sluice.host.external.program.ProcessSettings;
import dev.sluice.protocol.Format;
import dev.sluice.protocol.Observation;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that stand for a {@code process} block, for every verb that takes a bare command. */
final class ProcessArguments {
  @Option(names = "--protocol", paramLabel = "PROTOCOL", description = "once (default) or worker.")
  private ProcessSettings.@Nullable Protocol protocol;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "What a once plugin reads and prints: yaml (default), json, jsonl or csv.")
  private @Nullable Format format;

  @Option(
      names = "--send",
      paramLabel = "FIELD",
      split = ",",
      description = "Give the plugin only these fields.")
  private @Nullable List<String> send;

  @Option(
      names = "--receive",
      paramLabel = "FIELD",
      split = ",",
      description = "Take only these fields from it.")
  private @Nullable List<String> receive;

  @Option(
      names = "--join",
      paramLabel = "FIELD",
      split = ",",
      description = "Join its rows to their inputs on these fields; or position, or none.")
  private @Nullable List<String> join;

  Observation block() {
    boolean isRule = List.of("position").equals(join) || List.of("none").equals(join);
    Map<String, @Nullable Object> block = new LinkedHashMap<>();
    block.put("protocol", protocol == null ? null : protocol.name().toLowerCase(Locale.ROOT));
    block.put("format", format == null ? null : format.toString());
    block.put("send", send);
    block.put("receive", receive);
    block.put("join", join != null && isRule ? join.get(0) : join);
    block.values().removeIf(Objects::isNull);
    return Observation.of(block);
  }
}
