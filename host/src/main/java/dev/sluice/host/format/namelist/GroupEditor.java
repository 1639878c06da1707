package dev.sluice.host.format.namelist;

import dev.sluice.host.format.fortran.LineIndex;
import dev.sluice.host.format.namelist.Designator.Subscript;
import dev.sluice.host.format.namelist.Group.Assignment;
import dev.sluice.host.format.namelist.Group.Item;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Makes one assignment in one group, with as small a change to the text as is sure to work.
 *
 * <p>The last assignment wins, so a value is changed in place if nothing later can touch it, and is
 * otherwise added at the group's end. An element is never changed within a whole array's list: only
 * the program knows the array's lower bound.
 */
final class GroupEditor {
  private static final int WRAP_COLUMN = 100;

  private record Edit(int start, int end, String text) {}

  private final String text;
  private final Group group;
  private final Literals literals;
  private final String ending;
  private final List<Edit> edits = new ArrayList<>();

  GroupEditor(String text, Group group, boolean decimalComma) {
    this.text = text;
    this.group = group;
    this.literals = new Literals(decimalComma);
    this.ending = LineIndex.ending(text);
  }

  /** Returns the file's new text. A null among {@code values} leaves that element as it is. */
  String set(Designator designator, String written, List<?> values) {
    if (values.stream().allMatch(Objects::isNull)) {
      throw new IllegalArgumentException("it has no value");
    }
    boolean replacesAll =
        designator.last().subscripts().isEmpty() && values.stream().allMatch(Objects::nonNull);
    Assignment target = null;
    Assignment sample = null;
    List<Assignment> outdated = new ArrayList<>();
    for (Assignment assignment : group.assignments()) {
      Designator other = assignment.designator();
      boolean sameArray = other.whole().equals(designator.whole());
      if (other.equals(designator)) {
        target = assignment;
        sample = assignment;
      } else if (!(sameArray && replacesAll) && mayOverlap(assignment, designator, values.size())) {
        target = null;
      }
      if (sample == null && sameArray && !Literals.isMixed(assignment.values())) {
        sample = assignment;
      }
      if (sameArray
          && replacesAll
          && (!other.equals(designator) || assignment.elements().size() > values.size())) {
        outdated.add(assignment);
      }
    }
    List<String> words = spell(values, sample);
    if (target != null && (replacesAll || isReplaceable(target, values))) {
      outdated.remove(target);
      replace(target, words);
    } else {
      int first = designator.last().subscripts().isEmpty() ? firstIndex(designator, values) : 0;
      String range = first == 0 ? "" : "(" + first + ":" + words.size() + ")";
      append(written + range, words.subList(Math.max(0, first - 1), words.size()));
    }
    outdated.forEach(this::remove);
    StringBuilder edited = new StringBuilder(text);
    edits.sort(Comparator.comparingInt(Edit::start).thenComparingInt(Edit::end).reversed());
    edits.forEach(edit -> edited.replace(edit.start(), edit.end(), edit.text()));
    return edited.toString();
  }

  /**
   * An array that the file gives only with indices is shown from index 1, whatever its lower bound.
   * Returns the index of the first of {@code values} if the file shows that to exist, or else 0.
   */
  private int firstIndex(Designator array, List<?> values) {
    int lowest = Integer.MAX_VALUE;
    int lists = 0;
    for (Assignment assignment : group.assignments()) {
      if (assignment.designator().whole().equals(array)) {
        List<Subscript> at = assignment.designator().last().subscripts();
        Integer from = at.size() == 1 ? at.get(0).from() : null;
        if (from == null || from < 1 || Literals.isMixed(assignment.values())) {
          return 0;
        }
        lowest = Math.min(lowest, from);
        lists += !at.get(0).isRange() && assignment.elements().size() > 1 ? 1 : 0;
      }
    }
    int first = 1 + (int) values.stream().takeWhile(Objects::isNull).count();
    boolean mayBeSubstring = values.size() == 1 && values.get(0) instanceof String;
    // Lists for several single elements may be the components of a derived type.
    return lowest <= first && !mayBeSubstring && lists < 2 ? first : 0;
  }

  /** Whether none of the old values is lost, except those that a new one takes the place of. */
  private static boolean isReplaceable(Assignment target, List<?> values) {
    return values.stream().allMatch(Objects::nonNull)
        ? target.elements().size() <= values.size()
        : isPlain(target) && target.items().size() >= values.size();
  }

  private static boolean isPlain(Assignment assignment) {
    return assignment.items().stream().allMatch(item -> item.count() == 1 && item.value() != null);
  }

