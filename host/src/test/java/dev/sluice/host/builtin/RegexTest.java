package dev.sluice.host.builtin;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegexTest extends OneStep {
  @ParameterizedTest
  @CsvSource(
      delimiterString = "->",
      textBlock =
          """
          ^[^,]+         -> Xeon 82-CL
          /(\\d+)-(\\w+)/ -> 82-CL 82 CL
          /\\d+/g        -> 82 2 1
          /xeon/i        -> Xeon
          km/s           -> km/s
          [^]{3}         -> Xeo
          [[a-z]+        -> eon
          a{,2}|CL       -> CL
          """)
  void matchesAsJavaScriptDoes(String pattern, String expected) {
    String config = "parameter: a, output: b, match: '" + pattern + "'";
    assertThat(column(outputs("Regex", config, "[{a: 'Xeon 82-CL, 2.1 km/s'}]"), "b"))
        .containsExactly(expected);
  }

  @Test
  void anAccentedLetterIsNoPartOfAWord() {
    String config = "parameter: a, output: b, match: '/\\B\\d/g'";
    assertThat(column(outputs("Regex", config, "[{a: 'é1 e2'}]"), "b")).containsExactly("2");
  }

  @Test
  void quotesTheTextThatDoesNotMatch() {
    assertThat(failure(1, "Regex", "parameter: a, output: b, match: x$", "[{a: \"x\\n\"}]"))
        .contains("RegexMismatchError", "\"x\\n\"");
  }

  @Test
  void stopsAPatternThatWouldRunForYears() {
    String inputs = "[{a: " + "a".repeat(60) + "}]";
    assertThat(failure(1, "Regex", "parameter: a, output: b, match: '(.*a){30}x'", inputs))
        .contains("LimitError", "more than 2 seconds");
  }
}
