package dev.sluice.host.expression;

import dev.sluice.host.expression.Lexer.Kind;
import dev.sluice.host.expression.Lexer.Token;
import dev.sluice.host.expression.Operator.Level;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.codec.Scalars;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;

/** Recursive descent, one method for each level of binding, the loosest first. */
final class Parser {
  static final int MAX_LENGTH = 100_000;
  static final int MAX_NESTING = 64;

  private final Lexer lexer;
  private final Set<String> names = new LinkedHashSet<>();
  private Token token;
  private int nesting;

  Parser(String text) {
    if (text.length() > MAX_LENGTH) {
      throw Fault.syntax(MAX_LENGTH, "an expression may have " + MAX_LENGTH + " characters");
    }
    lexer = new Lexer(text);
    token = lexer.next();
  }

  Term parse() {
    Term whole = choice();
    if (token.kind() != Kind.END) {
      throw expected("an operator");
    }
    return whole;
  }

  Set<String> names() {
    return names;
  }

  private Term choice() {
    Term condition = chain(Level.OR, () -> chain(Level.AND, this::negation));
    if (!accept("?")) {
      return condition;
    }
    Term ifTrue = nested(this::choice);
    expect(":");
    return new Term.Choice(condition, ifTrue, nested(this::choice));
  }

  private Term negation() {
    int column = token.column();
    return accept("not") || accept("!")
        ? new Term.Not(nested(this::negation), column)
        : chain(Level.COMPARISON, () -> chain(Level.SUM, () -> chain(Level.PRODUCT, this::signed)));
  }

  private Term chain(Level level, Supplier<Term> operand) {
    Term first = operand.get();
    List<Term.Link> links = new ArrayList<>();
    for (Operator operator = level.find(token); operator != null; operator = level.find(token)) {
      int column = advance().column();
      if (level == Level.COMPARISON && !links.isEmpty()) {
        throw Fault.syntax(column, "comparisons do not chain; join them with \"and\"");
      }
      links.add(new Term.Link(operator, operand.get(), column));
    }
    return links.isEmpty() ? first : new Term.Chain(first, List.copyOf(links));
  }

  /** A power binds tighter than a sign on its left, so {@code -2^2} is -4. */
  private Term signed() {
    int column = token.column();
    Operator sign = Level.SUM.find(token);
    if (sign != null) {
      advance();
      return binary(new Term.Constant(0L, column), sign, column);
    }
    Term base = primary();
    Operator power = Level.POWER.find(token);
    return power == null ? base : binary(base, power, advance().column());
  }

  private Term binary(Term left, Operator operator, int column) {
    return new Term.Chain(left, List.of(new Term.Link(operator, nested(this::signed), column)));
  }

  private Term primary() {
    if (accept("(")) {
      Term inner = nested(this::choice);
      expect(")");
      return inner;
    }
    if (token.kind() == Kind.SYMBOL || token.kind() == Kind.END || isKeyword()) {
      throw expected("a number, a name or \"(\"");
    }
    Token found = advance();
    if (found.kind() == Kind.NUMBER) {
      return new Term.Constant(
          Objects.requireNonNull(Scalars.decimal(found.text())), found.column());
    } else if (found.kind() == Kind.TEXT) {
      return new Term.Constant(found.text(), found.column());
    } else if (found.is("true") || found.is("false")) {
      return new Term.Constant(found.is("true"), found.column());
    } else if (found.kind() == Kind.WORD && accept("(")) {
      return call(found);
    }
    names.add(found.text());
    return new Term.Name(found.text(), found.kind() == Kind.QUOTED, found.column());
  }

  private Term call(Token name) {
    List<Term> arguments = new ArrayList<>();
    if (!accept(")")) {
      do {
        arguments.add(nested(this::choice));
      } while (accept(","));
      expect(")");
    }
    if (name.is("if")) {
      checkCount(name, arguments.size(), 3, 3);
      return new Term.Choice(arguments.get(0), arguments.get(1), arguments.get(2));
    } else if (name.is("has")) {
      if (arguments.size() == 1 && arguments.get(0) instanceof Term.Name field) {
        return new Term.Has(field.name(), name.column());
      }
      throw Fault.syntax(name.column(), "has takes one name");
    }
    Functions.Function function = Functions.named(name.text(), name.column());
    checkCount(name, arguments.size(), function.fewest(), function.most());
    return new Term.Call(name.text(), function, List.copyOf(arguments), name.column());
  }

  private static void checkCount(Token name, int count, int fewest, int most) {
    if (count < fewest || count > most) {
      String bound = fewest == most ? "" : count < fewest ? "at least " : "at most ";
      String wanted = Excerpts.count(count < fewest ? fewest : most, "argument");
      throw Fault.syntax(
          name.column(), name.text() + " takes " + bound + wanted + ", not " + count);
    }
  }

  private Term nested(Supplier<Term> part) {
    if (++nesting > MAX_NESTING) {
      throw Fault.syntax(token.column(), "it is nested more than " + MAX_NESTING + " deep");
    }
    Term term = part.get();
    nesting--;
    return term;
  }

  private boolean isKeyword() {
    return token.is("and") || token.is("or") || token.is("not");
  }

  private Token advance() {
    Token passed = token;
    token = lexer.next();
    return passed;
  }

  private boolean accept(String symbol) {
    boolean found = token.is(symbol);
    if (found) {
      advance();
    }
    return found;
  }

  private void expect(String symbol) {
    if (!accept(symbol)) {
      throw expected("\"" + symbol + "\"");
    }
  }

  private Fault expected(String what) {
    return Fault.syntax(token.column(), "expected " + what + ", but found " + token.describe());
  }
}
