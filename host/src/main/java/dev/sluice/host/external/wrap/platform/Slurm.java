package dev.sluice.host.external.wrap.platform;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.host.config.Section;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.wrap.folder.FileNames;
import dev.sluice.host.external.wrap.folder.RunFolder;
import dev.sluice.host.text.Resources;
import dev.sluice.host.text.ShellText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What it takes to run a call as a Slurm job: to find the job again, and to say how it ended. */
final class Slurm {
  private static final String SCRIPT = "slurm-job.sh";
  private static final String STATE = "slurm-state";

  private static final String SENDER = "(srun|slurmstepd\\S*|\\[\\S+] error):";
  private static final String NAME = "job-name";

  /** Options that decide whether and when a job ends, but not what it computes. */
  private static final Set<String> LIMITS =
      Set.of(
          "time",
          "time-min",
          "mem",
          "mem-per-cpu",
          "partition",
          "account",
          "qos",
          "begin",
          "deadline",
          "reservation",
          NAME);

  /** What srun says of a task that failed by itself, before it cancels the others. */
  private static final Pattern TASK_FAILED =
      Pattern.compile("srun: error: .*: (tasks? [-,\\d]+): (?!Terminated)(.+)");

  /** In order of precedence: Slurm also calls a job cancelled when it ends it for a limit. */
  private enum Ending {
    OUT_OF_MEMORY(
        "ran out of memory",
        "[Ee]xceeded (job |step )?memory limit|oom[-_]kill|Out Of Memory",
        "raise --mem in the platform's launcher, and run again with --resume"),
    TIMEOUT(
        "reached its time limit",
        "CANCELLED AT \\S+ DUE TO TIME LIMIT",
        "raise --time in the platform's launcher, and run again with --resume"),
    PREEMPTED("was preempted", "CANCELLED AT \\S+ DUE TO PREEMPTION", ""),
    NODE_FAIL("lost its node", "CANCELLED AT \\S+ DUE TO NODE FAILURE", ""),
    BOOT_FAIL("could not boot its node", "(?!)", ""),
    DEADLINE("missed its deadline", "(?!)", ""),
    CANCELLED("was cancelled", "CANCELLED AT |Job has been cancelled", "");

    private final String words;
    private final Pattern message;
    private final String hint;

    Ending(String words, String message, String hint) {
      this.words = words;
      this.message = Pattern.compile(SENDER + ".*(" + message + ")");
      this.hint = hint;
    }
  }

  private Slurm() {}

  static String withoutLimits(SrunLine line) {
    return line.text(List.of(), LIMITS);
  }

  /** A job is found by its name, so there must be no doubt of which words name it. */
  static void check(SrunLine line, Section platform) {
    if (line.rest().stream().anyMatch(word -> word.startsWith("-J") || word.startsWith("--job-"))) {
      line.doubtfulOption()
          .ifPresent(
              option ->
                  platform.error(
                      "launcher",
                      "cannot tell where srun's options end; write "
                          + option
                          + "=VALUE, or put -- before the program"));
    }
  }

  /** Returns shell text that runs the launcher under a name which no other job has. */
  static String supervised(SrunLine line, Path folder, String plugin) throws IOException {
    Path script = RunFolder.own(folder, SCRIPT);
    Files.writeString(script, Resources.text(Slurm.class, SCRIPT));
    String name =
        FileNames.plain(line.value(NAME).orElse(plugin))
            + "-"
            + UUID.randomUUID().toString().substring(24);
    return ShellText.join(
            List.of("/bin/sh", script.toString(), name, RunFolder.own(folder, STATE).toString()))
        + " "
        + line.text(List.of("--job-name=" + name), Set.of(NAME));
  }

  /** Returns the failure if Slurm ended the job, by the job's state or by what Slurm printed. */
  static Optional<ProcessFailure> ending(RunFolder folder) throws IOException {
    Path stateFile = RunFolder.own(folder.path(), STATE);
    String[] job = (Files.exists(stateFile) ? Files.readString(stateFile) : "").strip().split(" ");
    String state = job.length > 1 ? job[1] : "";
    List<String> said = messages(folder);
    for (Ending ending : Ending.values()) {
      if (state.equals(ending.name()) || said.stream().anyMatch(ending.message.asPredicate())) {
        // When one task fails, Slurm cancels the others. That is the program's failure.
        Optional<ProcessFailure> task = failedTask(said);
        if (ending == Ending.CANCELLED && (state.equals("FAILED") || task.isPresent())) {
          return task;
        }
        String which = state.isEmpty() ? "its job " : "job " + job[0] + " ";
        ProcessFailure failure =
            new ProcessFailure(Reason.JOB_ENDED, "was ended by Slurm: " + which + ending.words)
                .detail("hint", ending.hint);
        // Someone meant it to stop, so a retry must not submit it again.
        return Optional.of(ending == Ending.CANCELLED ? failure.permanent() : failure);
      }
    }
    return Optional.empty();
  }

  /** Returns the lines of stderr that may be Slurm's. */
  private static List<String> messages(RunFolder folder) throws IOException {
    try (Stream<String> lines = Files.lines(folder.stderr().file(), ISO_8859_1)) {
      return lines.filter(Pattern.compile(SENDER).asPredicate()).toList();
    }
  }

  /**
   * Returns the failure of a task before any cancellation. In an allocation a call is a step, which
   * has no state of its own, and srun exits as the tasks that it stopped did, so only order tells.
   */
  private static Optional<ProcessFailure> failedTask(List<String> messages) {
    return messages.stream()
        .takeWhile(
            line ->
                !line.contains("Job step aborted")
                    && !Ending.CANCELLED.message.matcher(line).find())
        .flatMap(line -> TASK_FAILED.matcher(line).results())
        .findFirst()
        .map(
            task ->
                new ProcessFailure(
                    Reason.EXIT_CODE, "failed in " + task.group(1) + ": " + task.group(2)));
  }
}
