package dev.sluice.host.config;

import dev.sluice.ErrorClass;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Names;
import dev.sluice.host.text.Quantities;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.codec.Scalars;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A map of settings that knows where it was written.
 *
 * <p>No getter throws. A wrong value is reported to {@link Problems} and read as absent, so that
 * reading goes on and finds the other mistakes. A key set to null counts as absent.
 */
public final class Section {
  private static final int MAX_SHOWN_LENGTH = 80;

  private final Observation values;
  private final Location location;
  private final Problems problems;
  private final ErrorClass errorClass;

  /** Where the keys came from that {@link #overlay} brought in. */
  private final Map<String, Location> origins;

  Section(Observation values, Location location, Problems problems) {
    this(values, location, problems, ErrorClass.MANIFEST_VALIDATION, Map.of());
  }

  private Section(
      Observation values,
      Location location,
      Problems problems,
      ErrorClass errorClass,
      Map<String, Location> origins) {
    this.values = values;
    this.location = location;
    this.problems = problems;
    this.errorClass = errorClass;
    this.origins = origins;
  }

  public Observation values() {
    return values;
  }

  public List<String> keys() {
    return values.names();
  }

  public Location location() {
    return location;
  }

  public Location location(String key) {
    Location origin = origins.get(key);
    return origin != null ? origin : location.key(key);
  }

  public Problems problems() {
    return problems;
  }

  public boolean has(String key) {
    return values.get(key) != null;
  }

  public @Nullable Object value(String key) {
    return values.get(key);
  }

  /** Returns this section with its mistakes, and those of its parts, under another class. */
  public Section reportingAs(ErrorClass other) {
    return new Section(values, location, problems, other, origins);
  }

  /** Returns this section with its mistakes sent elsewhere. */
  public Section reportingTo(Problems other) {
    return new Section(values, location, other, errorClass, origins);
  }

  /** Returns other values, as if they were written here. */
  public Section withValues(Observation other) {
    return new Section(other, location, problems, errorClass, origins);
  }

  /** Returns this section with the keys of {@code stronger} set over it. */
  public Section overlay(Section stronger) {
    if (stronger.values.isEmpty()) {
      return this;
    }
    Map<String, Location> merged = new HashMap<>(origins);
    stronger.keys().forEach(key -> merged.put(key, stronger.location(key)));
    return new Section(values.withAll(stronger.values), location, problems, errorClass, merged);
  }

  /** Reports a mistake in the section as a whole. */
  public void error(String message) {
    problems.error(errorClass, location, message);
  }

  public void error(String key, String message) {
    problems.error(errorClass, location(key), message);
  }

  public void warn(String key, String message) {
    problems.warn(location(key), message);
  }

  /** Reports that the value of {@code key} is not {@code what}, such as "a number". */
  public void expected(String key, String what) {
    Object value = value(key);
    String found =
        value instanceof List && what.startsWith("a list")
            ? Excerpts.shorten(Json.toText(value), MAX_SHOWN_LENGTH)
            : Excerpts.of(value);
    error(key, location.wording().key(key) + " must be " + what + ", but is " + found);
  }

  /** Reports {@code key} if it is absent. Returns whether it is present. */
  public boolean require(String key) {
    if (!has(key)) {
      List<String> others = keys().stream().filter(other -> !other.equals(key)).toList();
      Optional<String> slip = Names.misspelt(key, others);
      String owner = location.name().isEmpty() ? "the file" : "\"" + location.name() + "\"";
      String hint = slip.map(other -> "; is \"" + other + "\" misspelt?").orElse("");
      error(slip.orElse(key), owner + " needs \"" + key + "\"" + hint);
    }
    return has(key);
  }

  /** Reports every key that is not {@code known}. */
  public void allowOnly(Collection<String> known) {
    for (String key : keys()) {
      if (!known.contains(key)) {
        error(key, "unknown key \"" + key + "\"" + Names.hint(key, known));
      }
    }
  }

  public void allowOnly(String... known) {
    allowOnly(Arrays.asList(known));
  }

  /**
   * For sections where users may add keys of their own: reports {@code key} only if it looks like a
   * slip for a known key that is missing. Returns whether it did.
   */
  public boolean rejectIfMisspelt(String key, Collection<String> known) {
    Optional<String> meant =
        known.contains(key)
            ? Optional.empty()
            : Names.misspelt(key, known).filter(name -> !values.containsKey(name));
    meant.ifPresent(
        name -> error(key, "unknown key \"" + key + "\"; did you mean \"" + name + "\"?"));
    return meant.isPresent();
  }

