package dev.sluice.host.expression;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.columns.Column;
import dev.sluice.host.columns.ColumnRows;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.RowError;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A parsed expression. Immutable and thread-safe. The language is in {@code docs/expressions.md}.
 *
 * <p>It takes its values from a map, in which a dotted name such as {@code first.energy} is one
 * key.
 *
 * <p>Every method throws a {@link SluiceError} whose summary quotes the expression and gives the
 * column at fault.
 */
public final class Expression {
  private static final int MAX_QUOTED_LENGTH = 120;

  private final String text;
  private final Term root;
  private final Set<String> names;

  private Expression(String text, Term root, Set<String> names) {
    this.text = text;
    this.root = root;
    this.names = Collections.unmodifiableSet(names);
  }

  /** Parses {@code text}, which may start with IF's {@code =}. */
  public static Expression parse(String text) {
    try {
      Parser parser = new Parser(text);
      return new Expression(text, parser.parse(), parser.names());
    } catch (Fault fault) {
      throw describe(fault, text);
    }
  }

  /** Whether {@code text} starts with the {@code =} that tells an expression from a name. */
  public static boolean isMarked(String text) {
    return text.stripLeading().startsWith("=");
  }

  /** Returns the names that it may look up, in order of first use. */
  public Set<String> names() {
    return names;
  }

  /** Returns a finite number, a boolean or text. */
  public Object evaluate(Map<String, ?> values) {
    try {
      return root.evaluate(values);
    } catch (Fault fault) {
      throw describe(fault, text);
    }
  }

  /** Returns its value for each row, or null if they must be evaluated one by one. Never throws. */
  public @Nullable Column evaluateAll(ColumnRows rows) {
    return ColumnArithmetic.evaluate(root, rows);
  }

  public Number number(Map<String, ?> values) {
    try {
      return root.number(values);
    } catch (Fault fault) {
      throw describe(fault, text);
    }
  }

  /** Evaluates a condition. A number is neither true nor false. */
  public boolean test(Map<String, ?> values) {
    try {
      return root.test(values);
    } catch (Fault fault) {
      throw describe(fault, text);
    }
  }

  /** Returns the text as it was written. */
  @Override
  public String toString() {
    return text;
  }

  private static SluiceError describe(Fault fault, String text) {
    ErrorClass errorClass = fault.errorClass;
    String quoted = Excerpts.shorten(text, MAX_QUOTED_LENGTH).replace('\n', ' ');
    String problem = String.valueOf(fault.getMessage());
    return RowError.within(
        "at column " + fault.column + " of `" + quoted + "`: ",
        fault.missingField.isEmpty()
            ? new SluiceError(errorClass, problem)
            : RowError.missing(errorClass, fault.missingField, problem));
  }
}
