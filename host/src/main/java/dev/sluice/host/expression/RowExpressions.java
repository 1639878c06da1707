package dev.sluice.host.expression;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Scalars;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Works out the expressions that stand in a row, such as {@code energy: =2*power}. IF does that to
 * every field; here it happens only to one that is asked for. Not thread-safe.
 */
public final class RowExpressions {
  private static final int MAX_CHAIN = 64;
  private static final int MAX_REMEMBERED = 1000;

  private final Map<String, Expression> parsed = new HashMap<>();
  private final List<String> chain = new ArrayList<>();

  /** Whether text is sums on numbers alone, such as {@code 60*60}, which need no "=" in IF. */
  public static boolean isBareArithmetic(String text) {
    return !text.isEmpty()
        && text.charAt(0) <= '9'
        && Forms.ARITHMETIC.matcher(text).matches()
        && !Forms.DATE.matcher(text).matches();
  }

  /** Returns the row with a number in {@code field}, if its text spells or works out to one. */
  public Observation asNumber(Observation row, String field) {
    if (!(row.get(field) instanceof String text)) {
      return row;
    }
    Number number = Scalars.decimal(text.strip());
    if (number != null) {
      return row.with(field, number);
    }
    return Expression.isMarked(text) || isBareArithmetic(text) ? evaluate(row, field, text) : row;
  }

  /**
   * For a field that may be meant as text: works out only what can be nothing but an expression.
   */
  public Observation asValue(Observation row, String field) {
    return row.get(field) instanceof String text
            && (Expression.isMarked(text) || (text.contains("*") && isBareArithmetic(text)))
        ? evaluate(row, field, text)
        : row;
  }

  /** Like {@link #asNumber} or {@link #asValue}, but leaves text that cannot be worked out. */
  public Observation ifPossible(Observation row, String field, boolean numeric) {
    try {
      return numeric ? asNumber(row, field) : asValue(row, field);
    } catch (SluiceError e) {
      chain.clear();
      return row;
    }
  }

  /** Returns the fields that a value names, if it is an expression. */
  public Set<String> operands(@Nullable Object value) {
    try {
      return value instanceof String text && Expression.isMarked(text)
          ? parse(text).names()
          : Set.of();
    } catch (SluiceError e) {
      return Set.of();
    }
  }

  private Expression parse(String text) {
    if (parsed.size() == MAX_REMEMBERED) {
      parsed.clear();
    }
    return parsed.computeIfAbsent(text, Expression::parse);
  }

  private Observation evaluate(Observation row, String field, String text) {
    if (chain.contains(field) || chain.size() == MAX_CHAIN) {
      throw new SluiceError(
          ErrorClass.WRONG_ARITHMETIC_EXPRESSION,
          chain.contains(field)
              ? "fields are worked out from each other: "
                  + String.join(" > ", chain)
                  + " > "
                  + field
              : "\"" + chain.get(0) + "\" rests on a chain of over " + MAX_CHAIN + " expressions");
    }
    Expression expression = parse(text);
    Observation resolved = row;
    chain.add(field);
    for (String name : expression.names()) {
      resolved = asValue(resolved, name);
    }
    chain.remove(field);
    return resolved.with(field, expression.evaluate(resolved));
  }

  private static final class Forms {
    static final Pattern ARITHMETIC = Pattern.compile(" *+\\d[\\d. ]*+[-+*/][-+*/\\d. ]*+");
    static final Pattern DATE =
        Pattern.compile(" *(\\d{4}-\\d\\d|\\d{1,4}([-/])\\d\\d?\\2\\d{1,4}) *");
  }
}
