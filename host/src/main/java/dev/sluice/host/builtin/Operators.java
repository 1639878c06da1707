package dev.sluice.host.builtin;

import dev.sluice.ErrorClass;
import dev.sluice.host.builtin.Operands.Operand;
import dev.sluice.host.config.Section;
import dev.sluice.host.step.Step;
import dev.sluice.host.text.Arithmetic;
import java.util.List;
import java.util.function.BinaryOperator;

/** The builtins that set one field from others by arithmetic. */
final class Operators {
  private static final String INPUT = "input-parameter";
  private static final String INPUTS = "input-parameters";
  private static final String OUTPUT = "output-parameter";

  private Operators() {}

  static Builtin sum() {
    return fold("Sum", "Adds fields.", Arithmetic::add).takingEmptyConfig();
  }

  static Builtin subtract() {
    return fold("Subtract", "Subtracts fields from the first.", Arithmetic::subtract);
  }

  static Builtin multiply() {
    return fold("Multiply", "Multiplies fields.", Arithmetic::multiply);
  }

  static Builtin coefficient() {
    return withNumber(
        "Coefficient", "Multiplies a field by a number.", "coefficient", Arithmetic::multiply);
  }

  static Builtin exponent() {
    return withNumber("Exponent", "Raises a field to a power.", "exponent", Arithmetic::power);
  }

  static Builtin divide() {
    return Builtin.of(
        "Divide",
        "Divides a field by another, or by a number.",
        List.of("numerator", "denominator", "output"),
        Operators::divide);
  }

  private static Step divide(Section settings) {
    Operands operands = new Operands(settings);
    Operand numerator = operands.field("numerator");
    Operand denominator = operands.numberOrField("denominator", ErrorClass.MISSING_INPUT_DATA);
    String ifZero =
        "division by zero: as in IF, \"" + settings.value("output") + "\" is then the numerator";
    return operands.settingPerCall(
        "output",
        call ->
            row -> {
              Number above = numerator.of(row);
              Number below = denominator.of(row);
              if (below.doubleValue() == 0) {
                call.log().warn(ifZero);
                return above;
              }
              return Arithmetic.divide(above, below);
            });
  }

  private static Builtin fold(String name, String description, BinaryOperator<Number> operator) {
    return Builtin.of(
        name,
        description,
        List.of(INPUTS, OUTPUT),
        settings -> {
          if (settings.require(INPUTS) && List.of().equals(settings.value(INPUTS))) {
            settings.error(INPUTS, "\"" + INPUTS + "\" must name at least one field");
          }
          Operands operands = new Operands(settings);
          List<String> fields = settings.texts(INPUTS);
          Operand[] terms = new Operand[fields.size()];
          for (int i = 0; i < terms.length; i++) {
            terms[i] = operands.field(INPUTS, fields.get(i), ErrorClass.INPUT_VALIDATION);
          }
          return operands.setting(
              OUTPUT,
              row -> {
                Number result = terms[0].of(row);
                for (int i = 1; i < terms.length; i++) {
                  result = operator.apply(result, terms[i].of(row));
                }
                return result;
              });
        });
  }

  private static Builtin withNumber(
      String name, String description, String key, BinaryOperator<Number> operator) {
    return Builtin.of(
        name,
        description,
        List.of(INPUT, key, OUTPUT),
        settings -> {
          Operands operands = new Operands(settings);
          Operand field = operands.field(INPUT);
          Operand number = operands.number(key);
          return operands.setting(OUTPUT, row -> operator.apply(field.of(row), number.of(row)));
        });
  }
}
