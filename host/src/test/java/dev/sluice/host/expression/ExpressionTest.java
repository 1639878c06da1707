package dev.sluice.host.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.SluiceError;
import dev.sluice.protocol.Observation;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpressionTest {
  private static final Observation ROW =
      Observation.of("a", 6)
          .with("cpu/energy", 1.5)
          .with("cpu-util", 40)
          .with("first.cpu/energy", 3)
          .with("region", "uk")
          .with("digits", "12")
          .with("empty", null);

  @ParameterizedTest
  @CsvSource(
      delimiterString = "->",
      quoteCharacter = '~',
      textBlock =
          """
          =2*"cpu/energy"                  -> 3
          = 2 * 'cpu/energy' + cpu-util    -> 43
          first."cpu/energy" / 2           -> 1.5
          10 - 4 - 3                       -> 3
          2 + 3 * (4 - 1) % 5              -> 6
          -2^2                             -> -4
          2^3**2                           -> 512
          2^-1 + 1e-1 * 10                 -> 1.5
          9007199254740993 + 2             -> 9007199254740995
          3^40                             -> 12157665459056928801
          digits / a                       -> 2
          a >= 6 and not a == 7            -> true
          true or false and false          -> true
          region == `uk` ? `home` : `away` -> home
          has(empty) && empty > 1          -> false
          if(a > 0, 1, 1 / 0)              -> 1
          round(2.675, 2) + round(-0.5)    -> 1.6800000000000002
          max(1, a, 2) + min(a, 0.5)       -> 6.5
          sqrt(abs(-16)) + log2(8)         -> 7
          clamp(a, 0, 5) + floor(-1.5)     -> 3
          avg(1, 2) * log10(1000)          -> 4.5
          """)
  void evaluates(String text, String value) {
    assertThat(Expression.parse(text).evaluate(ROW)).hasToString(value);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "->",
      quoteCharacter = '~',
      textBlock =
          """
          =2 & a          -> WrongArithmetic -> 4 -> not an operator
          (1 + 2          -> WrongArithmetic -> 7 -> expected ")"
          a = 1           -> WrongArithmetic -> 3 -> write ==
          1 < a < 9       -> WrongArithmetic -> 7 -> do not chain
          sqr(4)          -> WrongArithmetic -> 1 -> did you mean "sqrt"
          pow(2)          -> WrongArithmetic -> 1 -> takes 2 arguments
          process.exit(1) -> WrongArithmetic -> 1 -> no function
          2 * "open       -> WrongArithmetic -> 5 -> never closed
          1 / (a - 6)     -> ZeroDivision    -> 3 -> division by zero
          1 + a-1         -> InputValidation -> 5 -> spaces around the minus
          cpu/energy      -> InputValidation -> 1 -> needs quotes
          region == "uk"  -> InputValidation -> 11 -> backticks
          region * 2      -> InputValidation -> 1 -> must be a number
          region == 1     -> InputValidation -> 8 -> cannot compare
          a and true      -> InputValidation -> 1 -> true or false
          sqrt(-1)        -> InputValidation -> 1 -> no finite result
          10^400          -> InputValidation -> 3 -> no finite result
          """)
  void saysWhereItIsWrong(String text, String errorClass, int column, String words) {
    assertThatThrownBy(() -> Expression.parse(text).evaluate(ROW))
        .asString()
        .startsWith(errorClass)
        .contains("at column " + column + " ", words);
  }

  @Test
  void listsItsNamesInOrder() {
    assertThat(Expression.parse("max(b, \"c/d\") > previous.b * b").names())
        .containsExactly("b", "c/d", "previous.b");
  }

  @Test
  void refusesDeepNesting() {
    for (String opening : new String[] {"(", "-", "not ", "2^", "abs(", "true ? 1 : "}) {
      assertThatThrownBy(() -> Expression.parse(opening.repeat(5000) + "1"))
          .hasMessageContaining("nested more than");
    }
  }

  @Test
  void longSumsNeedNoDeepStack() {
    assertThat(Expression.parse("1" + "+1".repeat(40_000)).number(ROW)).isEqualTo(40_001L);
  }

  @Test
  void agreesWithJavaOnRandomSumsOfProducts() {
    Random random = new Random(1);
    for (int round = 0; round < 500; round++) {
      StringBuilder text = new StringBuilder("0");
      long expected = 0;
      for (int term = random.nextInt(6); term >= 0; term--) {
        int a = random.nextInt(200) - 100;
        int b = random.nextInt(100);
        int c = random.nextInt(100);
        boolean plus = random.nextBoolean();
        text.append(plus ? " + " : "-").append(a + "*(" + b + "-" + c + ")");
        expected += (plus ? 1L : -1L) * a * (b - c);
      }
      assertThat(Expression.parse(text.toString()).number(ROW)).as("%s", text).isEqualTo(expected);
    }
  }

  @Test
  void randomTextGivesAValueOrAnErrorWithAColumn() {
    String[] pieces = "a 1 .5 e - + * / ^ ( ) , \" ` ? : < == not min if region 0".split(" ");
    Random random = new Random(2);
    for (int round = 0; round < 5000; round++) {
      StringBuilder text = new StringBuilder();
      random.ints(random.nextInt(7), 0, pieces.length).forEach(i -> text.append(pieces[i]));
      try {
        assertThat(Expression.parse(text.toString()).evaluate(ROW)).isNotEqualTo(Double.NaN);
      } catch (SluiceError e) {
        assertThat(e.summary()).startsWith("at column ");
      }
    }
  }
}
