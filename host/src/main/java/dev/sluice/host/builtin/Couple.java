package dev.sluice.host.builtin;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Section;
import dev.sluice.host.config.Variables;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.BatchStream;
import dev.sluice.host.step.Call;
import dev.sluice.host.step.Granularity;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.step.Plugin;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.host.step.Step;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.RowError;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The {@code Couple} builtin: repeats other plugins until a criterion holds, or a maximum. */
public final class Couple implements Plugin {
  public static final String METHOD = "Couple";

  static final String MAXIMUM = "max-iterations";
  static final String ITERATION = "iteration";

  private static final String STOPPED_BY = "stopped-by";
  private static final String FAILURE = "failure";
  private static final List<String> SETTINGS = List.of("until", MAXIMUM, "at-maximum", "history");

  private enum AtMaximum {
    WARN,
    FAIL
  }

  /** What node config may change. */
  private record Settings(
      List<Criterion> criteria, int maximum, AtMaximum atMaximum, boolean history) {
    static Settings read(Section settings) {
      settings.require(MAXIMUM);
      return new Settings(
          Criterion.read(settings),
          settings.integer(MAXIMUM, 1).orElse(1),
          settings.choice("at-maximum", AtMaximum.class).orElse(AtMaximum.WARN),
          settings.flag("history", false));
    }
  }

  private final String name;
  private final Section config;
  private final List<String> steps;
  private final Granularity per;

  private final Predicate<String> isSerial;

  /**
   * Reads a definition, and reports its mistakes.
   *
   * @param isSerial whether another plugin must be called one at a time; asked only during a run
   */
  public Couple(PluginDefinition definition, Variables variables, Predicate<String> isSerial) {
    this.name = definition.name();
    this.config = variables.expand(definition.config()).reportingAs(ErrorClass.CONFIG);

    this.isSerial = isSerial;
    config.allowOnly(Stream.concat(Stream.of("steps", "per"), SETTINGS.stream()).toList());
    steps = config.texts("steps");
    if (config.require("steps") && List.of().equals(config.value("steps"))) {
      config.error("steps", "\"steps\" must name at least one plugin");
    }
    per = config.choice("per", Granularity.class).orElse(Granularity.SERIES);
    if (!definition.mapping().isEmpty()) {
      definition
          .declaration()
          .error("mapping", "put \"mapping\" on the plugins that \"" + name + "\" runs");
    }
  }

  @Override
  public List<String> uses() {
    return steps;
  }

  @Override
  public boolean takesAsSetting(String key) {
    return SETTINGS.contains(key);
  }

  @Override
  public void check(Section nodeConfig) {
    nodeConfig.allowOnly(SETTINGS);
    Settings unused = Settings.read(config.overlay(nodeConfig));
  }

  @Override
  public Step step(Observation settings) {
    return (input, call) ->
        run(
            input.rows(),
            Settings.read(config.withValues(config.values().withAll(settings))),
            call);
  }

  private BatchStream run(List<Observation> rows, Settings settings, Call call) {
    for (Observation row : rows) {
      for (String key : SETTINGS) {
        if (row.containsKey(key + "::" + name)) {
          throw new SluiceError(
              ErrorClass.INPUT_VALIDATION,
              "a row cannot set \"%s::%s\"; set it in node config, or compare with a field in \"until\""
                  .formatted(key, name));
        }
      }
    }
    if (per == Granularity.SERIES) {
      return BatchStream.of(repeat(Batch.of(rows), settings, call).toArray(Batch[]::new));
    }
    Jobs jobs = steps.stream().anyMatch(isSerial) ? new Jobs(1) : call.jobs();
    List<Batch> singles =
        IntStream.range(0, rows.size())
            .mapToObj(i -> Batch.joined(List.of(rows.get(i)), row -> i))
            .toList();
    return BatchStream.of(
        jobs.map(singles, single -> repeat(single, settings, call)).stream()
            .flatMap(List::stream)
            .toArray(Batch[]::new));
  }

  /** Returns the last iteration, after the earlier ones if they are wanted. */
  private List<Batch> repeat(Batch input, Settings settings, Call call) {
    List<Batch> history = new ArrayList<>();
    Batch last = input.withRows(input.rows().stream().map(row -> row.without(STOPPED_BY)).toList());
    List<Observation> first = List.of();
    for (int iteration = 1; ; iteration++) {
      Batch made = Batch.of(with(last.rows(), ITERATION, iteration));
      for (String step : steps) {
        made = through(made, call.steps().run(step, Batch.of(made.rows())));
      }
      List<Observation> current = with(made.rows(), ITERATION, iteration);
      List<Observation> previous = inOrderOf(made, iteration == 1 ? input.rows() : last.rows());
      if (iteration == 1 && previous.size() != current.size()) {
        previous = Collections.nCopies(current.size(), Observation.EMPTY);
      }
      first = iteration == 1 ? firstValues(previous, current) : inOrderOf(made, first);
      last = through(last, made).withRows(current);
      String reason = reasonToStop(settings, iteration, current, previous, first, call);
      if (!reason.isEmpty()) {
        List<Observation> stopped =
            current.stream()
                .map(row -> row.with(STOPPED_BY, call.series().hasFailed(row) ? FAILURE : reason))
                .toList();
        history.add(last.withRows(stopped));
        return history;
      } else if (settings.history()) {
        history.add(last);
      }
    }
  }

