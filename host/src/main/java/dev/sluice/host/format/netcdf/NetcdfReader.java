package dev.sluice.host.format.netcdf;

import dev.sluice.host.config.Section;
import dev.sluice.host.format.FormatSettings;
import dev.sluice.host.format.netcdf.Variable.Dimension;
import dev.sluice.host.format.netcdf.VariableQuery.Factor;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes a row for each time step, or one row, from chosen variables. Safe to share. */
public final class NetcdfReader {
  /** The keys that the constructor reads. */
  public static final List<String> KEYS =
      Stream.concat(Stream.of("variables", "time"), VariableQuery.KEYS.stream()).toList();

  /** A field's values: one for each step of {@code time} from {@code firstStep}, or else one. */
  private record Column(
      Optional<TimeAxis> time, long firstStep, List<? extends @Nullable Object> values) {
    boolean hasSteps() {
      return time.flatMap(TimeAxis::dimension).isPresent();
    }

    List<Observation> steps(Consumer<String> warnings) {
      int from = (int) firstStep;
      return time.orElseThrow().steps(warnings).subList(from, from + values.size());
    }

    /**
     * Two groups may each have a time of the same name and length. An index contradicts no date.
     */
    boolean contradicts(Column other) {
      Variable mine = time.flatMap(TimeAxis::clock).orElse(null);
      Variable theirs = other.time.flatMap(TimeAxis::clock).orElse(null);
      return mine != null
          && theirs != null
          && !mine.name().equals(theirs.name())
          && TimeFinder.countsFromDate(mine) == TimeFinder.countsFromDate(theirs)
          && !steps(warning -> {}).equals(other.steps(warning -> {}));
    }
  }

  private final List<VariableQuery> requests = new ArrayList<>();
  private final @Nullable String time;

  /** Reads the settings, and reports their mistakes. A variable's own beat those beside it. */
  public NetcdfReader(Section section) {
    time = section.text("time").orElse(null);
    if (section.value("variables") instanceof Map) {
      Section variables = section.section("variables");
      for (String field : variables.keys()) {
        if (variables.value(field) instanceof String variable) {
          requests.add(VariableQuery.read(field, variable, section));
        } else {
          Section own = variables.section(field);
          own.allowOnly(Stream.concat(Stream.of("variable"), VariableQuery.KEYS.stream()).toList());
          requests.add(
              VariableQuery.read(field, own.text("variable").orElse(field), section.overlay(own)));
        }
      }
    } else {
      for (String name : FormatSettings.oneOrMore(section, "variables")) {
        requests.add(VariableQuery.read(name, name, section));
      }
    }
    if (section.require("variables") && requests.isEmpty()) {
      section.expected("variables", "one or more names");
    }
  }

  /** Reads a file. Those of weights and masks are looked for in {@code folder}. */
  public List<Observation> rows(Path file, String name, Path folder, Consumer<String> warnings) {
    Set<String> told = new HashSet<>();
    Consumer<String> named =
        warning -> {
          if (told.add(warning)) {
            warnings.accept(name + ": " + warning);
          }
        };
    return Dataset.open(
        file,
        name,
        dataset -> {
          checkSelections(dataset);
          Map<String, Column> columns = new LinkedHashMap<>();
          for (VariableQuery request : requests) {
            Column column = column(dataset, request, folder, named);
            columns.put(request.field(), column);
            if (column.values().stream().anyMatch(Objects::isNull)) {
              named.accept("\"" + request.field() + "\" is null where all its values are missing");
            }
          }
          return join(columns, named);
        });
  }

  /** A variable may lack a dimension that is selected for the others, but not all of them may. */
  private void checkSelections(Dataset dataset) {
    for (VariableQuery request : requests) {
      List<String> known =
          requests.stream()
              .filter(other -> other.select().equals(request.select()))
              .flatMap(other -> dataset.require(other.variable()).dimensions().stream())
              .map(Dimension::name)
              .distinct()
              .toList();
      for (String dimension : request.select().keySet()) {
        if (!known.contains(dimension)) {
          throw new NetcdfException(
              "there is no dimension \"%s\" to select%s"
                  .formatted(dimension, Names.hint(dimension, known)));
        }
      }
    }
  }

