package dev.sluice.host.expression;

import dev.sluice.host.text.Arithmetic;
import dev.sluice.host.text.Names;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BinaryOperator;
import java.util.function.DoubleUnaryOperator;

/** The table of functions. StrictMath gives the same digits on every machine. */
final class Functions {
  private static final int ANY = Integer.MAX_VALUE;

  /** No double has a digit further than this from the point. */
  private static final int MAX_DIGITS = 400;

  private static final Map<String, Function> TABLE = new TreeMap<>();

  interface Body {
    Number apply(Number[] arguments);
  }

  record Function(int fewest, int most, Body body) {}

  static {
    real("sqrt", StrictMath::sqrt);
    real("cbrt", StrictMath::cbrt);
    real("exp", StrictMath::exp);
    real("ln", StrictMath::log);
    real("log", StrictMath::log);
    real("log10", StrictMath::log10);
    real("log2", Functions::log2);
    real("sin", StrictMath::sin);
    real("cos", StrictMath::cos);
    real("tan", StrictMath::tan);
    real("asin", StrictMath::asin);
    real("acos", StrictMath::acos);
    real("atan", StrictMath::atan);
    real("sinh", StrictMath::sinh);
    real("cosh", StrictMath::cosh);
    real("tanh", StrictMath::tanh);
    real("sign", Math::signum);
    whole("floor", Math::floor);
    whole("ceil", Math::ceil);
    whole("trunc", x -> x < 0 ? Math.ceil(x) : Math.floor(x));
    define("abs", 1, 1, x -> x[0].doubleValue() < 0 ? Arithmetic.subtract(0L, x[0]) : x[0]);
    define("round", 1, 2, x -> round(x[0], x.length > 1 ? x[1].doubleValue() : 0));
    define("pow", 2, 2, x -> Arithmetic.power(x[0], x[1]));
    define(
        "atan2",
        2,
        2,
        x -> Arithmetic.of(StrictMath.atan2(x[0].doubleValue(), x[1].doubleValue())));
    define("min", 1, ANY, x -> fold(x, Functions::min));
    define("max", 1, ANY, x -> fold(x, Functions::max));
    define("sum", 1, ANY, x -> fold(x, Arithmetic::add));
    define("avg", 1, ANY, x -> Arithmetic.divide(fold(x, Arithmetic::add), (long) x.length));
    define("clamp", 3, 3, x -> min(max(x[0], x[1]), x[2]));
    define("pi", 0, 0, x -> Math.PI);
  }

  private Functions() {}

  static Function named(String name, int column) {
    Function function = TABLE.get(name);
    if (function == null) {
      Set<String> known = new TreeSet<>(TABLE.keySet());
      known.addAll(Set.of("if", "has"));
      String hint =
          name.contains("-")
              ? "; to subtract, put spaces around the minus"
              : Names.hint(name, known);
      throw Fault.syntax(column, "there is no function \"" + name + "\"" + hint);
    }
    return function;
  }

  private static void define(String name, int fewest, int most, Body body) {
    TABLE.put(name, new Function(fewest, most, body));
  }

  private static void real(String name, DoubleUnaryOperator function) {
    define(name, 1, 1, x -> Arithmetic.of(function.applyAsDouble(x[0].doubleValue())));
  }

  /** An integer is left exact. */
  private static void whole(String name, DoubleUnaryOperator function) {
    define(
        name,
        1,
        1,
        x -> x[0] instanceof Double real ? Arithmetic.of(function.applyAsDouble(real)) : x[0]);
  }

  private static double log2(double x) {
    int exponent = Math.getExponent(x);
    return exponent + StrictMath.log(Math.scalb(x, -exponent)) / StrictMath.log(2);
  }

  /** Rounds the number as it is printed, halves away from zero, as a spreadsheet does. */
  private static Number round(Number value, double digits) {
    if (digits != Math.rint(digits) || Math.abs(digits) > MAX_DIGITS) {
      return Double.NaN;
    }
    if (digits >= 0 && !(value instanceof Double)) {
      return value;
    }
    return Arithmetic.of(
        new BigDecimal(value.toString())
            .setScale((int) digits, RoundingMode.HALF_UP)
            .doubleValue());
  }

  private static Number min(Number a, Number b) {
    return Arithmetic.compare(b, a) < 0 ? b : a;
  }

  private static Number max(Number a, Number b) {
    return Arithmetic.compare(b, a) > 0 ? b : a;
  }

  private static Number fold(Number[] numbers, BinaryOperator<Number> operator) {
    Number result = numbers[0];
    for (int i = 1; i < numbers.length; i++) {
      result = operator.apply(result, numbers[i]);
    }
    return result;
  }
}
