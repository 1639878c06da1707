package dev.sluice.host.step.join;

import dev.sluice.host.columns.ColumnRows;
import dev.sluice.host.columns.RowLists;
import dev.sluice.host.config.Section;
import dev.sluice.host.config.Wording;
import dev.sluice.host.spool.Spool;
import dev.sluice.host.step.Batch;
import dev.sluice.host.step.Join;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.Observation;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a program is sent, what is taken from it, and how that joins its inputs: the keys {@code
 * send}, {@code receive} and {@code join}. Every kind of external plugin goes through it.
 *
 * @param send absent if it gets every field
 * @param receive absent if every printed field is taken
 * @param wording how its messages spell the three
 */
public record Joiner(
    Optional<List<String>> send, Optional<List<String>> receive, Join join, Wording wording) {

  /** Takes warnings, which follow the plugin's name. */
  @FunctionalInterface
  public interface Warnings {
    /** The user should hear of each {@code topic} only once in a run. */
    void warn(String topic, String text);
  }

  /** Reads the three keys of a {@code process} block, and reports their mistakes. */
  public static Joiner read(Section process) {
    Wording wording = process.location().wording();
    String fields = "a list of fields, each named once";
    Optional<List<String>> send = process.read("send", fields, Joiner::fields);
    Optional<List<String>> receive = process.read("receive", fields, Joiner::fields);
    Join join =
        process
            .read("join", "position, none, or a list of fields such as [id]", Joiner::rule)
            .orElse(Join.INFERRED);
    for (String key : join.keys()) {
      if (send.isPresent() && !send.get().contains(key)) {
        process.error(
            "join",
            wording.key("join")
                + " names \""
                + key
                + "\", which the plugin cannot print back; add it to "
                + wording.key("send"));
      }
    }
    for (String key : List.of("receive", "join")) {
      if (process.has(key) && "none".equals(process.value("output"))) {
        process.error(
            key,
            "\"" + key + "\" is about printed rows, and \"output: none\" says that there are none");
      }
    }
    return new Joiner(send, receive, join, wording);
  }

  /** Returns the rows as the program gets them. */
  public List<Observation> sent(List<Observation> inputs) {
    if (send.isEmpty()) {
      return inputs;
    } else if (inputs instanceof ColumnRows columns) {
      List<String> names = send.get().stream().filter(columns.names()::contains).toList();
      return new ColumnRows(
          names,
          names.stream().map(name -> Objects.requireNonNull(columns.column(name))).toList(),
          inputs.size());
    }
    Spool sent = new Spool();
    Observation.Builder builder = Observation.builder();
    for (Observation input : inputs) {
      for (String field : send.get()) {
        if (input.containsKey(field)) {
          builder.put(field, input.get(field));
        }
      }
      sent.add(builder.build());
    }
    return sent.finish();
  }

  /** Returns a step's rows, given its whole inputs and what the program printed for them. */
  public Batch join(List<Observation> inputs, Printed answer, Warnings warnings)
      throws JoinException {
    Printed printed = withoutBlankEnd(answer, inputs.size());
    Set<String> sentFields = new HashSet<>(RowLists.fields(inputs));
    send.ifPresent(sentFields::retainAll);
    checkReceived(inputs, printed, sentFields);
    Map<String, SharedField> known = new HashMap<>();
    Function<String, SharedField> shared =
        field ->
            known.computeIfAbsent(
                field, name -> new SharedField(name, inputs, printed.rows(), printed.spelling()));
    Pairing pairing =
        switch (join.rule()) {
          case POSITION -> byPosition(inputs.size(), printed);
          case KEY ->
              printed.isOneForOne() ? Pairing.BY_POSITION : byKey(inputs, printed.rows(), shared);
          case NONE -> new Pairing(row -> Batch.NO_INPUT, false);
          case INFERRED -> inferred(inputs, printed, sentFields, shared, warnings);
        };
    DamageReport damage = new DamageReport();
    Predicate<String> received = field -> receive.isEmpty() || receive.get().contains(field);
    Batch joined = new Merge(inputs, printed, sentFields, received, shared, damage).apply(pairing);
    if (receive.isEmpty() && damage.isFound()) {
      Set<String> added = new LinkedHashSet<>(RowLists.fields(printed.rows()));
      added.removeAll(sentFields);
      damage.tell(added, wording, (field, text) -> warnings.warn("field " + field, text));
    }
    return joined;
  }

  private Pairing inferred(
      List<Observation> inputs,
      Printed printed,
      Set<String> sentFields,
      Function<String, SharedField> shared,
      Warnings warnings)
      throws JoinException {
    IntUnaryOperator origins = printed.origins();

    if (printed.isOneForOne()) {
      return Pairing.BY_POSITION;
    } else if (origins != null) {
      return new Pairing(origins, true);
    }
    Inference inference =
        new Inference(
            inputs, printed, sentFields, shared, wording, text -> warnings.warn("join", text));
    return inputs.size() == printed.rows().size()
        ? inference.ofSameCount()
        : inference.ofOtherCount(send.isPresent() || receive.isPresent());
  }

  private Pairing byPosition(int inputs, Printed printed) throws JoinException {
    if (inputs != printed.rows().size()) {
      throw new JoinException(
          "printed "
              + Excerpts.count(printed.rows().size(), "row")
              + " for "
              + Excerpts.count(inputs, "input")
              + ", but has "
              + wording.setting("join", "position"),
          "if it drops or adds rows, join on fields that tell the inputs apart, as in "
              + wording.setting("join", List.of("id"))
              + ", or use "
              + wording.setting("join", "none"));
    }
    return Pairing.BY_POSITION;
  }

  private Pairing byKey(
      List<Observation> inputs, List<Observation> printed, Function<String, SharedField> shared)
      throws JoinException {
    List<SharedField> fields = join.keys().stream().map(shared).toList();
    long[] keys = SharedField.sentKeys(fields, inputs.size());
    KeyIndex index = new KeyIndex(keys);
    for (String field : inputs.isEmpty() ? List.<String>of() : join.keys()) {
      if (!RowLists.fields(inputs).contains(field)) {
        throw new JoinException(
            "joins on \""
                + field
                + "\", which no input has"
                + Names.hint(field, RowLists.fields(inputs)),
            "");
      }
    }
    for (int row = 0; row < keys.length; row++) {
      if (index.first(keys[row]) != row) {
        throw new JoinException(
            "cannot be joined, as inputs "
                + (index.first(keys[row]) + 1)
                + " and "
                + (row + 1)
                + " both have "
                + keyOf(inputs.get(row)),
            "add a field to " + wording.key("join") + " that tells them apart");
      }
    }
    int[] origins =
        Arrays.stream(SharedField.printedKeys(fields, printed.size()))
            .mapToInt(index::first)
            .toArray();
    for (int row = 0; row < origins.length; row++) {
      if (origins[row] == KeyIndex.NONE) {
        throw new JoinException(
            "printed " + keyOf(printed.get(row)) + " in row " + (row + 1) + ", which no input has",
            "it must print the fields under "
                + wording.key("join")
                + " as it got them; for rows of its own, use "
                + wording.setting("join", "none"));
      }
    }
    return new Pairing(row -> origins[row], true);
  }

  private String keyOf(Observation row) {
    return join.keys().stream()
        .map(
            field ->
                row.containsKey(field)
                    ? "\"" + field + "\" " + Excerpts.of(row.get(field))
                    : "no \"" + field + "\"")
        .collect(Collectors.joining(" and "));
  }

  /** A worker that answers row by row may leave out a field that it has not changed. */
  private void checkReceived(List<Observation> inputs, Printed printed, Set<String> sentFields)
      throws JoinException {
    List<Observation> rows = printed.rows();
    if (receive.isEmpty()
        || (rows instanceof ColumnRows columns && columns.names().containsAll(receive.get()))) {
      return;
    }
    int index = 0;
    for (Observation row : rows) {
      index++;
      for (String field : receive.get()) {
        if (!row.containsKey(field)
            && !(printed.isOneForOne()
                && sentFields.contains(field)
                && inputs.get(index - 1).containsKey(field))) {
          throw new JoinException(
              "printed no \""
                  + field
                  + "\" in row "
                  + index
                  + ", though "
                  + wording.key("receive")
                  + " names it"
                  + Names.hint(field, row.names()),
              "print null where there is no value");
        }
      }
    }
  }

  /** In CSV of one column a blank line is an empty cell, but at the end it may be just a line. */
  private static Printed withoutBlankEnd(Printed printed, int inputs) {
    List<Observation> rows = printed.rows();
    int filled = rows.size();
    while (printed.spelling() != Spelling.TYPED
        && filled > 0
        && rows.get(filled - 1).size() == 1
        && rows.get(filled - 1).valueAt(0) == null) {
      filled--;
    }
    int kept = filled <= inputs && inputs <= rows.size() ? inputs : filled;
    return kept == rows.size()
        ? printed
        : new Printed(rows.subList(0, kept), printed.spelling(), printed.origins());
  }

  private static @Nullable Join rule(Object value) {
    if (value instanceof String word) {
      return word.equals("position") ? Join.POSITION : word.equals("none") ? Join.NONE : null;
    }
    List<String> keys = fields(value);
    return keys == null || keys.isEmpty() ? null : new Join(Join.Rule.KEY, keys);
  }

  private static @Nullable List<String> fields(Object value) {
    List<?> items = value instanceof List<?> list ? list : List.of(value);
    boolean names = items.stream().allMatch(item -> item instanceof String || item instanceof Long);
    return names && Set.copyOf(items).size() == items.size()
        ? items.stream().map(String::valueOf).toList()
        : null;
  }
}
