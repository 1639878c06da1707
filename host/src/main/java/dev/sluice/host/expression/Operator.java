package dev.sluice.host.expression;

import dev.sluice.ErrorClass;
import dev.sluice.host.text.Arithmetic;
import dev.sluice.host.text.Excerpts;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The operators that stand between two values. */
enum Operator {
  OR(Level.OR, "or ||"),
  AND(Level.AND, "and &&"),
  EQUAL(Level.COMPARISON, "=="),
  UNEQUAL(Level.COMPARISON, "!="),
  LESS(Level.COMPARISON, "<"),
  AT_MOST(Level.COMPARISON, "<="),
  GREATER(Level.COMPARISON, ">"),
  AT_LEAST(Level.COMPARISON, ">="),
  ADD(Level.SUM, "+"),
  SUBTRACT(Level.SUM, "-"),
  MULTIPLY(Level.PRODUCT, "*"),
  DIVIDE(Level.PRODUCT, "/"),
  REMAINDER(Level.PRODUCT, "%"),
  POWER(Level.POWER, "^ **");

  /** Operators that bind equally tightly. */
  enum Level {
    OR,
    AND,
    COMPARISON,
    SUM,
    PRODUCT,
    POWER;

    @Nullable Operator find(Lexer.Token token) {
      for (Operator operator : Operator.values()) {
        if (operator.level == this && operator.spellings().stream().anyMatch(token::is)) {
          return operator;
        }
      }
      return null;
    }
  }

  final Level level;
  private final String spellings;

  Operator(Level level, String spellings) {
    this.level = level;
    this.spellings = spellings;
  }

  Number calculate(Number left, Number right, int column) {
    if ((this == DIVIDE || this == REMAINDER) && right.doubleValue() == 0) {
      throw new Fault(ErrorClass.ZERO_DIVISION_ARITHMETIC_OPERATION, column, "division by zero");
    }
    Number result =
        switch (this) {
          case ADD -> Arithmetic.add(left, right);
          case SUBTRACT -> Arithmetic.subtract(left, right);
          case MULTIPLY -> Arithmetic.multiply(left, right);
          case DIVIDE -> Arithmetic.divide(left, right);
          case REMAINDER -> Arithmetic.remainder(left, right);
          case POWER -> Arithmetic.power(left, right);
          default -> throw new IllegalStateException(name());
        };
    return Fault.unlessFinite(result, column, this == POWER ? "the power" : spellings);
  }

  /** Values of different kinds are an error, since {@code false} would hide the mistake. */
  boolean compare(Object left, Object right, int column) {
    Number leftNumber = Term.asNumber(left);
    Number rightNumber = Term.asNumber(right);
    int order;
    if (left instanceof String a && right instanceof String b) {
      boolean ordersNumbers = this != EQUAL && this != UNEQUAL;
      order =
          ordersNumbers && leftNumber != null && rightNumber != null
              ? Arithmetic.compare(leftNumber, rightNumber)
              : a.compareTo(b);
    } else if (leftNumber != null && rightNumber != null) {
      order = Arithmetic.compare(leftNumber, rightNumber);
    } else if (left instanceof Boolean a && right instanceof Boolean b) {
      order = a.compareTo(b);
    } else {
      throw Fault.value(
          column, "cannot compare " + Excerpts.of(left) + " with " + Excerpts.of(right));
    }
    return switch (this) {
      case EQUAL -> order == 0;
      case UNEQUAL -> order != 0;
      case LESS -> order < 0;
      case AT_MOST -> order <= 0;
      case GREATER -> order > 0;
      case AT_LEAST -> order >= 0;
      default -> throw new IllegalStateException(name());
    };
  }

  private List<String> spellings() {
    return List.of(spellings.split(" "));
  }
}