  /** Returns the rows made from those of {@code earlier}, with the inputs that these came from. */
  private static Batch through(Batch earlier, Batch later) {
    int[] inputs =
        IntStream.range(0, later.size())
            .map(later::inputOf)
            .map(row -> row == Batch.NO_INPUT ? row : earlier.inputOf(row))
            .toArray();
    return Batch.joined(later.rows(), row -> inputs[row]);
  }

  /** A step may sort its rows, and each must still be compared with its own past. */
  private static List<Observation> inOrderOf(Batch made, List<Observation> past) {
    int[] inputs =
        IntStream.range(0, made.size())
            .map(made::inputOf)
            .filter(input -> input >= 0 && input < past.size())
            .distinct()
            .toArray();
    return inputs.length == past.size() && made.size() == past.size()
        ? IntStream.of(inputs).mapToObj(past::get).toList()
        : past;
  }

  /** Returns the empty string while the loop should go on. */
  private String reasonToStop(
      Settings settings,
      int iteration,
      List<Observation> current,
      List<Observation> previous,
      List<Observation> first,
      Call call) {
    String subject = "plugin \"" + name + "\"";
    if (!current.isEmpty() && current.stream().allMatch(call.series()::hasFailed)) {
      return FAILURE;
    }
    for (Criterion criterion : settings.criteria()) {
      if (current.size() != previous.size() && !criterion.canCompareWith(Observation.EMPTY)) {
        throw new SluiceError(
            ErrorClass.INPUT_VALIDATION,
            "%s cannot compare iteration %s, which has %s, with the one before, which has %s"
                .formatted(
                    subject, iteration, Excerpts.count(current.size(), "row"), previous.size()));
      }
      boolean holds = !current.isEmpty();
      for (int i = 0; holds && i < current.size(); i++) {
        if (call.series().hasFailed(current.get(i))) {
          continue;
        }
        Observation before = i < previous.size() ? previous.get(i) : Observation.EMPTY;
        try {
          holds =
              (iteration > 1 || criterion.canCompareWith(before))
                  && criterion.holds(
                      current.get(i), before, i < first.size() ? first.get(i) : Observation.EMPTY);
        } catch (SluiceError e) {
          throw RowError.within(subject + ", after iteration " + iteration + ": ", e);
        }
      }
      if (holds) {
        List<String> fields = criterion.fields();
        if (!fields.isEmpty()
            && agree(fields, current, previous)
            && agree(fields, current, first)) {
          String warning =
              "%s on %s stopped by \"%s\", but \"%s\" never changed, so this may not be convergence;"
                      .formatted(
                          subject, call.place(), criterion.name(), String.join("\" and \"", fields))
                  + " check that the steps write what the criterion tests, and read what the last"
                  + " iteration wrote";
          call.log().warn(warning);
        }
        return criterion.name();
      }
    }
    if (iteration < settings.maximum()) {
      return "";
    } else if (!settings.criteria().isEmpty()) {
      String count = Excerpts.count(iteration, "iteration");
      String missed = subject + " on " + call.place() + " met no criterion in " + count;
      if (settings.atMaximum() == AtMaximum.FAIL) {
        throw new SluiceError(
            ErrorClass.LIMIT, missed + "; raise " + MAXIMUM + ", and run again with --resume");
      }
      call.log().warn(missed);
    }
    return MAXIMUM;
  }

  private static boolean agree(
      List<String> fields, List<Observation> rows, List<Observation> others) {
    return rows.size() == others.size()
        && fields.stream().allMatch(field -> column(rows, field).equals(column(others, field)));
  }

  /** A program may echo 1 as 1.0. */
  private static List<?> column(List<Observation> rows, String field) {
    return rows.stream()
        .map(row -> row.get(field) instanceof Number number ? number.doubleValue() : row.get(field))
        .toList();
  }

  /** A field's first value is the input's, or else the one that the first iteration gave it. */
  private static List<Observation> firstValues(
      List<Observation> input, List<Observation> afterOne) {
    List<Observation> rows = new ArrayList<>();
    for (Observation row : input) {
      Observation made = afterOne.get(rows.size());
      Observation.Builder first = Observation.builder().putAll(made);
      row.forEach((field, value) -> first.put(field, value != null ? value : made.get(field)));
      rows.add(first.build());
    }
    return rows;
  }

  private static List<Observation> with(List<Observation> rows, String field, Object value) {
    Observation.Builder builder = Observation.builder();
    return rows.stream().map(row -> builder.putAll(row).put(field, value).build()).toList();
  }
}
