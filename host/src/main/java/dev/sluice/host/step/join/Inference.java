package dev.sluice.host.step.join;

import dev.sluice.host.columns.RowLists;
import dev.sluice.host.config.Wording;
import dev.sluice.host.step.Batch;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;

/**
 * Pairs rows with inputs where no {@code join} says how.
 *
 * <p>The evidence is the fields that a program <em>echoes</em>: those that differ between inputs,
 * and mostly come back with values that were sent. With as many rows out as in, each goes onto the
 * input at its place, unless the echoed fields put it elsewhere. Then:
 *
 * <ul>
 *   <li>whole rows go where they point, since nothing can be mixed up, and so do sorted rows that
 *       come with their timestamps;
 *   <li>if a computation could have made those values, as when times are rounded to the hour, the
 *       places hold and the user is warned;
 *   <li>otherwise the call fails, and names the {@code join} that would settle it.
 * </ul>
 *
 * <p>With another count, rows stand alone. The evidence then only says whose spelling and whose
 * namespaced values each one gets.
 */
final class Inference {
  private final List<Observation> inputs;
  private final List<Observation> printed;
  private final Spelling spelling;
  private final Set<String> sentFields;
  private final Set<String> printedFields;
  private final List<String> sharedFields;
  private final Function<String, SharedField> shared;
  private final Wording wording;
  private final Consumer<String> warnings;

  Inference(
      List<Observation> inputs,
      Printed answer,
      Set<String> sentFields,
      Function<String, SharedField> shared,
      Wording wording,
      Consumer<String> warnings) {
    this.wording = wording;
    this.inputs = inputs;
    this.printed = answer.rows();
    this.spelling = answer.spelling();
    this.sentFields = sentFields;
    this.printedFields = new LinkedHashSet<>(RowLists.fields(printed));
    this.sharedFields = printedFields.stream().filter(sentFields::contains).toList();
    this.shared = shared;
    this.warnings = warnings;
  }

  /** For as many rows as inputs. */
  Pairing ofSameCount() throws JoinException {
    if (inputs.size() < 2 || echoesInPlace()) {
      return Pairing.BY_POSITION;
    }
    List<SharedField> echoed = echoed();
    List<SharedField> stayed = those(echoed, SharedField::hasStayed);
    if (new KeyIndex(SharedField.sentKeys(stayed, inputs.size())).isUnique()) {
      checkRenumbered(stayed, echoed);
      checkStrangers(echoed);
      return Pairing.BY_POSITION;
    }
    Trace trace = trace(echoed);
    int first = trace.firstMoved();
    if (first < 0) {
      checkStrangers(echoed);
      return Pairing.BY_POSITION;
    }
    List<SharedField> moved = those(trace.fields, SharedField::hasMoved);
    boolean shuffle = trace.isShuffle();
    boolean label = moved.stream().anyMatch(SharedField::isLabel);
    boolean bare = trace.fields.size() >= printedFields.size() - constantFields();
    boolean whole = isWhole(trace::likelyInputOf);
    boolean sure =
        shuffle
            ? whole || label || !bare || moved.size() > 1
            : (label && moved.size() > 1 && trace.isKey())
                || moved.stream()
                    .anyMatch(field -> field.isLabel() && field.isUnique() && !field.isTime());
    if (sure && whole && trace.found() == printed.size()) {
      return new Pairing(trace::likelyInputOf, true);
    } else if (sure
        && shuffle
        && !bare
        && trace.isCertain()
        && moved.stream().anyMatch(SharedField::isTime)) {
      return new Pairing(trace::inputOf, true);
    } else if (isWhole(row -> row)) {
      return sure ? new Pairing(trace::inputOf, false) : Pairing.BY_POSITION;
    }
    String finding =
        "printed as many rows as it got, but row "
            + (first + 1)
            + " has the "
            + quoted(moved)
            + " of input "
            + (trace.likelyInputOf(first) + 1);
    if (sure) {
      throw new JoinException(finding, choices(trace));
    } else if (label || shuffle || (trace.isKey() && 2 * trace.found() > printed.size())) {
      warnings.accept(finding + "; the rows were joined by position. " + confirm(trace));
    }
    return Pairing.BY_POSITION;
  }

  /**
   * For another count of rows.
   *
   * @param mustMerge whether rows that stood alone would lose fields that the program cannot print
   */
  Pairing ofOtherCount(boolean mustMerge) throws JoinException {
    if (inputs.isEmpty() || printed.isEmpty()) {
      return new Pairing(row -> Batch.NO_INPUT, false);
    }
    Trace trace = trace(echoed());
    String counts =
        "printed "
            + Excerpts.count(printed.size(), "row")
            + " for "
            + Excerpts.count(inputs.size(), "input");
    if (mustMerge && inputs.size() == 1) {
      return new Pairing(row -> 0, true);
    } else if (mustMerge) {
      throw new JoinException(
          counts + ", and nothing says which input each belongs to", choices(trace));
    }
    boolean named =
        trace.fields.stream().anyMatch(SharedField::isLabel)
            || !sentFields.containsAll(printedFields);
    if (named
        && !trace.fields.isEmpty()
        && trace.isKey()
        && trace.isCertain()
        && !isWhole(trace::inputOf)) {
      warnings.accept(
          counts
              + ", so they lack the fields that it did not print; to keep those, put %s %s, or else %s"
                  .formatted(joinLine(trace), wording.place("its"), join("none")));
    }
    return new Pairing(row -> continues(row, trace) ? trace.inputOf(row) : Batch.NO_INPUT, false);
  }

  /** A summary may share a value with an input, and is still not that input. */
  private boolean continues(int row, Trace trace) {
    int input = trace.inputOf(row);
    return input != Batch.NO_INPUT
        && (isWhole(printed.get(row), inputs.get(input))
            || trace.fields.stream().anyMatch(SharedField::isLabel));
  }