  private static boolean mayOverlap(Assignment assignment, Designator mine, int count) {
    Designator other = assignment.designator();
    for (int i = 0; i < Math.min(other.parts().size(), mine.parts().size()); i++) {
      List<Subscript> a = other.parts().get(i).subscripts();
      List<Subscript> b = mine.parts().get(i).subscripts();
      if (!other.parts().get(i).name().equals(mine.parts().get(i).name())) {
        return false;
      }
      // Several values run on from an element, unless they are its components.
      boolean several =
          (i == other.parts().size() - 1 && assignment.elements().size() > 1)
              || (i == mine.parts().size() - 1 && count > 1);
      boolean runsOn = several && !Literals.isMixed(assignment.values());
      boolean single =
          a.stream().noneMatch(Subscript::isRange) && b.stream().noneMatch(Subscript::isRange);
      if (!a.isEmpty() && !b.isEmpty() && single && !runsOn && !a.equals(b)) {
        return false;
      }
    }
    return true;
  }

  /** Spells each value in the type of the one that it replaces; null becomes empty text. */
  private List<String> spell(List<?> values, @Nullable Assignment sample) {
    List<Item> old = sample == null ? List.of() : sample.elements();
    Item usual =
        sample == null || Literals.isMixed(sample.values())
            ? null
            : old.stream().filter(item -> item.value() != null).findFirst().orElse(null);
    List<String> words = new ArrayList<>();
    for (int i = 0; i < values.size(); i++) {
      boolean positional = i < old.size() && old.get(i).value() != null;
      Item like = positional ? old.get(i) : Literals.isMixed(values) && i > 0 ? null : usual;
      char quote = like != null && text.charAt(like.valueStart()) == '"' ? '"' : '\'';
      Object value = values.get(i);
      if (value != null && positional && like != null && value.equals(like.value())) {
        words.add(text.substring(like.valueStart(), like.end()));
      } else {
        words.add(
            value == null ? "" : literals.spell(value, like == null ? null : like.value(), quote));
      }
    }
    return words;
  }

  private void replace(Assignment target, List<String> words) {
    List<Item> items = target.items();
    if (isPlain(target) && (items.size() == words.size() || words.contains(""))) {
      for (int i = 0; i < words.size(); i++) {
        if (!words.get(i).isEmpty()) {
          edits.add(new Edit(items.get(i).start(), items.get(i).end(), words.get(i)));
        }
      }
    } else if (items.isEmpty()) {
      int at = target.valuesStart();
      String gap = at < text.length() && Character.isLetter(text.charAt(at)) ? " " : "";
      edits.add(new Edit(at, at, " " + layOut(words, at - LineIndex.start(text, at) + 1) + gap));
    } else {
      int end = items.get(items.size() - 1).end();
      int start = target.comments().isEmpty() ? items.get(0).start() : target.valuesStart();
      String gap = target.comments().isEmpty() ? "" : " ";
      edits.add(new Edit(start, end, gap + layOut(words, start - LineIndex.start(text, start))));
      keepComments(target);
    }
  }

  private void remove(Assignment assignment) {
    int start = assignment.start();
    String rest = LineIndex.from(text, assignment.end()).strip();
    if (LineIndex.before(text, start).isBlank() && (rest.isEmpty() || rest.startsWith("!"))) {
      String lines = text.substring(start, assignment.end());
      edits.add(new Edit(start, assignment.end(), "!" + lines.replaceAll("\r\n|\r|\n", "$0!")));
    } else {
      edits.add(new Edit(start, assignment.end(), ""));
      keepComments(assignment);
    }
  }

  /** Comments from among values that are rewritten go on lines before the assignment. */
  private void keepComments(Assignment assignment) {
    StringBuilder lines = new StringBuilder();
    for (String comment : assignment.comments()) {
      lines.append(comment).append(ending).append(indentOf(assignment.start()));
    }
    edits.add(new Edit(assignment.start(), assignment.start(), lines.toString()));
  }

  private void append(String written, List<String> words) {
    List<Assignment> all = group.assignments();
    String indent = all.isEmpty() ? "" : indentOf(all.get(all.size() - 1).start());
    String head = (indent.isEmpty() ? "  " : indent) + written + " = ";
    String line = head + layOut(words, head.length()) + ending;
    boolean alone = LineIndex.before(text, group.end()).isBlank();
    int at = alone ? LineIndex.start(text, group.end()) : group.end();
    edits.add(new Edit(at, at, alone ? line : ending + line));
  }

  private String indentOf(int offset) {
    String before = LineIndex.before(text, offset);
    return before.isBlank() ? before : "";
  }

  private String layOut(List<String> words, int column) {
    StringBuilder out = new StringBuilder();
    int width = column;
    for (int i = 0; i < words.size(); i++) {
      // Compilers disagree about an empty place at the start or end of a line, but not about 1*.
      String word = words.get(i).isEmpty() ? "1*" : words.get(i);
      if (i > 0 && width + word.length() + 2 > WRAP_COLUMN) {
        width = Math.min(column, WRAP_COLUMN / 2);
        out.append(literals.separator()).append(ending).append(" ".repeat(width));
      } else if (i > 0) {
        out.append(literals.separator()).append(' ');
      }
      out.append(word);
      width += word.length() + 2;
    }
    return out.toString();
  }
}
