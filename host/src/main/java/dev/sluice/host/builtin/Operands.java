package dev.sluice.host.builtin;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Section;
import dev.sluice.host.expression.Expression;
import dev.sluice.host.expression.RowExpressions;
import dev.sluice.host.step.Call;
import dev.sluice.host.step.Step;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Scalars;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Reads the settings of a builtin that works row by row: each is a field's name, a number, or an
 * expression that every row works out for itself. It notes the fields that they use.
 */
final class Operands {
  /** Stands in for a setting with a mistake, whose step never runs. */
  private static final Operand BROKEN = row -> 0L;

  @FunctionalInterface
  interface Operand {
    Number of(Observation row);
  }

  @FunctionalInterface
  interface Output {
    Observation set(Observation row, Object value);
  }

  private final Section settings;
  private final Set<String> numbers = new LinkedHashSet<>();
  private final Set<String> values = new LinkedHashSet<>();

  private final Set<String> writes = new LinkedHashSet<>();

  Operands(Section settings) {
    this.settings = settings;
  }

  /** Notes fields that must be numbers. */
  Operands usingNumbers(List<String> fields) {
    numbers.addAll(fields);
    return this;
  }

  /** Notes a field that may hold anything. */
  void usingValue(String field) {
    values.add(field);
  }

  /** Notes a field that the step sets. */
  void writing(String field) {
    writes.add(field);
  }

  /** Reads a setting that names a field. */
  Operand field(String key) {
    return field(key, settings.requiredText(key), ErrorClass.INPUT_VALIDATION);
  }

  /** Reads {@code text}, which is all or part of the setting {@code key}. */
  Operand field(String key, String text, ErrorClass ifMissing) {
    if (Expression.isMarked(text)) {
      return calculation(key, text);
    }
    numbers.add(text);
    return row -> Fields.number(row, text, ifMissing);
  }

  /** Reads a setting that is a number. */
  Operand number(String key) {
    if (!settings.require(key)) {
      return BROKEN;
    }
    Object value = settings.value(key);
    if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
      return new Constant(number);
    } else if (value instanceof String text && (Expression.isMarked(text) || isConstant(text))) {
      return calculation(key, text);
    }
    settings.expected(key, "a number, or an expression that starts with =");
    return BROKEN;
  }

  /** Reads a setting that is a number or names a field. */
  Operand numberOrField(String key, ErrorClass ifMissing) {
    return settings.value(key) instanceof String text && !text.isEmpty() && !isConstant(text)
        ? field(key, text, ifMissing)
        : number(key);
  }

  /**
   * Reads the name of the result. As in IF, {@code =2*"energy"} sets energy to twice the result.
   */
  Output output(String key) {
    String name = settings.requiredText(key);
    Output plain = (row, value) -> Fields.with(row, name, value);
    if (!Expression.isMarked(name)) {
      writing(name);
      return plain;
    }
    Section reporting = settings.reportingAs(ErrorClass.WRONG_ARITHMETIC_EXPRESSION);
    Expression expression = parse(reporting, key, name).orElse(null);
    if (expression == null) {
      return plain;
    } else if (expression.names().isEmpty()) {
      reporting.error(key, "\"" + key + "\" names no field to set");
      return plain;
    }
    List<String> names = List.copyOf(expression.names());
    String field = names.get(0);
    writing(field);
    values.addAll(names.subList(1, names.size()));
    return (row, value) -> row.with(field, expression.evaluate(row.with(field, value)));
  }

  /** Parses an expression, and notes its fields. */
  Optional<Expression> expression(String key, String text) {
    Optional<Expression> parsed = parse(settings, key, text);
    parsed.ifPresent(expression -> values.addAll(expression.names()));
    return parsed;
  }

  /** Returns the step that passes each row through {@code body}. Call it last. */
  RowStep step(UnaryOperator<Observation> body) {
    return stepPerCall(call -> body);
  }

  /** Like {@link #step}, for a body that needs what a call lends, such as its log. */
  RowStep stepPerCall(Function<Call, UnaryOperator<Observation>> bodies) {
    return new RowStep(numbers, values, writes, bodies);
  }

  /**
   * Returns the step that sets the field that the setting {@code key} names, from the noted fields
   * alone. Call it last.
   */
  Step setting(String key, Operand result) {
    return settingPerCall(key, call -> result);
  }

  /** Like {@link #setting}, for a result that needs what a call lends. */
  Step settingPerCall(String key, Function<Call, Operand> results) {
    Output output = output(key);
    return stepPerCall(
            call -> {
              Operand result = results.apply(call);
              return row -> output.set(row, result.of(row));
            })
        .narrow();
  }

  static Optional<Expression> parse(Section owner, String key, String text) {
    try {
      return Optional.of(Expression.parse(text));
    } catch (SluiceError e) {
      owner.error(key, "in " + Excerpts.of(key) + ", " + e.summary());
      return Optional.empty();
    }
  }

  private Operand calculation(String key, String text) {
    Expression expression = expression(key, text).orElse(null);
    if (expression == null) {
      return BROKEN;
    } else if (!expression.names().isEmpty()) {
      return expression::number;
    }
    try {
      return new Constant(expression.number(Map.of()));
    } catch (SluiceError e) {
      settings.reportingAs(e.errorClass()).error(key, "in \"" + key + "\", " + e.summary());
      return BROKEN;
    }
  }

  private static boolean isConstant(String text) {
    return Scalars.decimal(text.strip()) != null || RowExpressions.isBareArithmetic(text);
  }

  /** An operand whose value is known at validation. */
  record Constant(Number value) implements Operand {
    @Override
    public Number of(Observation row) {
      return value;
    }
  }
}
