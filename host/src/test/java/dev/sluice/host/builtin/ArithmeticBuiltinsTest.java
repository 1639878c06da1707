package dev.sluice.host.builtin;

import static dev.sluice.host.cli.Sandbox.rows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.sluice.host.cli.Sandbox.Ran;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArithmeticBuiltinsTest extends OneStep {
  private static final String A_TO_B = "input-parameter: a, output-parameter: b, ";
  private static final String TIMED = "timestamp: 2024-01-01, duration: 60, ";

  @Test
  void everyNameIsABuiltin() {
    assertThat(Builtins.all()).extracting(Builtin::name).isEqualTo(Builtins.names());
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "->",
      quoteCharacter = '~',
      textBlock =
          """
          Sum -> input-parameters: [a, '=a*2'], output-parameter: b -> a: 2 -> a: 2, b: 6
          Subtract -> input-parameters: [a, c], output-parameter: b -> a: 2, c: 0.5 -> a: 2, c: 0.5, b: 1.5
          Multiply -> input-parameters: [a, a], output-parameter: '=b/2' -> a: 3 -> a: 3, b: 4.5
          Exponent -> input-parameter: a, exponent: -2, output-parameter: b -> a: 2 -> a: 2, b: 0.25
          Divide -> numerator: a, denominator: 60*60, output: b -> a: 1800 -> a: 1800, b: 0.5
          Divide -> numerator: a, denominator: c, output: b -> a: 7, c: 0 -> a: 7, c: 0, b: 7
          Divide -> numerator: a, denominator: c, output: b -> a: =c*3, c: 2*2 -> a: 12, c: 4, b: 3
          Copy -> from: a, to: b, keep-existing: false -> a: '2024-11-12' -> b: '2024-11-12'
          Copy -> from: =3*a, to: b, keep-existing: true -> a: 2 -> a: 2, b: 6
          Formula -> formulas: {b: a^2, c: b > 3, a: '`x`'} -> a: 2 -> a: x, b: 4, c: true
          Sci -> functional-unit: n -> duration: 1, carbon: 3, n: 2 -> duration: 1, carbon: 3, n: 2, sci: 1.5
          """)
  void computes(String method, String config, String input, String output) {
    assertThat(outputs(method, config, "[{" + input + "}]")).isEqualTo(rows("[{" + output + "}]"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "->",
      quoteCharacter = '~',
      textBlock =
          """
          Sci -> ~~ -> ConfigError -> takes functional-unit
          Sum -> ~~ -> InputValidationError -> input-parameters
          Divide -> numerator: =a*, denominator: 2, output: b -> InputValidationError -> column 4
          Divide -> numerator: a, denominator: 1/0, output: b -> ZeroDivision -> division by zero
          Divide -> numerator: a, denominator: 2, output: =2*3 -> WrongArithmetic -> names no field
          Formula -> formulas: {b: 2 2} -> WrongArithmetic -> expected an operator
          SciEmbodied -> lifespan: 0 -> InputValidationError -> more than 0
          Interpolation -> x: [1, 2], y: [1, 2, 3] -> InputValidationError -> "y" has 3
          Interpolation -> x: [1, 1], y: [1, 2], method: spline -> InputValidationError -> twice
          Regex -> parameter: a, match: (, output: b -> InputValidationError -> not a regular
          """)
  void reportsMistakesAtValidation(String method, String config, String errorClass, String words) {
    assertThat(failure(2, method, config, "[]")).contains(errorClass, words, "manifest.yml:1:");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "->",
      quoteCharacter = '~',
      textBlock =
          """
          a: '2024-11-12' -> "a" must be a number
          a: .nan         -> "a" must be a number
          A: 1            -> did you mean "A"
          a: 1e308        -> "b" would be Infinity
          a: =c, c: =a    -> a > c > a
          """)
  void namesTheRowThatIsWrong(String input, String words) {
    assertThat(failure(1, "Coefficient", A_TO_B + "coefficient: 2", "[{a: 1}, {" + input + "}]"))
        .contains("in row 2", words);
  }

  @Test
  void eachRowWorksOutItsOwnSettingAndKeepsItsOtherText() {
    assertThat(
            outputs(
                "Coefficient",
                A_TO_B + "coefficient: =2*r",
                "[{a: 1, r: 10, t: 6-1}, {a: 1, r: 100, t: =x}]"))
        .isEqualTo(rows("[{a: 1, r: 10, t: 6-1, b: 20}, {a: 1, r: 100, t: =x, b: 200}]"));
  }

  @Test
  void copyRenamesAMappedField() {
    Ran ran =
        run("Copy", "config: {from: a, to: b, keep-existing: false}, mapping: {a: x}", "[{x: 1}]");
    assertThat(ran.outputs("leaf")).isEqualTo(rows("[{b: 1}]"));
  }

  @ParameterizedTest
  @CsvSource({"linear, 2.5", "polynomial, 3.75", "spline, 3.4375"})
  void interpolatesPointsAsPairs(String method, double expected) {
    String config = A_TO_B + "x: [2, 0, 1], y: [0, 0, 5], method: " + method;
    String inputs = "[{" + TIMED + "a: 1.5}, {" + TIMED + "a: 'off'}]";
    assertThat(column(outputs("Interpolation", config, inputs), "b")).containsExactly(expected, 0L);
    assertThat(failure(1, "Interpolation", config, "[{" + TIMED + "a: 3}]")).contains("0 to 2");
  }

  @Test
  void aSplineMeetsItsPointsWithoutACorner() {
    Random random = new Random(1);
    double[] x = random.doubles(12, 0, 100).sorted().toArray();
    double[] y = random.doubles(12).toArray();
    DoubleUnaryOperator spline = Curves.spline(x, y);
    for (int i = 1; i < x.length - 1; i++) {
      assertThat(spline.applyAsDouble(x[i])).isEqualTo(y[i]);
      assertThat(spline.applyAsDouble(x[i] + 1e-6) + spline.applyAsDouble(x[i] - 1e-6))
          .isCloseTo(2 * y[i], within(1e-10));
    }
  }

  @Test
  void timeConverterWarnsWhenRoundingLosesTheValue() {
    String config = A_TO_B + "original-time-unit: hour, new-time-unit: duration";
    String inputs = "[{duration: 1, a: 0.00036}]";
    Ran rounded = run("TimeConverter", "config: {" + config + "}", inputs);
    assertThat(column(rounded.outputs("leaf"), "b")).containsExactly(0L);
    assertThat(rounded.stderr()).contains("round: false");
    assertThat(outputs("TimeConverter", config + ", round: false", inputs).get(0).number("b"))
        .isCloseTo(1e-7, within(1e-20));
  }

  @Test
  void sciEmbodiedAdjustsTheBaseline() {
    assertThat(outputs("SciEmbodied", "lifespan: 100", "[{duration: 1, vCPUs: 3, gpu: 1}]").get(0))
        .containsEntry("memory", 16L)
        .containsEntry("embodied-carbon", 13_500L);
  }

  @Test
  void sciEmbodiedKeepsTheOlderFormulaForOlderManifests() {
    String inputs =
        "[{duration: 10, device/emissions-embodied: 800, device/expected-lifespan: 20,"
            + " vcpus-allocated: 1, vcpus-total: 8}]";
    assertThat(run("SciEmbodied", "global-config: {}", inputs).outputs("leaf").get(0))
        .containsEntry("carbon-embodied", 50L);
    assertThat(run("SciEmbodied", "config: {}", inputs).stderr()).contains("method: SciM");
  }

  @Test
  void runsTheModelsOf2023() {
    Ran ran =
        sandbox()
            .run(
                """
                initialize:
                  models:
                    - {name: sci-e, kind: builtin}
                    - {name: sci-o, kind: builtin}
                    - {name: m, model: SciMModel, path: '@grnsft/if-models'}
                    - {name: sci, kind: builtin}
                graph:
                  children:
                    leaf:
                      pipeline: [sci-e, sci-o, m, sci]
                      config:
                        sci-o: {grid-carbon-intensity: 10}
                        m: {total-embodied-emissions: 80, expected-lifespan: 20,
                            resources-reserved: 1, total-resources: 2}
                        sci: {functional-unit-time: 1 minute, functional-unit: requests}
                      inputs: [{duration: 10, energy-cpu: 1, energy-memory: 2, requests: 4}]
                """);
    assertThat(ran.succeeded().outputs("leaf").get(0))
        .containsEntry("operational-carbon", 30L)
        .containsEntry("embodied-carbon", 20L)
        .containsEntry("sci", 75L);
  }
}
