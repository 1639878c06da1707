package dev.sluice.host.cli;

import dev.sluice.Workflow;
import dev.sluice.host.builtin.Builtin;
import dev.sluice.host.builtin.Builtins;
import dev.sluice.host.text.Resources;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;

@Command(
    description = "Print the JSON Schema of a manifest, for editors.",
    footer = {
      "",
      "Example:",
      "  sluice schema > sluice.schema.json",
      "",
      "Then start a manifest with the line:",
      "  # yaml-language-server: $schema=sluice.schema.json"
    })
final class SchemaCommand implements Subcommand {
  @Override
  public int run(Console console) {
    console.print(out -> Json.writeIndented(schema(), out));
    return SUCCESS;
  }

  /** The stored schema knows no builtin, so that each is described in its own class alone. */
  private static Object schema() {
    Object schema = Json.read(Resources.text(Workflow.class, "manifest.schema.json"));
    List<Observation> rules = Builtins.all().stream().map(SchemaCommand::rule).toList();
    schema = appended(schema, List.of("definitions", "plugin", "allOf"), rules);
    return appended(
        schema,
        List.of("definitions", "plugin", "properties", "method", "examples"),
        Builtins.names());
  }

  private static Observation rule(Builtin builtin) {
    Observation.Builder settings = Observation.builder();
    builtin.settings().forEach(name -> settings.put(name, Observation.EMPTY));
    Observation method = Observation.of("method", Observation.of("const", builtin.name()));
    Observation config =
        Observation.of("description", builtin.description()).with("properties", settings.build());
    return Observation.of(
            "if", Observation.of("properties", method).with("required", List.of("method")))
        .with("then", Observation.of("properties", Observation.of("config", config)));
  }

  /** Returns {@code owner} with more items in the list at {@code path}. */
  private static Object appended(@Nullable Object owner, List<String> path, List<?> more) {
    if (path.isEmpty()) {
      return Stream.concat(((List<?>) Objects.requireNonNull(owner)).stream(), more.stream())
          .toList();
    }
    Observation map = (Observation) Objects.requireNonNull(owner);
    String key = path.get(0);
    return map.with(key, appended(map.get(key), path.subList(1, path.size()), more));
  }
}
