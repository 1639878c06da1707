package dev.sluice.host.conform;

import dev.sluice.host.config.Variables;
import dev.sluice.host.text.Excerpts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Lays out a finding for its reader, with secrets masked. */
final class Evidence {
  private static final int MAX_LINES = 12;
  private static final int MAX_LINE_LENGTH = 300;

  private Evidence() {}

  /** Returns text by label. Saves the input for the replay. */
  static Map<String, String> of(Finding finding, Case check, Variables variables) {
    Traffic traffic = finding.traffic();
    Map<String, String> details = new LinkedHashMap<>();
    details.put("expected", "it " + check.expected());
    details.put("found", String.valueOf(finding.getMessage()));
    details.put("sent", traffic.sentText().isEmpty() ? "(nothing)" : traffic.sentText());
    details.put(
        "received", traffic.receivedText().isBlank() ? "(nothing)" : traffic.receivedText());
    details.put("stderr", traffic.stderr());
    details.replaceAll((label, text) -> excerpt(variables.mask(text)));
    details.put("fix", finding.hint().isEmpty() ? check.fix() : variables.mask(finding.hint()));
    details.put("replay", traffic.replay());
    details.values().removeIf(String::isEmpty);
    return details;
  }

  private static String excerpt(String text) {
    List<String> lines = text.lines().toList();
    int half = MAX_LINES / 2;
    List<String> kept = lines;
    if (lines.size() > MAX_LINES + 1) {
      kept = new ArrayList<>(lines.subList(0, half));
      kept.add("... " + (lines.size() - MAX_LINES) + " more lines ...");
      kept.addAll(lines.subList(lines.size() - half, lines.size()));
    }
    return kept.stream()
        .map(line -> visible(Excerpts.shorten(line, MAX_LINE_LENGTH)))
        .collect(Collectors.joining("\n"));
  }

  /** Spells out what would steer a terminal, or is not allowed in XML. */
  static String visible(String text) {
    StringBuilder shown = new StringBuilder();
    text.codePoints()
        .forEach(
            c -> {
              boolean hidden =
                  (Character.isISOControl(c) && c != '\n')
                      || c == 0x2028
                      || c == 0x2029
                      || c == 0xFFFE
                      || c == 0xFFFF
                      || Character.getType(c) == Character.SURROGATE;
              shown.append(hidden ? String.format("\\u%04x", c) : Character.toString(c));
            });
    return shown.toString();
  }
}
