package dev.sluice.host.external.warm;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.host.external.process.Launch;
import dev.sluice.host.external.process.Spawner;
import dev.sluice.host.external.shell.ShellWords;
import dev.sluice.host.external.shell.ShellWords.Word;
import dev.sluice.host.text.ShellText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A command that does nothing but run a Python script, as two pieces of shell text.
 *
 * @param interpreter any assignments, then Python and its options
 * @param script a file, or {@code -m} or {@code -c} with its value; then the arguments
 */
record PythonCommand(String interpreter, String script) {
  private static final Pattern PYTHON = Pattern.compile("([^=]*/)?python(3[.\\d]*)?");
  private static final Pattern ASSIGNMENT = Pattern.compile("(?s)[A-Za-z_]\\w*=[^$~]*");
  private static final Pattern OPTION = Pattern.compile("-[bBdEiIOPqRsSu]+|-[WX].+");

  /** What the shell may expand to something else in the next call. */
  private static final Pattern CHANGING = Pattern.compile("[`*?\\[]|\\$[($!]|SLUICE_NODE|RANDOM");

  private static final int MAX_SHEBANG_BYTES = 256;

  static PythonCommand of(Launch launch) throws ColdException {
    List<String> arguments = launch.arguments();
    boolean isText =
        arguments.size() == 3 && arguments.subList(0, 2).equals(List.of(Spawner.SHELL, "-c"));
    String text = isText ? arguments.get(2).strip() : ShellText.join(arguments);
    List<Word> words = ShellWords.split(text);
    for (Word word : words) {
      if (word.operator()) {
        throw new ColdException("its command is more than one program with its arguments");
      } else if (!word.literal()
          && CHANGING.matcher(text.substring(word.start(), word.end())).find()) {
        throw new ColdException("its arguments may differ from call to call");
      }
    }
    int at = 0;
    while (isText
        && at < words.size()
        && ASSIGNMENT
            .matcher(text.substring(words.get(at).start(), words.get(at).end()))
            .matches()) {
      at++;
    }
    String program = at < words.size() ? words.get(at).text() : "";
    if (PYTHON.matcher(program).matches()) {
      List<String> rest =
          words.stream().skip(at + 1).map(word -> word.literal() ? word.text() : "-?").toList();
      int script = at + 1 + countOptions(rest);
      if (script >= words.size() || !isScript(words.get(script), text)) {
        throw new ColdException("its command gives Python an unknown option, or no script");
      }
      return cut(text, words.get(script).start(), "");
    }
    List<String> shebang =
        program.contains("/") && words.get(at).literal()
            ? shebang(launch.directory(), program)
            : List.of();
    if (shebang.isEmpty()
        || !PYTHON.matcher(shebang.get(0)).matches()
        || countOptions(shebang.subList(1, shebang.size())) != shebang.size() - 1) {
      throw new ColdException("its command is not a Python script");
    }
    return cut(text, words.get(at).start(), ShellText.join(shebang));
  }

  /** Returns the arguments that run {@code first} in the script's place, with the script after. */
  List<String> through(Path first) {
    return List.of(
        Spawner.SHELL,
        "-c",
        "exec env " + interpreter + " " + ShellText.quote(first.toString()) + " " + script);
  }

  private static PythonCommand cut(String text, int at, String interpreter) {
    return new PythonCommand(text.substring(0, at) + interpreter, text.substring(at));
  }

  private static int countOptions(List<String> words) {
    int count = 0;
    while (count < words.size()) {
      String word = words.get(count);
      if (word.equals("-W") || word.equals("-X")) {
        count += 2;
      } else if (OPTION.matcher(word).matches()) {
        count++;
      } else {
        break;
      }
    }
    return count;
  }

  /** A variable could hold an option, unless a file's ending follows it. */
  private static boolean isScript(Word word, String text) {
    return word.literal()
        ? !word.text().startsWith("-") || word.text().equals("-m") || word.text().equals("-c")
        : text.substring(word.start(), word.end()).matches(".*\\.py\"?");
  }

  /** Returns the interpreter and options that an executable file's first line names. */
  private static List<String> shebang(Path directory, String program) {
    String line;
    try (InputStream in = Files.newInputStream(directory.resolve(program))) {
      line = new String(in.readNBytes(MAX_SHEBANG_BYTES), UTF_8).split("\n", -1)[0];
    } catch (IOException leftToTheCall) {
      return List.of();
    }
    if (!line.startsWith("#!")
        || line.contains("\r")
        || !Files.isExecutable(directory.resolve(program))) {
      return List.of();
    }
    // The system gives the rest of the line as one argument, which only env -S splits.
    List<String> words = List.of(line.substring(2).strip().split("[ \t]+", 2));
    if (!words.get(0).endsWith("/env") || words.size() == 1) {
      return words;
    }
    String rest = words.get(1);
    return rest.matches("-S [\\w ./-]+")
        ? List.of(rest.substring(2).strip().split(" +"))
        : List.of(rest);
  }
}