  /** The usual case, which needs one pass and no memory. */
  private boolean echoesInPlace() {
    Iterator<Observation> rows = printed.iterator();
    for (Observation input : sharedFields.isEmpty() ? List.<Observation>of() : inputs) {
      Observation row = rows.next();
      for (String field : sharedFields) {
        if (!spelling.echoes(input.get(field), row.get(field))) {
          return false;
        }
      }
    }
    return true;
  }

  private List<SharedField> echoed() {
    return sharedFields.stream().map(shared).filter(SharedField::isEchoed).toList();
  }

  private int constantFields() {
    return (int)
        sharedFields.stream()
            .map(shared)
            .filter(field -> !field.isEchoed() && field.isAllKnown())
            .count();
  }

  /** A computed field may look echoed by chance, so fewer fields are tried if all find no input. */
  private Trace trace(List<SharedField> echoed) {
    Trace best = new Trace(echoed, inputs, printed, sentFields);
    List<Predicate<SharedField>> narrower =
        List.of(SharedField::isAllKnown, SharedField::isShuffled, SharedField::isLabel);
    for (Predicate<SharedField> test : narrower) {
      List<SharedField> fewer = those(echoed, test);
      if (best.found() < printed.size() && !fewer.isEmpty() && fewer.size() < echoed.size()) {
        Trace other = new Trace(fewer, inputs, printed, sentFields);
        best = other.found() > best.found() && (other.isKey() || other.isShuffle()) ? other : best;
      }
    }
    return best;
  }

  /** Rows that were sorted and then numbered anew agree with their places in the number alone. */
  private void checkRenumbered(List<SharedField> stayed, List<SharedField> echoed) {
    List<SharedField> sorted =
        those(
            echoed,
            field -> field.isLabel() && field.isUnique() && field.isShuffled() && field.hasMoved());
    if (!sorted.isEmpty()
        && stayed.stream().noneMatch(SharedField::isLabel)
        && !isWhole(row -> row)) {
      warnings.accept(
          "gave back "
              + quoted(sorted)
              + " in another order, but not "
              + quoted(stayed)
              + "; the rows were joined by position. "
              + confirm(new Trace(sorted, inputs, printed, sentFields)));
    }
  }

  /** Looks for a row that repeats nothing of its input while others do, such as a total. */
  private void checkStrangers(List<SharedField> echoed) throws JoinException {
    for (int i = 0; i < printed.size() && !echoed.isEmpty(); i++) {
      int row = i;
      if (echoed.stream().anyMatch(field -> field.isPrinted(row) && field.isInPlace(row))) {
        continue;
      }
      List<SharedField> changed = those(echoed, field -> field.isPrinted(row));
      List<SharedField> missed = those(echoed, field -> !field.isInPlace(row));
      boolean label = missed.stream().anyMatch(SharedField::isLabel);
      if (printed.get(row).isEmpty()
          || !(label || missed.size() > 1)
          || isWhole(printed.get(row), inputs.get(row))) {
        continue;
      }
      String finding =
          "printed as many rows as it got, but row "
              + (row + 1)
              + " does not repeat the "
              + quoted(missed)
              + " of input "
              + (row + 1)
              + ", as others do theirs";
      String advice =
          "%s %s if the rows are in place, or %s if they stand alone"
              .formatted(join("position"), wording.place("its"), join("none"));
      if (label && missed.size() > 1 && !changed.isEmpty()) {
        throw new JoinException(finding, "put " + advice);
      }
      warnings.accept(finding + "; the rows were joined by position. Put " + advice);
      return;
    }
  }

  /** Whether merging would add nothing to the rows. */
  private boolean isWhole(IntUnaryOperator inputOf) {
    int row = 0;
    for (Observation answer : printed) {
      int input = inputOf.applyAsInt(row++);
      if (input != Batch.NO_INPUT && !isWhole(answer, inputs.get(input))) {
        return false;
      }
    }
    return true;
  }

  private static boolean isWhole(Observation answer, Observation input) {
    return input.names().stream().allMatch(answer::containsKey);
  }

  private String choices(Trace trace) {
    String inPlace =
        printed.size() == inputs.size()
            ? ", " + join("position") + " if they are in place and it changes those fields"
            : "";
    String byKey =
        trace.isKey() && !trace.fields.isEmpty()
            ? joinLine(trace) + " if that names each row's input"
            : wording.setting("join", List.of("FIELD"))
                + " with printed fields that tell the inputs apart";
    return "%s, put %s%s, or %s if the rows stand alone"
        .formatted(wording.place("the plugin's"), byKey, inPlace, join("none"));
  }

  private String confirm(Trace trace) {
    return "Put %s %s if that is right".formatted(join("position"), wording.place("its"))
        + (trace.isKey() ? ", or else " + joinLine(trace) : "");
  }

  private String join(String rule) {
    return wording.setting("join", rule);
  }

  /** Names the fewest fields that will do, and labels before numbers. */
  private String joinLine(Trace trace) {
    List<SharedField> unique = those(trace.fields, SharedField::isUnique);
    List<SharedField> labels = those(unique, SharedField::isLabel);
    List<SharedField> key =
        unique.isEmpty() ? trace.fields : List.of((labels.isEmpty() ? unique : labels).get(0));
    return wording.setting("join", SharedField.names(key));
  }

  private static String quoted(List<SharedField> fields) {
    return "\"" + String.join("\", \"", SharedField.names(fields)) + "\"";
  }

  private static List<SharedField> those(List<SharedField> fields, Predicate<SharedField> test) {
    return fields.stream().filter(test).toList();
  }
}
