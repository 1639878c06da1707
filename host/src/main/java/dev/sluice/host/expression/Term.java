package dev.sluice.host.expression;

import dev.sluice.ErrorClass;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.codec.Scalars;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A node of an expression's tree. */
sealed interface Term {
  /** Where it starts, counted from one. */
  int column();

  /** Returns a finite number, a boolean or text. */
  Object evaluate(Map<String, ?> values);

  default Number number(Map<String, ?> values) {
    Object value = evaluate(values);
    Number number = asNumber(value);
    if (number == null) {
      throw wrongKind(value, "a number");
    }
    return number;
  }

  default boolean test(Map<String, ?> values) {
    Object value = evaluate(values);
    if (value instanceof Boolean flag) {
      return flag;
    }
    throw wrongKind(value, "true or false");
  }

  private Fault wrongKind(Object value, String wanted) {
    String subject = this instanceof Name name ? "\"" + name.name() + "\"" : "this";
    return Fault.value(column(), subject + " must be " + wanted + ", but is " + Excerpts.of(value));
  }

  /** As in IF, text that spells a number counts as one. */
  static @Nullable Number asNumber(Object value) {
    Object read = value instanceof String text ? Scalars.decimal(text.strip()) : value;
    return read instanceof Number number && Double.isFinite(number.doubleValue()) ? number : null;
  }

  record Constant(Object value, int column) implements Term {
    @Override
    public Object evaluate(Map<String, ?> values) {
      return value;
    }
  }

  record Name(String name, boolean quoted, int column) implements Term {
    @Override
    public Object evaluate(Map<String, ?> values) {
      Object value = values.get(name);
      if (value == null) {
        throw new Fault(
            ErrorClass.INPUT_VALIDATION,
            column,
            "\"" + name + "\" is missing" + hint(values),
            name);
      }
      if (value instanceof String || value instanceof Boolean || asNumber(value) != null) {
        return value;
      }
      throw Fault.value(column, "\"" + name + "\" is " + Excerpts.of(value));
    }

    private String hint(Map<String, ?> values) {
      if (values.containsKey(name)) {
        return ": its value is null";
      }
      int hyphen = quoted ? -1 : name.indexOf('-');
      if (hyphen > 0 && values.get(name.substring(0, hyphen)) != null) {
        return "; to subtract, put spaces around the minus";
      }
      for (String known : values.keySet()) {
        if (!quoted && known.startsWith(name + "/")) {
          return "; a name with a slash needs quotes, as in \"" + known + "\"";
        }
      }
      return Names.hint(name, values.keySet()) + (quoted ? " (text goes in `backticks`)" : "");
    }
  }

  record Has(String name, int column) implements Term {
    @Override
    public Object evaluate(Map<String, ?> values) {
      return values.get(name) != null;
    }
  }

  record Not(Term operand, int column) implements Term {
    @Override
    public Object evaluate(Map<String, ?> values) {
      return !operand.test(values);
    }
  }

  /** Only the chosen branch is evaluated. */
  record Choice(Term condition, Term ifTrue, Term ifFalse) implements Term {
    @Override
    public int column() {
      return condition.column();
    }

    @Override
    public Object evaluate(Map<String, ?> values) {
      return (condition.test(values) ? ifTrue : ifFalse).evaluate(values);
    }
  }

  record Call(String name, Functions.Function function, List<Term> arguments, int column)
      implements Term {
    @Override
    public Object evaluate(Map<String, ?> values) {
      Number[] numbers = new Number[arguments.size()];
      for (int i = 0; i < numbers.length; i++) {
        numbers[i] = arguments.get(i).number(values);
      }
      return Fault.unlessFinite(function.body().apply(numbers), column, name);
    }
  }

  record Link(Operator operator, Term operand, int column) {}

  /** Operators of one level, from left to right. Flat, so that a long sum needs no deep stack. */
  record Chain(Term first, List<Link> links) implements Term {
    @Override
    public int column() {
      return first.column();
    }

    @Override
    public Object evaluate(Map<String, ?> values) {
      Link head = links.get(0);
      return switch (head.operator().level) {
        case OR -> reaches(true, values);
        case AND -> !reaches(false, values);
        case COMPARISON ->
            head.operator()
                .compare(first.evaluate(values), head.operand().evaluate(values), head.column());
        case SUM, PRODUCT, POWER -> calculate(values);
      };
    }

    /** Stops at the first operand that settles the answer. */
    private boolean reaches(boolean wanted, Map<String, ?> values) {
      boolean found = first.test(values) == wanted;
      for (int i = 0; !found && i < links.size(); i++) {
        found = links.get(i).operand().test(values) == wanted;
      }
      return found;
    }

    private Number calculate(Map<String, ?> values) {
      Number result = first.number(values);
      for (Link link : links) {
        result = link.operator().calculate(result, link.operand().number(values), link.column());
      }
      return result;
    }
  }
}
