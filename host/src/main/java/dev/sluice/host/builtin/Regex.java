package dev.sluice.host.builtin;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Section;
import dev.sluice.host.step.Step;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Csv;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.PatternSyntaxException;

/** Sets a field to the part of another that matches a regular expression. */
record Regex(String parameter, ScriptPattern pattern, String output) {
  static Builtin builtin() {
    return Builtin.of(
            "Regex",
            "Extracts the text that matches a regular expression.",
            List.of("parameter", "match", "output"),
            Regex::create)
        .notArithmetic();
  }

  private static Step create(Section settings) {
    String parameter = settings.requiredText("parameter");
    ScriptPattern pattern;
    try {
      pattern = ScriptPattern.compile(settings.requiredText("match"));
    } catch (PatternSyntaxException e) {
      settings.error("match", "\"match\" is not a regular expression: " + e.getDescription());
      pattern = ScriptPattern.compile("");
    }
    Regex regex = new Regex(parameter, pattern, settings.requiredText("output"));
    return RowStep.overText(Set.of(parameter), Set.of(regex.output), call -> regex::extract);
  }

  private Observation extract(Observation row) {
    Object value = row.get(parameter);
    if (value == null || value.equals("")) {
      throw Fields.missing(row, parameter, ErrorClass.MISSING_INPUT_DATA);
    } else if (value instanceof List || value instanceof Map) {
      throw Fields.wrong(parameter, "text", value);
    }
    List<String> matches = pattern.match(Csv.cell(value));
    if (matches.isEmpty()) {
      throw new SluiceError(
          ErrorClass.REGEX_MISMATCH,
          "\"%s\" is %s, which does not match %s"
              .formatted(parameter, Excerpts.of(value), pattern.written()));
    }
    return row.with(output, String.join(" ", matches));
  }
}
