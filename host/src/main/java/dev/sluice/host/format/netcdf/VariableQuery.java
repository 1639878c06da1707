package dev.sluice.host.format.netcdf;

import dev.sluice.host.config.Section;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How to make one field from one variable.
 *
 * @param reduce over the cells of one time step
 * @param select the first and last index of dimensions; negative ones count from the end
 */
record VariableQuery(
    String field,
    String variable,
    Optional<Reduction> reduce,
    Optional<Reduction> overTime,
    List<Factor> factors,
    Map<String, Indexes> select) {

  static final List<String> KEYS =
      List.of("reduce", "over-time", "weights", "mask", "region", "select");

  enum Reduction {
    MEAN,
    SUM,
    MIN,
    MAX
  }

  record Indexes(long first, long last) {}

  enum Role {
    WEIGHT,
    COSINE,
    NOT_ZERO,
    WITHIN
  }

  /** A variable that weights cells or leaves them out. {@code file} is empty for the same file. */
  record Factor(Role role, String variable, String file, double least, double most) {}

  static VariableQuery read(String field, String variable, Section settings) {
    List<Factor> factors = new ArrayList<>();
    weights(settings).ifPresent(factors::add);
    mask(settings).ifPresent(factors::add);
    Section region = settings.section("region");
    for (String name : region.keys()) {
      pair(region, name, "a number, or two such as [-30, 30]", Number.class)
          .map(ends -> ends.stream().mapToDouble(Number::doubleValue).toArray())
          .ifPresent(ends -> factors.add(new Factor(Role.WITHIN, name, "", ends[0], ends[1])));
    }
    Map<String, Indexes> indexes = new LinkedHashMap<>();
    Section select = settings.section("select");
    for (String name : select.keys()) {
      pair(select, name, "an index from 0, or the first and last as in [0, 11]", Long.class)
          .ifPresent(ends -> indexes.put(name, new Indexes(ends.get(0), ends.get(1))));
    }
    Optional<Reduction> reduce = settings.choice("reduce", Reduction.class);
    Optional<Reduction> overTime = settings.choice("over-time", Reduction.class);
    if (settings.has("weights") && !settings.has("reduce") && !settings.has("over-time")) {
      settings.error("weights", "\"weights\" needs \"reduce\" or \"over-time\"");
    }
    return new VariableQuery(field, variable, reduce, overTime, factors, indexes);
  }

  /** Returns the cells that {@code select} leaves. */
  Box selection(Variable found) {
    long[] start = new long[found.dimensions().size()];
    long[] count = found.shape();
    for (int axis = 0; axis < start.length; axis++) {
      String name = found.dimensions().get(axis).name();
      Indexes indexes = select.get(name);
      if (indexes != null) {
        long first = indexes.first() < 0 ? indexes.first() + count[axis] : indexes.first();
        long last = indexes.last() < 0 ? indexes.last() + count[axis] : indexes.last();
        if (first < 0 || last < first || last >= count[axis]) {
          throw new NetcdfException(
              "select \"" + name + "\" from 0 to " + (count[axis] - 1) + ", the first index first");
        }
        start[axis] = first;
        count[axis] = last - first + 1;
      }
    }
    return new Box(start, count);
  }

  private static Optional<Factor> weights(Section settings) {
    if (settings.value("weights") instanceof Map) {
      Section weights = settings.section("weights");
      weights.allowOnly("variable", "cosine", "file");
      boolean cosine = weights.has("cosine");
      if (cosine && weights.has("variable")) {
        weights.error("give \"variable\" or \"cosine\", not both");
      }
      String variable = weights.requiredText(cosine ? "cosine" : "variable");
      return Optional.of(
          new Factor(cosine ? Role.COSINE : Role.WEIGHT, variable, file(weights), 0, 0));
    }
    return settings.text("weights").map(name -> new Factor(Role.WEIGHT, name, "", 0, 0));
  }

  private static Optional<Factor> mask(Section settings) {
    if (!(settings.value("mask") instanceof Map)) {
      return settings.text("mask").map(name -> new Factor(Role.NOT_ZERO, name, "", 0, 0));
    }
    Section mask = settings.section("mask");
    mask.allowOnly("variable", "file", "equals", "min", "max");
    Optional<Number> least = mask.number("min").or(() -> mask.number("equals"));
    Optional<Number> most = mask.number("max").or(() -> mask.number("equals"));
    if (mask.has("equals") && (mask.has("min") || mask.has("max"))) {
      mask.error("equals", "give \"equals\", or \"min\" and \"max\", not both");
    }
    return Optional.of(
        new Factor(
            least.isPresent() || most.isPresent() ? Role.WITHIN : Role.NOT_ZERO,
            mask.requiredText("variable"),
            file(mask),
            least.map(Number::doubleValue).orElse(Double.NEGATIVE_INFINITY),
            most.map(Number::doubleValue).orElse(Double.POSITIVE_INFINITY)));
  }

  private static String file(Section section) {
    return section
        .read(
            "file",
            "a file's name",
            value -> value instanceof String name && name.indexOf('\0') < 0 ? name : null)
        .orElse("");
  }

  private static <T> Optional<List<T>> pair(
      Section section, String key, String what, Class<T> type) {
    section.require(key);
    return section.read(key, what, value -> pair(value, type));
  }

  private static <T> @Nullable List<T> pair(Object value, Class<T> type) {
    List<?> ends = value instanceof List<?> list ? list : List.of(value, value);
    return ends.size() == 2 && ends.stream().allMatch(type::isInstance)
        ? ends.stream().map(type::cast).toList()
        : null;
  }
}
