package dev.sluice.host.external.shell;

import dev.sluice.host.external.shell.ShellScript.Stage;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.ShellText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Makes a pipeline fail when any command of it does, in plain POSIX {@code sh}. {@code pipefail}
 * would not serve: dash may lack it, and it fails on {@code head} and on {@code grep}.
 *
 * <p>Each stage runs under a subshell, which holds its pipes open until it has sent the stage's
 * exit code to a judge. So a writer's report comes before its reader's if the reader saw the end of
 * its input, and after it if the writer met a broken pipe. The judge's exit code is the pipeline's.
 */
final class Pipelines {
  /** Exit codes that give an answer, such as "nothing found". */
  private static final Map<Pattern, String> ANSWERS =
      Map.of(
          Pattern.compile("(git )?(\\w*grep|rg|ag|diff|cmp|test|\\[) .*", Pattern.DOTALL), "1",
          Pattern.compile("xargs (\\S+ )*?\\w*grep .*", Pattern.DOTALL), "123");

  /**
   * How programs end on a broken pipe: by SIGPIPE, or with the code that Python, Node, R, awk, sed,
   * curl, Perl, Rust, xargs or PHP gives to a failed write.
   */
  private static final String BROKEN_PIPE = "141 1 2 4 23 32 101 120 123 125 255";

  private static final int MAX_NAME_LENGTH = 60;

  /**
   * A stage keeps {@code $?} for its command. The judge is given the number of the last stage and
   * the count of stages. It blames the rightmost failure, and never spells one as the last stage's
   * answer, which a caller may accept. All is on one line, so that the script keeps its line
   * numbers.
   */
  private static final String FUNCTIONS =
      """
      sluice_stage() { set -- "$?" "$1"; trap "echo $2 \\"\\$?\\" >&%d" EXIT; return "$1"; };
      sluice_judge() ( set +eux; IFS=' '; ended=; silent=$2; blamed=0; status=0; last=0;
      while read -r n code; do
      eval "name=\\$sluice_name_$n answers=\\$sluice_answers_$n";
      case "$ended " in (*" $((n + 1)) "*) answers="$answers %s";; esac;
      ended="$ended $n"; silent=$((silent - 1));
      [ "$n" != "$1" ] || last=$code;
      case " 0 $answers " in (*" $code "*) continue;; esac;
      [ "$n" = "$1" ] || printf 'in a pipeline, %%s exited with code %%s\\n' "$name" "$code" >&2;
      [ "$n" -lt "$blamed" ] || { blamed=$n; status=$code; };
      done;
      [ "$silent" = 0 ] || exit 137;
      [ "$status" != 0 ] || exit "$last";
      eval "[ \\"\\$sluice_answers_$1\\" != $status ]" || exit 2;
      exit "$status" );
      """
          .replace('\n', ' ');

  private record Insertion(int offset, String text) {}

  private Pipelines() {}

  /** Returns the script's text with its pipelines checked. */
  static String checked(ShellScript script) {
    String text = script.text();
    if (script.pipelines().isEmpty()) {
      return text;
    }
    List<Integer> free =
        Stream.of(7, 6, 8, 5, 9, 4, 3)
            .filter(n -> !Pattern.compile("\\b" + n + "[<>]|[<>]& *" + n).matcher(text).find())
            .toList();
    if (free.size() < 2) {
      return text;
    }
    int reports = free.get(0);
    int stdout = free.get(1);
    StringBuilder opening = new StringBuilder(FUNCTIONS.formatted(reports, BROKEN_PIPE));
    List<Insertion> insertions = new ArrayList<>();
    int number = 0;
    for (List<Stage> stages : script.pipelines()) {
      int last = number + stages.size();
      insertions.add(new Insertion(stages.get(0).start(), "{ { "));
      for (Stage stage : stages) {
        number++;
        opening.append("sluice_name_" + number + "=" + ShellText.quote(name(stage, text)));
        opening.append(" sluice_answers_" + number + "=" + answer(stage) + "; ");
        insertions.add(new Insertion(stage.start(), "{ sluice_stage " + number + " && :; ( "));
        String output = number == last ? " >&" + stdout : "";
        insertions.add(
            new Insertion(
                stage.end(), " )" + output + " " + reports + ">&- " + stdout + ">&-; exit; }"));
      }
      String judge = "sluice_judge " + last + " " + stages.size();
      insertions.add(
          new Insertion(
              stages.get(stages.size() - 1).end(),
              "; } " + reports + ">&1 | " + judge + "; } " + stdout + ">&1"));
    }
    insertions.sort(Comparator.comparingInt(Insertion::offset));
    int copied = 0;
    for (Insertion insertion : insertions) {
      opening.append(text, copied, insertion.offset()).append(insertion.text());
      copied = insertion.offset();
    }
    return opening.append(text, copied, text.length()).append('\n').toString();
  }

  private static String name(Stage stage, String text) {
    String line = text.substring(stage.start(), stage.end()).lines().findFirst().orElse("");
    return '"' + Excerpts.shorten(ShellFields.elided(line), MAX_NAME_LENGTH) + '"';
  }

  /** A stage ends with the code of its last command, or of the test in {@code test && echo}. */
  private static String answer(Stage stage) {
    List<String> commands =
        stage.commands().stream()
            .filter(command -> !command.words().isEmpty())
            .map(FileWords::fromProgram)
            .toList();
    for (int i = commands.size() - 1; i >= 0; i--) {
      for (Map.Entry<Pattern, String> answer : ANSWERS.entrySet()) {
        if (answer.getKey().matcher(commands.get(i)).matches()) {
          return answer.getValue();
        }
      }
      if (!commands.get(i).matches("(?s)(echo|printf) .*")) {
        break;
      }
    }
    return "";
  }
}
