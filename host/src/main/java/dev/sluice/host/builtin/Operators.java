package dev.sluice.host.builtin;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Section;
import dev.sluice.host.plugin.Call;
import dev.sluice.host.plugin.Host;
import dev.sluice.host.plugin.ParameterMetadata;
import dev.sluice.host.text.Arithmetic;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Function;

/** The builtins that set one field from others by arithmetic. */
final class Operators {
  static final Builtin SUM = fold("Sum", "Adds fields.", Arithmetic::add);
  static final Builtin SUBTRACT =
      fold("Subtract", "Subtracts fields from the first.", Arithmetic::subtract);
  static final Builtin MULTIPLY = fold("Multiply", "Multiplies fields.", Arithmetic::multiply);
  static final Builtin DIVIDE =
      new Builtin(
          "Divide",
          "Divides a field by another, or by a number.",
          List.of("numerator", "denominator", "output"),
          ParameterMetadata.NONE,
          Operators::divide);
  static final Builtin COEFFICIENT =
      new Builtin(
          "Coefficient",
          "Multiplies a field by a number.",
          List.of("input-parameter", "coefficient", "output-parameter"),
          ParameterMetadata.NONE,
          Operators::coefficient);

  private Operators() {}

  private static Builtin fold(String name, String description, BinaryOperator<Number> operator) {
    return new Builtin(
        name,
        description,
        List.of("input-parameters", "output-parameter"),
        ParameterMetadata.NONE,
        (settings, host) -> {
          List<String> fields = settings.texts("input-parameters");
          if (settings.require("input-parameters")
              && List.of().equals(settings.value("input-parameters"))) {
            settings.error("input-parameters", "\"input-parameters\" must name at least one field");
          }
          return new SetField(
              settings.requiredText("output-parameter"),
              new LinkedHashSet<>(fields),
              row -> {
                Number result = number(row, fields.get(0), ErrorClass.INPUT_VALIDATION);
                for (int i = 1; i < fields.size(); i++) {
                  result =
                      operator.apply(
                          result, number(row, fields.get(i), ErrorClass.INPUT_VALIDATION));
                }
                return result;
              });
        });
  }

  private static Builtin.Step coefficient(Section settings, Host host) {
    String field = settings.requiredText("input-parameter");
    settings.require("coefficient");
    Number factor = settings.number("coefficient").orElse(0L);
    return new SetField(
        settings.requiredText("output-parameter"),
        Set.of(field),
        row -> Arithmetic.multiply(number(row, field, ErrorClass.INPUT_VALIDATION), factor));
  }

  private static Builtin.Step divide(Section settings, Host host) {
    String numerator = settings.requiredText("numerator");
    String output = settings.requiredText("output");
    Number constant = settings.value("denominator") instanceof Number number ? number : null;
    String denominator = constant != null ? numerator : settings.requiredText("denominator");
    return new SetField(
        output,
        new LinkedHashSet<>(List.of(numerator, denominator)),
        row -> {
          Number above = number(row, numerator, ErrorClass.INPUT_VALIDATION);
          Number below =
              constant != null ? constant : number(row, denominator, ErrorClass.MISSING_INPUT_DATA);
          if (below.doubleValue() == 0) {
            host.log().warn("division by zero: as in IF, \"" + output + "\" is then the numerator");
            return above;
          }
          return Arithmetic.divide(above, below);
        });
  }

  private static Number number(Observation row, String field, ErrorClass ifMissing) {
    if (row.get(field) instanceof Number number) {
      return number;
    }
    throw row.containsKey(field)
        ? new SluiceError(
            ErrorClass.INPUT_VALIDATION,
            "\"" + field + "\" must be a number, but is " + Excerpts.of(row.get(field)))
        : new SluiceError(
            ifMissing, "\"" + field + "\" is missing" + Names.hint(field, row.names()));
  }

  private record SetField(String output, Set<String> reads, Function<Observation, Number> value)
      implements Builtin.Step {
    @Override
    public List<Observation> apply(List<Observation> rows, Call call) {
      List<Observation> results = new ArrayList<>(rows.size());
      try {
        for (Observation row : rows) {
          Number result = value.apply(row);
          if (!Double.isFinite(result.doubleValue())) {
            throw new SluiceError(
                ErrorClass.INPUT_VALIDATION, "\"" + output + "\" would be " + result);
          }
          results.add(row.with(output, result));
        }
      } catch (SluiceError e) {
        throw new SluiceError(
            e.errorClass(), "in row " + (results.size() + 1) + ", " + e.summary());
      }
      return results;
    }
  }
}