  /** Reads a value with {@code parser}, which returns null for one that is not {@code what}. */
  public <T> Optional<T> read(String key, String what, Function<Object, @Nullable T> parser) {
    Object value = value(key);
    T parsed = value == null ? null : parser.apply(value);
    if (value != null && parsed == null) {
      expected(key, what);
    }
    return Optional.ofNullable(parsed);
  }

  public Optional<String> text(String key) {
    return read(key, "text", value -> value instanceof String text ? text : null);
  }

  /** Returns text that must be present and not empty; after a mistake, the empty string. */
  public String requiredText(String key) {
    require(key);
    return read(key, "text", value -> value instanceof String text && !text.isEmpty() ? text : null)
        .orElse("");
  }

  public boolean flag(String key, boolean otherwise) {
    return read(key, "true or false", value -> scalar(value) instanceof Boolean flag ? flag : null)
        .orElse(otherwise);
  }

  public Optional<Number> number(String key) {
    return read(key, "a number", value -> scalar(value) instanceof Number number ? number : null);
  }

  /** Reads a whole number from {@code least} up to the largest int. */
  public Optional<Integer> integer(String key, int least) {
    return read(
        key,
        "a whole number, " + least + " or more",
        value ->
            scalar(value) instanceof Long number && number >= least && number <= Integer.MAX_VALUE
                ? Integer.valueOf(number.intValue())
                : null);
  }

  public Optional<Duration> duration(String key) {
    return read(
        key,
        "a duration such as 500ms, 30s, 5m or 2h",
        value -> Quantities.duration(value.toString()).orElse(null));
  }

  public Optional<Long> bytes(String key) {
    return read(
        key,
        "a size such as 500MB or 2GiB",
        value -> Quantities.bytes(value.toString()).orElse(null));
  }

  /** Reads an enum constant, spelled in lower case with hyphens. */
  public <E extends Enum<E>> Optional<E> choice(String key, Class<E> type) {
    if (!has(key)) {
      return Optional.empty();
    }
    E[] constants = type.getEnumConstants();
    List<String> names = new ArrayList<>();
    for (E constant : constants) {
      names.add(constant.name().toLowerCase(Locale.ROOT).replace('_', '-'));
    }
    String written = String.valueOf(value(key));
    if (names.contains(written)) {
      return Optional.of(constants[names.indexOf(written)]);
    }
    error(key, "\"" + key + "\" cannot be " + Excerpts.of(value(key)) + Names.hint(written, names));
    return Optional.empty();
  }

  /** Reads a list, which is empty when absent. */
  public List<?> list(String key) {
    return this.<List<?>>read(key, "a list", value -> value instanceof List<?> list ? list : null)
        .orElse(List.of());
  }

  /** Reads a list of text. */
  public List<String> texts(String key) {
    return items(key, "text", String.class);
  }

  /** Reads a list of maps, without copying it. */
  public List<Observation> rows(String key) {
    return items(key, "a map of fields", Observation.class);
  }

  /** Reads a map, which is empty when absent. */
  public Section section(String key) {
    Observation map =
        read(key, "a map", value -> value instanceof Observation found ? found : null)
            .orElse(Observation.EMPTY);
    return new Section(map, location(key), problems, errorClass, Map.of());
  }

  /** Reads a list of maps as sections. */
  public List<Section> sections(String key) {
    List<Section> sections = new ArrayList<>();
    for (Observation map : rows(key)) {
      sections.add(
          new Section(map, location(key).item(sections.size()), problems, errorClass, Map.of()));
    }
    return sections;
  }

  private <T> List<T> items(String key, String what, Class<T> type) {
    List<?> list = list(key);
    int before = problems.count();
    for (int i = 0; i < list.size(); i++) {
      if (!type.isInstance(list.get(i))) {
        String found = Excerpts.of(list.get(i));
        String message = "each item of \"" + key + "\" must be " + what + ", but one is " + found;
        problems.error(errorClass, location(key).item(i), message);
      }
    }
    @SuppressWarnings("unchecked") // Every item was just checked.
    List<T> typed = (List<T>) list;
    return problems.count() > before ? List.of() : Collections.unmodifiableList(typed);
  }

  /** A variable always expands to text, which may spell a number or a boolean. */
  private static @Nullable Object scalar(Object value) {
    return value instanceof String text ? Scalars.fromYaml(text) : value;
  }
}
