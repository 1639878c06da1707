package dev.sluice.host.format.netcdf;

import dev.sluice.host.format.netcdf.Variable.Dimension;
import dev.sluice.host.text.Names;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the time of one variable. */
record TimeFinder(Dataset dataset, Variable variable, Consumer<String> warnings) {
  private static final Set<String> USUAL_NAMES = Set.of("time", "time_counter", "times", "t");

  private static final Pattern NAMES_OF_STEPS =
      Pattern.compile("(?i)(?:time_?)?steps?|rec(?:ord)?s?");

  /** The units by which CF knows a latitude, a longitude or a pressure, and those of length. */
  private static final Pattern UNITS_OF_PLACE =
      Pattern.compile(
          "(?i)degrees?_?(?:n|e|north|east)|[hk]?pa|[md]?bar|millibars?|[ck]?m|met(?:er|re)s?");

  static boolean countsFromDate(Variable candidate) {
    return !candidate.type().isText() && TimeUnits.countsFromDate(candidate.text("units"));
  }

  /** Follows the setting {@code time}, which names a dimension or a variable, or is "none". */
  Optional<TimeAxis> named(String name) {
    Optional<Variable> found = dataset.near(variable, name);
    List<String> known = dataset.dimensions().stream().map(Dimension::name).toList();
    if (found.isEmpty() && !known.contains(name)) {
      if (name.equals("none")) {
        return Optional.empty();
      }
      throw new NetcdfException("there is no dimension \"" + name + "\"" + Names.hint(name, known));
    }
    Optional<Variable> clock = found.filter(v -> !v.valueDimensions().isEmpty());
    if (clock.isEmpty() && !known.contains(name)) {
      return Optional.of(new TimeAxis(dataset, Optional.empty(), found));
    } else if (clock.isPresent() && clock.get().valueDimensions().size() > 1) {
      throw new NetcdfException(clock.get() + " does not have one time for each step");
    }
    String wanted = clock.map(v -> v.dimensions().get(0).name()).orElse(name);
    return variable.dimensions().stream()
        .filter(dimension -> dimension.name().equals(wanted))
        .findFirst()
        .map(d -> new TimeAxis(dataset, Optional.of(d), clock.or(() -> clock(d))));
  }

  /** Takes what the file marks as time, and last an unlimited dimension that may be anything. */
  Optional<TimeAxis> find(VariableQuery request) {
    Optional<Dimension> unlimited =
        variable.dimensions().stream().limit(1).filter(Dimension::unlimited).findFirst();
    return variable.dimensions().stream()
        .filter(this::isTime)
        .findFirst()
        .or(() -> unlimited.filter(d -> hasTimes(d) || guessesTime(d, request)))
        .map(dimension -> new TimeAxis(dataset, Optional.of(dimension), clock(dimension)))
        .or(() -> request.overTime().isPresent() ? Optional.empty() : scalar());
  }

  private Optional<TimeAxis> scalar() {
    List<Variable> times = timeCoordinates();
    if (times.size() == 1 && times.get(0).dimensions().isEmpty()) {
      return Optional.of(new TimeAxis(dataset, Optional.empty(), Optional.of(times.get(0))));
    } else if (!times.isEmpty()) {
      warnings.accept(
          "rows have no timestamp, though \""
              + variable.name()
              + "\" has times in "
              + times.stream().map(Variable::toString).collect(Collectors.joining(" and "))
              + "; give \"time\" as the variable or dimension to make rows by, or as none");
    }
    return Optional.empty();
  }

  /** Other dates, such as the start of a forecast, are not the time of the values. */
  private List<Variable> timeCoordinates() {
    List<Variable> dates =
        dataset.auxiliaries(variable).stream()
            .filter(TimeFinder::countsFromDate)
            .filter(found -> Set.of("", "time").contains(found.text("standard_name")))
            .toList();
    List<Variable> marked = dates.stream().filter(TimeFinder::isMarkedAsTime).toList();
    return marked.isEmpty() ? dates : marked;
  }

  private boolean isTime(Dimension dimension) {
    return USUAL_NAMES.contains(dimension.name().toLowerCase(Locale.ROOT))
        || dataset
            .coordinate(variable, dimension)
            .filter(found -> countsFromDate(found) || isMarkedAsTime(found))
            .isPresent();
  }

