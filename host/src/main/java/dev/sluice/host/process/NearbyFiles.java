package dev.sluice.host.process;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Points a command at files that are beside the manifest and not in the folder where it runs.
 *
 * <p>A word is taken for a file's name only if it looks like one (it has a dot or a slash), or
 * stands where one is due. So {@code make test} keeps its meaning beside a folder named test.
 */
final class NearbyFiles {
  private static final Set<String> BEFORE_A_PATH = Set.of("<", "cd", "-f", "-cp", "-jar", "-C");
  private static final Set<String> KEYWORDS =
      Set.of("exec", "if", "then", "else", "while", "until", "do", "!", "{");

  private final Path directory;
  private final Path manifestFolder;

  NearbyFiles(Path directory, Path manifestFolder) {
    this.directory = directory;
    this.manifestFolder = manifestFolder;
  }

  List<String> inArguments(List<String> arguments) {
    List<String> found = new ArrayList<>();
    for (String argument : arguments) {
      int position = found.size();
      found.add(locate(argument, position, position == 0 ? "" : arguments.get(position - 1)));
    }
    return found;
  }

  String inScript(String script) {
    StringBuilder rewritten = new StringBuilder();
    int copied = 0;
    int position = 0;
    String previous = "";
    for (ShellWords.Word word : ShellWords.split(script)) {
      boolean redirected = previous.startsWith("<") || previous.startsWith(">");
      if (word.literal() && (!redirected || previous.equals("<"))) {
        String located = locate(word.text(), redirected ? 2 : position, previous);
        if (!located.equals(word.text())) {
          rewritten.append(script, copied, word.start()).append(ShellWords.quote(located));
          copied = word.end();
        }
      }
      // After a cd the folder is not known, and after << the words are data.
      if ((previous.equals("cd") && position == 1) || word.text().equals("<<")) {
        break;
      }
      if (word.operator()) {
        position = word.text().startsWith("<") || word.text().startsWith(">") ? position : 0;
      } else if (!redirected && (position > 0 || !isPrefix(word.text()))) {
        position++;
      }
      previous = word.text();
    }
    return rewritten.append(script, copied, script.length()).toString();
  }

  /** Whether a word at the start of a command is not yet the program. */
  static boolean isPrefix(String word) {
    int equals = word.indexOf('=');
    return KEYWORDS.contains(word) || (equals > 0 && ShellWords.isName(word.substring(0, equals)));
  }

  private String locate(String word, int position, String previous) {
    if (word.startsWith("-") || isPrefix(word)) {
      int value = word.indexOf('=') + 1;
      return value == 0 ? word : word.substring(0, value) + locate(word.substring(value), 2, "");
    }
    if (word.matches("[./]*") || (position == 0 && !word.contains("/"))) {
      return word;
    }
    try {
      Path beside = manifestFolder.resolve(word);
      boolean meantAsPath =
          word.contains("/")
              || word.contains(".")
              || BEFORE_A_PATH.contains(previous)
              || (position == 1 && Files.isRegularFile(beside));
      return meantAsPath && !Files.exists(directory.resolve(word)) && Files.exists(beside)
          ? beside.toString()
          : word;
    } catch (InvalidPathException notAPath) {
      return word;
    }
  }
}
