package dev.sluice.host.format.namelist;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.format.fortran.LineIndex;
import dev.sluice.host.format.namelist.Designator.Subscript;
import dev.sluice.host.format.namelist.Group.Assignment;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.Observation;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns a manifest's settings into assignments, and finds the group that each belongs in. */
final class NamelistPatcher {
  private static final Pattern GROUP = Pattern.compile("([A-Za-z]\\w*)(?:\\(([1-9]\\d{0,5})\\))?");

  private final Namelist file;
  private final List<String> originalGroups;
  private String text;

  NamelistPatcher(Namelist file, String text) {
    this.file = file;
    this.text = text;
    this.originalGroups = groups().stream().map(Group::name).distinct().toList();
  }

  String apply(Observation settings) {
    for (String key : settings.names()) {
      try {
        applyOne(key, settings.get(key));
      } catch (IllegalArgumentException e) {
        throw cannotSet(key, e);
      }
    }
    return text;
  }

  private void applyOne(String key, @Nullable Object value) {
    int dot = key.indexOf('.');
    if (dot > 0) {
      set(group(key.substring(0, dot)), key.substring(dot + 1), value);
    } else if (value instanceof Observation variables && !Literals.isComplex(value)) {
      int group = group(key);
      variables.forEach((variable, item) -> set(group, variable, item));
    } else if (value instanceof List<?> list
        && !list.isEmpty()
        && list.stream().allMatch(item -> item instanceof Map && !Literals.isComplex(item))) {
      for (int i = 0; i < list.size(); i++) {
        applyOne(key + "(" + (i + 1) + ")", list.get(i));
      }
    } else {
      set(groupThatSets(key), key, value);
    }
  }

  /** Returns the position of {@code name} or {@code name(2)} in the file, adding it if need be. */
  private int group(String written) {
    Matcher parts = GROUP.matcher(written);
    if (!parts.matches() || parts.group(1).equalsIgnoreCase("end")) {
      throw new IllegalArgumentException("\"" + written + "\" is not the name of a group");
    }
    String wanted = parts.group(1).toLowerCase(Locale.ROOT);
    List<Group> all = groups();
    List<Group> named = all.stream().filter(group -> group.name().equals(wanted)).toList();
    int number = parts.group(2) == null ? 1 : Integer.parseInt(parts.group(2));
    if ((parts.group(2) == null && named.size() > 1) || number > named.size() + 1) {
      throw new IllegalArgumentException(
          "the file has %s of &%s; say which, as in %s(1)".formatted(named.size(), wanted, wanted));
    } else if (number <= named.size()) {
      return all.indexOf(named.get(number - 1));
    }
    if (!originalGroups.isEmpty() && !originalGroups.contains(wanted)) {
      // A program passes over a group that it does not know, without a word.
      String hint = Names.hint(wanted, originalGroups);
      file.warnings().accept(file.name() + ": &" + wanted + " is added as a new group" + hint);
    }
    String ending = LineIndex.ending(text);
    text = LineIndex.terminated(text) + "&" + parts.group(1) + ending + "/" + ending;
    return all.size();
  }

  private int groupThatSets(String variable) {
    String root = designator(variable).root();
    List<Group> all = groups();
    List<Group> holders = all.stream().filter(group -> roots(group).contains(root)).toList();
    if (holders.size() != 1) {
      List<String> known = all.stream().flatMap(group -> roots(group).stream()).toList();
      throw new IllegalArgumentException(
          (holders.isEmpty() ? "no group sets it" : "several groups set it")
              + "; put it under its group's name"
              + Names.misspelt(root, holders.isEmpty() ? known : List.of())
                  .map(near -> ", or did you mean \"" + near + "\"?")
                  .orElse(""));
    }
    return all.indexOf(holders.get(0));
  }

  private void set(int group, String variable, @Nullable Object value) {
    if (value instanceof Observation components && !Literals.isComplex(value)) {
      for (String part : components.names()) {
        String step = part.matches("-?\\d+") ? "(" + part + ")" : "%" + part;
        set(group, variable + step, components.get(part));
      }
    } else if (value instanceof List<?> list
        && (list.stream().anyMatch(NamelistPatcher::isNested)
            || followsElements(group, variable, list))) {
      setElements(group, variable, list);
    } else {
      List<?> values = value instanceof List<?> list ? list : Collections.singletonList(value);
      try {
        GroupEditor editor = new GroupEditor(text, groups().get(group), file.decimalComma());
        text = editor.set(designator(variable), variable, values);
      } catch (IllegalArgumentException e) {
        throw cannotSet(variable, e);
      }
    }
  }

  /**
   * Whether the file gives an array element by element, and a list can be laid over those lines.
   */
  private boolean followsElements(int group, String variable, List<?> list) {
    Designator array = designator(variable);
    List<Assignment> given =
        groups().get(group).assignments().stream()
            .filter(a -> a.designator().whole().equals(array))
            .toList();
    for (Assignment assignment : given) {
      List<Subscript> at = assignment.designator().last().subscripts();
      boolean element = at.size() == 1 && !at.get(0).isRange() && assignment.elements().size() == 1;
      if (!element || at.get(0).first() < 1 || at.get(0).first() > list.size()) {
        return false;
      }
    }
    return !given.isEmpty() && list.stream().anyMatch(Objects::nonNull);
  }

  private void setElements(int group, String array, List<?> values) {
    for (int i = 0; i < values.size(); i++) {
      if (values.get(i) != null) {
        setElement(group, array, i + 1, values.get(i));
      }
    }
  }

  /** An inner list is a row of a matrix, unless it is the components of a derived type. */
  private void setElement(int group, String array, int index, @Nullable Object value) {
    String open = array.endsWith(")") ? array.substring(0, array.length() - 1) + "," : array + "(";
    String element = open + index + ")";
    Designator designator = designator(element);
    boolean known =
        groups().get(group).assignments().stream().anyMatch(a -> a.designator().equals(designator));
    if (value instanceof List<?> row && !known && !Literals.isMixed(row)) {
      setElements(group, element, row);
    } else {
      set(group, element, value);
    }
  }

  private static boolean isNested(@Nullable Object item) {
    return item instanceof List || (item instanceof Map && !Literals.isComplex(item));
  }

  private static List<String> roots(Group group) {
    return group.assignments().stream().map(assignment -> assignment.designator().root()).toList();
  }

  private static Designator designator(String written) {
    Designator designator =
        written.matches("[\\w%(),:+-]+|[\\w%]+\\([-+\\d,: ]+\\)")
            ? Designator.parse(written)
            : null;
    if (designator == null) {
      throw new IllegalArgumentException("write a variable as in dt, levels(2) or grid%width");
    }
    return designator;
  }

  private List<Group> groups() {
    Namelist quiet = new Namelist(file.name(), file.decimalComma(), warning -> {});
    return new NamelistParser(quiet, text).groups();
  }

  private static SluiceError cannotSet(String key, IllegalArgumentException e) {
    return new SluiceError(
        ErrorClass.INPUT_VALIDATION, "cannot set \"" + key + "\": " + e.getMessage());
  }
}
