package dev.sluice.host.format.def;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.format.def.Statement.Kind;
import dev.sluice.host.format.fortran.LineIndex;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sets keys of a run.def so that both readers see the new value.
 *
 * <p>It changes the statement that is read last, in whichever file that is. Other statements of the
 * key are left alone, unless they would still show through; those become comments.
 *
 * @param save takes a file's name and new text, which {@code files} must then return
 */
public record DefPatcher(
    String root, DefFiles files, BiConsumer<String, String> save, DefDialect dialect) {

  /** Returns a key without its {@code __N}. */
  public static String withoutIndex(String key) {
    return key.contains("__") ? key.substring(0, key.indexOf("__")) : key;
  }

  /**
   * Checks a key alone.
   *
   * @throws SluiceError if the reader would not see it
   */
  public static void checkKey(String key) {
    boolean indexed = key.contains("__");
    int most = indexed ? DefValues.MAX_LIST_KEY_BYTES : DefValues.MAX_KEY_BYTES;
    if (!key.matches("[\\w.%()/:+-]+") || (indexed && DefParser.index(key) == 0)) {
      throw refusal(key, "a key is one word, with __ only before an index, as in levels__002");
    } else if (withoutIndex(key).length() > most) {
      throw refusal(key, "the reader does not see a key of more than " + most + " characters");
    } else if (key.contains(DefReader.INCLUDE) && !key.equals(DefReader.INCLUDE)) {
      throw refusal(key, "the reader would take it for " + DefReader.INCLUDE);
    }
  }

  /**
   * Sets each key to a single value or a list. {@code INCLUDEDEF} adds includes.
   *
   * @throws SluiceError if there is no way to write one that the reader reads back
   */
  public void set(Observation values, Consumer<String> warnings) {
    // First, since a new include may hold the lines that take effect.
    if (values.containsKey(DefReader.INCLUDE)) {
      set(DefReader.INCLUDE, values.get(DefReader.INCLUDE), warnings);
    }
    values.without(DefReader.INCLUDE).forEach((key, value) -> set(key, value, warnings));
  }

  private void set(String key, @Nullable Object value, Consumer<String> warnings) {
    checkKey(key);
    DefReader reader = new DefReader(root, files, dialect, warning -> {});
    List<Statement> statements = reader.statements(withoutIndex(key));
    try {
      List<String> words = spell(key, value, statements);
      if (key.equals(DefReader.INCLUDE)) {
        words.stream()
            .filter(name -> !reader.files().contains(name))
            .forEach(name -> append(root, key, List.of(name)));
      } else if (statements.isEmpty()) {
        reader.keys().stream()
            .filter(key::equalsIgnoreCase)
            .findFirst()
            .or(() -> asIndexed(key, reader.keys()))
            .or(() -> Names.misspelt(key, reader.keys()).filter(near -> !isSibling(key, near)))
            .map(near -> "\"" + key + "\" is added as a new key; was \"" + near + "\" meant?")
            .ifPresent(warning -> warnings.accept(root + ": " + warning));
        append(root, key, words);
      } else if (key.contains("__")) {
        setItem(key, words, statements);
      } else {
        setWhole(key, words, statements);
      }
    } catch (IllegalArgumentException e) {
      throw new SluiceError(
          ErrorClass.INPUT_VALIDATION,
          "cannot set \"" + key + "\" to " + Excerpts.of(value) + ": " + e.getMessage());
    }
  }

  /** Returns the file's spelling of an element that is named as in Fortran, such as z(2). */
  private static Optional<String> asIndexed(String key, Collection<String> known) {
    String indexed = key.replaceFirst("\\((\\d+)\\)$", "__$1");
    return Optional.of(indexed).filter(item -> known.contains(withoutIndex(item)));
  }

  /** Keys such as taux and tauy differ in one letter without either being a slip. */
  private static boolean isSibling(String key, String other) {
    return key.length() == other.length() && key.regionMatches(0, other, 0, key.length() - 1);
  }

  private List<String> spell(String key, @Nullable Object value, List<Statement> statements) {
    Object old = null;
    for (Statement statement : statements) {
      if (statement.kind() == Kind.ASSIGNMENT && !statement.words().isEmpty()) {
        String word = statement.words().get(statement.repeats() ? statement.words().size() - 1 : 0);
        old = DefValues.of(word.substring(word.lastIndexOf('*') + 1));
      }
    }
    List<?> items = value instanceof List<?> list ? list : Collections.singletonList(value);
    List<String> words = new ArrayList<>();
    for (Object item : items) {
      words.add(DefValues.spell(item, old, dialect));
    }
    if (words.isEmpty() || words.size() > DefParser.MAX_INDEX) {
      throw new IllegalArgumentException("a list holds from 1 to 99999 values");
    } else if (words.size() > 1 && key.contains("__")) {
      throw new IllegalArgumentException("a key with an index takes one value");
    } else if (words.size() > 1 && key.length() > DefValues.MAX_LIST_KEY_BYTES) {
      throw new IllegalArgumentException(
          "the reader does not see a list whose key has more than 23 characters");
    } else if (words.size() > 1
        && words.stream().anyMatch(w -> w.isEmpty() || w.contains("=") || DefValues.isQuoted(w))) {
      throw new IllegalArgumentException("the items of a list cannot be empty, quoted or hold =");
    }
    return words;
  }

  private void setItem(String key, List<String> words, List<Statement> statements) {
    int index = DefParser.index(key);
    Statement last = statements.get(statements.size() - 1);
    for (Statement statement : statements) {
      if (statement.isSingle()) {
        throw new IllegalArgumentException(
            "the single value at " + statement.place() + " would win; set the whole list");
      }
      int from = Math.max(1, statement.index());
      last = from <= index && index < from + statement.words().size() ? statement : last;
    }
    if (last.index() == index && last.words().size() == 1) {
      replace(last, words, false);
    } else {
      append(last.file(), key, words);
    }
  }

  private void setWhole(String key, List<String> words, List<Statement> statements) {
    Statement target = null;
    for (Statement statement : statements) {
      target = statement.kind() == Kind.ASSIGNMENT && statement.index() == 0 ? statement : target;
    }
    // From the end of each file, so that offsets stay true. A file may be included twice.
    List<Statement> backwards =
        statements.stream()
            .distinct()
            .sorted(Comparator.comparingInt(Statement::start).reversed())
            .toList();
    for (Statement statement : backwards) {
      if (statement.equals(target)) {
        replace(statement, words, backwards.size() == 1);
      } else if (words.size() > 1 || statement.kind() != Kind.ASSIGNMENT || !statement.isSingle()) {
        commentOut(statement);
      }
    }
    if (target == null) {
      append(statements.get(statements.size() - 1).file(), key, words);
    }
  }

  private void replace(Statement statement, List<String> words, boolean alone) {
    String text = text(statement.file());
    String ending = LineIndex.ending(text);
    int firstLineEnd = LineIndex.end(text, statement.start());
    String head = text.substring(statement.start(), statement.valueStart());
    String tail = text.substring(statement.valueEnd(), firstLineEnd);
    StringBuilder above = new StringBuilder();
    // To LMD's reader a comment is more values, which is harmless only after a lone single value.
    boolean harmless =
        alone
            && words.size() == 1
            && !words.get(0).isEmpty()
            && !DefValues.isQuoted(words.get(0))
            && statement.key().length() <= DefValues.MAX_LIST_KEY_BYTES
            && !statement.comment().contains("*");
    if (!statement.comment().isEmpty() && !harmless) {
      above.append(statement.comment().startsWith("#") ? "" : "# ");
      above.append(statement.comment()).append(ending);
      tail = "";
    }
    for (String line : text.substring(firstLineEnd, statement.end()).lines().toList()) {
      if (line.contains("#")) {
        above.append(line.substring(line.indexOf('#'))).append(ending);
      }
    }
    int blanks = tail.length() - (tail.isBlank() ? 0 : statement.comment().length());
    tail = (blanks == 0 && !tail.isEmpty() ? " " : " ".repeat(blanks)) + tail.substring(blanks);
    rewrite(statement, above + layOut(head, words, ending) + tail);
  }

  private void commentOut(Statement statement) {
    String lines = text(statement.file()).substring(statement.start(), statement.end());
    rewrite(statement, "#" + lines.replaceAll("\r\n|\r|\n", "$0#"));
  }

  private void rewrite(Statement statement, String lines) {
    String text = text(statement.file());
    String after = text.substring(statement.end());
    save.accept(statement.file(), text.substring(0, statement.start()) + lines + after);
  }

  private void append(String file, String key, List<String> words) {
    String text = LineIndex.terminated(text(file));
    String ending = LineIndex.ending(text);
    save.accept(file, text + layOut(key + " = ", words, ending) + ending);
  }

  /**
   * A list too long for a line goes on one value to a line, the only way that both readers take.
   */
  private String layOut(String head, List<String> words, String ending) {
    String value = String.join(" ", words);
    if (DefValues.bytes(value) <= dialect.maxValueBytes()
        && DefValues.bytes(head + value) <= dialect.maxLineBytes()) {
      return head + value;
    }
    String tight =
        DefValues.bytes(head + words.get(0)) > dialect.maxLineBytes()
            ? head.replace(" ", "")
            : head;
    if (DefValues.bytes(tight + words.get(0)) > dialect.maxLineBytes()) {
      throw new IllegalArgumentException(
          "the reader keeps only " + dialect.maxLineBytes() + " characters of a line");
    }
    return tight + String.join(ending, words);
  }

  private String text(String file) {
    return files.text(file).orElse("");
  }

  private static SluiceError refusal(String key, String reason) {
    return new SluiceError(ErrorClass.INPUT_VALIDATION, "cannot set \"" + key + "\": " + reason);
  }
}
