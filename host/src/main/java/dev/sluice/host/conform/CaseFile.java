package dev.sluice.host.conform;

import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Section;
import dev.sluice.host.config.Source;
import dev.sluice.host.text.Resources;
import dev.sluice.protocol.Observation;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A file of cases: one of the kit's, or an author's.
 *
 * @param rows the sample rows; empty if it gives none
 */
record CaseFile(Section root, List<Observation> rows, Observation config, List<TestCase> cases) {
  static final CaseFile NONE =
      new CaseFile(
          Source.of("", Observation.EMPTY).root(new Problems()),
          List.of(),
          Observation.EMPTY,
          List.of());

  /** The cases for any plugin: the basic ones first, and advice last. */
  static final List<TestCase> STANDARD =
      Stream.of("plugin.yml", "worker.yml")
          .flatMap(name -> builtIn(name).cases().stream())
          .sorted(Comparator.comparing(TestCase::advice).thenComparing(check -> !check.isBasic()))
          .toList();

  private static final int FORMAT = 1;

  /** Reads a file of {@code protocol/conformance}. */
  static CaseFile builtIn(String name) {
    String text = Resources.text(Observation.class, "/dev/sluice/protocol/conformance/" + name);
    return read(Source.parse(name, text).root(new Problems()), TestCase::read);
  }

  static CaseFile authors(Source source) {
    Section root = source.root(new Problems());
    root.allowOnly("format", "rows", "config", "cases");
    Set<String> names = new HashSet<>();
    return read(root, entry -> golden(entry, names));
  }

  private static TestCase golden(Section entry, Set<String> names) {
    entry.allowOnly("name", "rows", "config", "expect", "error", "says");
    String name = entry.requiredText("name");
    if (!names.add(name)) {
      entry.error("name", "another case is named \"" + name + "\"");
    }
    if (entry.has("expect") == entry.has("error")) {
      entry.error(
          "a case needs either \"expect\", a list of rows, or \"error\", part of a message");
    }
    // Read now for their mistakes, which must be told before anything runs.
    entry.rows("rows");
    entry.rows("expect");
    entry.section("config");
    entry.text("error");
    entry.text("says");
    return TestCase.golden(name, entry);
  }

  private static CaseFile read(Section root, Function<Section, TestCase> reader) {
    if (root.integer("format", 1).orElse(FORMAT) != FORMAT) {
      root.error("format", "this Sluice reads cases of format " + FORMAT + "; upgrade it");
    }
    CaseFile file =
        new CaseFile(
            root,
            root.rows("rows"),
            root.section("config").values(),
            root.sections("cases").stream().map(reader).toList());
    root.problems().throwIfAny(UnaryOperator.identity());
    return file;
  }
}