  /** Whether a coordinate along a dimension holds times, be they dates or not. */
  private boolean hasTimes(Dimension dimension) {
    return dates(dimension).isPresent()
        || dataset
            .coordinate(variable, dimension)
            .filter(own -> TimeUnits.isLengthOfTime(own.text("units")))
            .isPresent()
        || auxiliaries(dimension).anyMatch(TimeFinder::isMarkedAsTime);
  }

  /** Decides on an unlimited dimension with no times, and warns if a number depends on a guess. */
  private boolean guessesTime(Dimension dimension, VariableQuery request) {
    String name = dimension.name();
    boolean other = isSomethingElse(dimension);
    boolean time = !other && dataset.dimensions().stream().noneMatch(this::isTime);
    boolean reduces = request.reduce().isPresent() || request.overTime().isPresent();
    if (!time && request.reduce().isEmpty() && request.overTime().isPresent()) {
      // There is nothing else that the setting could be meant for.
      warnings.accept(
          "\"over-time\" reduces along \"%s\", which is not time; give \"reduce\" instead"
              .formatted(name));
      return true;
    } else if (time && reduces && !NAMES_OF_STEPS.matcher(name).matches()) {
      warnings.accept(
          "\"%s\" is taken for time only because it is unlimited; give \"time: none\" if it is not time, or \"time: %s\" if it is"
              .formatted(name, name));
    } else if (!time && !other && reduces) {
      warnings.accept(
          "the unlimited \"%s\" is not taken for time, since another dimension is; give either as \"time\""
              .formatted(name));
    }
    return time;
  }

  /** Whether the file shows that a dimension runs over stations, places or the like. */
  private boolean isSomethingElse(Dimension dimension) {
    boolean listsFeatures =
        dataset.variables().values().stream()
            .filter(found -> runsAlong(found, dimension))
            .map(Variable::attributes)
            .anyMatch(found -> found.has("cf_role") || found.has("sample_dimension"));
    return listsFeatures
        || dataset
            .near(variable, dimension.name())
            .filter(own -> runsAlong(own, dimension) && isOtherAxis(own))
            .isPresent()
        || auxiliaries(dimension).anyMatch(TimeFinder::isPlaceOrLabel)
        || !timeCoordinates().isEmpty();
  }

  private Stream<Variable> auxiliaries(Dimension dimension) {
    return dataset.auxiliaries(variable).stream().filter(found -> runsAlong(found, dimension));
  }

  private Optional<Variable> clock(Dimension dimension) {
    return dates(dimension).or(() -> dataset.coordinate(variable, dimension));
  }

  /** Tries the dimension's own variable, WRF's Times, then the variable's other coordinates. */
  private Optional<Variable> dates(Dimension dimension) {
    return Stream.of(
            dataset.near(variable, dimension.name()).stream(),
            dataset.near(variable, "Times").stream(),
            timeCoordinates().stream(),
            dataset.auxiliaries(variable).stream())
        .flatMap(candidates -> candidates)
        .filter(found -> runsAlong(found, dimension))
        .filter(found -> countsFromDate(found) || found.name().equals("Times"))
        .findFirst();
  }

  private static boolean runsAlong(Variable candidate, Dimension dimension) {
    return candidate.valueDimensions().equals(List.of(dimension));
  }

  private static boolean isMarkedAsTime(Variable candidate) {
    return candidate.text("axis").equalsIgnoreCase("T")
        || candidate.text("standard_name").equals("time");
  }

  private static boolean isOtherAxis(Variable coordinate) {
    return isPlaceOrLabel(coordinate)
        || !Set.of("", "forecast_period").contains(coordinate.text("standard_name"));
  }

  private static boolean isPlaceOrLabel(Variable coordinate) {
    return coordinate.type().isText()
        || coordinate.text("axis").matches("(?i)[XYZ]")
        || coordinate.attributes().has("positive")
        || coordinate.text("standard_name").matches("latitude|longitude|realization")
        || UNITS_OF_PLACE.matcher(coordinate.text("units")).matches();
  }
}
