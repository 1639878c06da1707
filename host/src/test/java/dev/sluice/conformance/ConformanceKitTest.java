package dev.sluice.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.sluice.RunOptions;
import dev.sluice.sdk.SluicePlugin;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

class ConformanceKitTest {
  public static final class Doubler {
    private Doubler() {}

    public static void main(String[] arguments) {
      SluicePlugin.each((row, config) -> Map.of("b", row.number("a") * config.number("factor")))
          .serve();
    }
  }

  @TempDir Path folder;

  @TestFactory
  Stream<DynamicTest> aJavaAuthorRunsChecksAsDynamicTests() {
    return ConformanceKit.ofMainClass(Doubler.class)
        .withRows(List.of(Map.of("a", 2)))
        .withConfig(Map.of("factor", 2))
        .withProcess("timeout", "60s")
        .withOptions(RunOptions.defaults().withDirectory(folder))
        .checks()
        .filter(check -> check.name().matches("rows/sample.*|worker/error-then-call.*"))
        .map(check -> dynamicTest(check.name(), () -> check.verify(Assumptions::abort)));
  }

  @Test
  void aFailureThrowsAndASkipIsPassedOn() {
    List<ConformanceKit.Checkable> checks =
        ConformanceKit.ofCommand(List.of("false"))
            .withOptions(RunOptions.defaults().withDirectory(folder))
            .checks()
            .toList();
    List<String> skipped = new ArrayList<>();
    assertThatThrownBy(() -> checks.get(0).verify(skipped::add))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("exited with code 1");
    checks.get(1).verify(skipped::add);
    assertThat(skipped).singleElement().asString().contains("broke P4");
  }
}
