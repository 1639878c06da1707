package dev.sluice.host.external.packages;

import dev.sluice.host.step.ParameterMetadata;
import dev.sluice.host.step.ParameterMetadata.Parameter;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.codec.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What {@code sluice plugins} says of a plugin. */
public final class Descriptions {
  private Descriptions() {}

  /** Describes a package's arguments, requirements and fields. */
  public static String of(PluginPackage contents) {
    List<List<String>> arguments = new ArrayList<>();
    for (Argument argument : contents.arguments()) {
      String need = need(argument.fallback().map(Json::toText), argument.optional());
      arguments.add(List.of(argument.name(), argument.expectation() + need, argument.doc()));
      for (Map.Entry<Object, String> value : argument.values().entrySet()) {
        if (!value.getValue().isEmpty()) {
          arguments.add(List.of("", "  " + Excerpts.of(value.getKey()), value.getValue()));
        }
      }
    }
    List<List<String>> requirements = new ArrayList<>();
    for (Requirement wanted : contents.requirements()) {
      Optional<String> path = wanted.fallback().map(entry -> String.valueOf(entry.value("path")));
      requirements.add(
          List.of(wanted.key(), wanted.describe() + need(path, wanted.optional()), wanted.doc()));
    }
    return contents.name()
        + " "
        + contents.version()
        + contents.kind().map(kind -> ", of kind " + kind).orElse("")
        + (contents.description().isEmpty() ? "" : "\n" + contents.description())
        + part("Arguments", arguments)
        + part("Requires", requirements)
        + fields(contents.metadata());
  }

  /** Describes the fields that a plugin reads and writes. */
  public static String fields(ParameterMetadata metadata) {
    return part("Inputs", rows(metadata.inputs())) + part("Outputs", rows(metadata.outputs()));
  }

  /** Returns a blank line, a heading and an indented table; nothing if there are no rows. */
  public static String part(String heading, List<List<String>> rows) {
    return rows.isEmpty() ? "" : "\n\n" + heading + ":\n" + table(rows).indent(2).stripTrailing();
  }

  /** Lines up rows that have as many cells each. */
  public static String table(List<List<String>> rows) {
    int[] widths = new int[rows.get(0).size()];
    for (List<String> row : rows) {
      Arrays.setAll(widths, column -> Math.max(widths[column], oneLine(row.get(column)).length()));
    }
    List<String> lines = new ArrayList<>();
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < widths.length; column++) {
        String cell = oneLine(row.get(column));
        line.append(cell).append(" ".repeat(widths[column] - cell.length() + 2));
      }
      lines.add(line.toString().stripTrailing());
    }
    return String.join("\n", lines);
  }

  private static String need(Optional<String> fallback, boolean optional) {
    return fallback
        .map(value -> "; default " + value)
        .orElse(optional ? "; optional" : "; required");
  }

  private static List<List<String>> rows(Map<String, Parameter> fields) {
    List<List<String>> rows = new ArrayList<>();
    fields.forEach((name, field) -> rows.add(List.of(name, field.unit(), field.description())));
    return rows;
  }

  private static String oneLine(String text) {
    return text.replaceAll("\\p{Cntrl}+", " ");
  }
}