  private Column column(
      Dataset dataset, VariableQuery request, Path folder, Consumer<String> warnings) {
    Variable variable = dataset.require(request.variable());
    TimeFinder finder = new TimeFinder(dataset, variable, warnings);
    Optional<TimeAxis> axis = time == null ? finder.find(request) : finder.named(time);
    int timeAxis =
        axis.flatMap(TimeAxis::dimension).map(found -> variable.axis(found.name())).orElse(-1);
    boolean hasCells = variable.valueDimensions().size() > (timeAxis < 0 ? 0 : 1);
    Function<List<Overlay>, List<? extends @Nullable Object>> reducer =
        overlays ->
            variable.type().isText()
                ? new TextPicker(variable, request, timeAxis).pick(overlays, warnings)
                : new Reducer(variable, request, timeAxis).reduce(overlays, warnings);
    Job job = new Job(dataset, variable, hasCells, reducer, folder, new ArrayList<>());
    return new Column(
        axis.filter(found -> request.overTime().isEmpty()),
        timeAxis < 0 ? 0 : request.selection(variable).start(timeAxis),
        job.run(request.factors()));
  }

  /** Opens the file of each factor in turn, and reduces while all are open. */
  private record Job(
      Dataset dataset,
      Variable target,
      boolean hasCells,
      Function<List<Overlay>, List<? extends @Nullable Object>> reducer,
      Path folder,
      List<Overlay> overlays) {

    List<? extends @Nullable Object> run(List<Factor> factors) {
      if (factors.isEmpty()) {
        return reducer.apply(overlays);
      }
      String file = factors.get(0).file();
      return file.isEmpty()
          ? lay(dataset, factors)
          : Dataset.open(folder.resolve(file), file, other -> lay(other, factors));
    }

    private List<? extends @Nullable Object> lay(Dataset home, List<Factor> factors) {
      Factor factor = factors.get(0);
      Variable source =
          home.near(target, factor.variable()).orElseGet(() -> home.require(factor.variable()));
      // A plain series, chosen beside maps, has no cells for their weights.
      if (hasCells || Overlay.fits(source, target)) {
        Overlay overlay = new Overlay(factor, source, target);
        if (!factor.file().isEmpty()) {
          overlay.checkSameGrid(home, dataset, target);
        }
        overlays.add(overlay);
      }
      return run(factors.subList(1, factors.size()));
    }
  }

  private static List<Observation> join(Map<String, Column> columns, Consumer<String> warnings) {
    List<Observation> rows = new ArrayList<>();
    Observation.Builder row = Observation.builder();
    for (Observation step : steps(List.copyOf(columns.values()), warnings)) {
      row.putAll(step);
      columns.forEach(
          (field, column) ->
              row.put(field, column.values().get(column.hasSteps() ? rows.size() : 0)));
      rows.add(row.build());
    }
    return rows;
  }

  private static List<Observation> steps(List<Column> columns, Consumer<String> warnings) {
    List<Column> stepped = columns.stream().filter(Column::hasSteps).toList();
    List<Observation> steps = stepped.isEmpty() ? List.of() : sharedSteps(stepped, warnings);
    List<TimeAxis> scalars =
        columns.stream().filter(c -> !c.hasSteps()).flatMap(c -> c.time().stream()).toList();
    List<Observation> moments =
        scalars.stream().flatMap(axis -> axis.steps(warnings).stream()).distinct().toList();
    if (stepped.isEmpty() && moments.size() == 1) {
      return moments;
    } else if (!moments.isEmpty() && !moments.equals(steps)) {
      warnings.accept(
          "the variables are not all for the same time, so rows do not show the scalar time "
              + scalars.stream()
                  .map(axis -> "\"" + axis.clock().orElseThrow().name() + "\"")
                  .distinct()
                  .collect(Collectors.joining(" or "))
              + "; read them apart, or choose one with \"time\"");
    }
    return stepped.isEmpty() ? List.of(Observation.EMPTY) : steps;
  }

  private static List<Observation> sharedSteps(List<Column> columns, Consumer<String> warnings) {
    Column first = columns.get(0);
    TimeAxis axis = first.time().orElseThrow();
    for (Column column : columns) {
      if (!column.time().orElseThrow().dimension().equals(axis.dimension())
          || column.firstStep() != first.firstStep()
          || column.values().size() != first.values().size()
          || column.contradicts(first)) {
        throw new NetcdfException("the variables have different time steps; read them apart");
      }
    }
    return first.steps(warnings);
  }
}
