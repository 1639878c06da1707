package dev.sluice.host.external.wrap;

import dev.sluice.ErrorClass;
import dev.sluice.ProcessExecutionError.Reason;
import dev.sluice.RunOptions;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Section;
import dev.sluice.host.external.process.Exchange;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.program.Program;
import dev.sluice.host.external.program.Replay;
import dev.sluice.host.external.shell.SourceFolders;
import dev.sluice.host.external.wrap.folder.RunFolder;
import dev.sluice.host.external.wrap.folder.RunFolders;
import dev.sluice.host.external.wrap.platform.Platform;
import dev.sluice.host.external.wrap.platform.Platforms;
import dev.sluice.host.external.wrap.resume.Build;
import dev.sluice.host.external.wrap.resume.CallFacts;
import dev.sluice.host.external.wrap.resume.CallKeys;
import dev.sluice.host.external.wrap.resume.CallResult;
import dev.sluice.host.external.wrap.resume.Decision;
import dev.sluice.host.external.wrap.resume.Digests;
import dev.sluice.host.external.wrap.resume.Fingerprint;
import dev.sluice.host.external.wrap.resume.Journal;
import dev.sluice.host.format.parameters.ParameterFiles;
import dev.sluice.host.step.Call;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.host.step.Preview.Fate;
import dev.sluice.host.step.Preview.PlannedCall;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One call of a wrapped program: fills a fresh folder, runs the program in it unless the journal
 * has the call, judges the outcome, and removes the folder or keeps it. Thread-safe.
 */
final class CallRunner implements AutoCloseable {
  /** A run gives this many reasons for running calls again. A dry run gives them all. */
  private static final int REASONS_SHOWN = 10;

  /** A folder that is ready for its program. */
  private record Prepared(
      CommandTemplate.Filled filled, ParameterFiles.Written written, Fingerprint fingerprint) {}

  private final Program program;
  private final boolean resume;
  private final Digests digests = new Digests();
  private final CommandTemplate command;
  private final InputFiles inputs;
  private final SuccessChecks success;
  private final CallOutput results;
  private final OutputFiles outputs;
  private final RunFolders folders;
  private final FolderRemover remover = new FolderRemover();
  private final DeclaredFiles declared;
  private final CallKeys keys;
  private final Journal journal;
  private final Build build = new Build();
  private final Set<String> reasons = ConcurrentHashMap.newKeySet();
  private final FailureHints advice;
  private final CallProcesses processes;
  private final boolean keepFolder;
  private final AtomicInteger reused = new AtomicInteger();

  CallRunner(
      Program program,
      PluginDefinition definition,
      Platforms platforms,
      OutputFiles outputs,
      RunOptions options) {
    Section process = definition.process();
    Set<String> trusted = Set.copyOf(WrapSettings.oneOrMore(process, "paths"));
    this.program = program;
    resume = options.resume();
    this.outputs = outputs;
    SourceFolders sources = platforms.sourcesOf(program.folders());
    Platform platform = platforms.chosenBy(process);
    command = new CommandTemplate(program, definition, platform, trusted, sources);
    inputs = new InputFiles(process, trusted, sources, program.variables());
    success = new SuccessChecks(process.section("success"));
    results = new CallOutput(process, program.settings());
    folders = new RunFolders(program.name(), program.folders().stateFolder(), platform.scratch());
    keepFolder = process.flag("keep-folder", false) || options.keepFolders();
    declared = new DeclaredFiles(process, trusted, sources, program.variables());
    keys = new CallKeys(process, digests, program.folders(), program.variables());
    journal = new Journal(program.name(), program.folders(), program.variables());
    advice = new FailureHints(platform, sources);
    processes = new CallProcesses(program, platform);
  }

  /** Blocks until the call has finished, or its last retry has failed. */
  CallResult run(CallInput task) {
    journal.prepare();
    outputs.checkNames(task);
    results.checkNames(task);
    Attempt[] last = new Attempt[1];
    try {
      return program.withRetries(
          () -> {
            last[0] = new Attempt(task);
            return last[0].run();
          });
    } catch (ProcessFailure failure) {
      throw failure.toError(program.name(), last[0].shown, last[0].replay, program.variables());
    }
  }

  /**
   * Says what would become of a call, and returns its result if that is on record. Starts nothing.
   *
   * @param awaited what its row or its files still wait for
   */
  Optional<CallResult> preview(
      CallInput task, String name, Optional<String> awaited, Consumer<PlannedCall> planned) {
    String shown;
    try {
      shown = command.shown(task);
    } catch (SluiceError e) {
      planned.accept(unknown(name, awaited.orElseThrow(() -> e)));
      return Optional.empty();
    }
    if (!resume || awaited.isPresent()) {
      String remark = awaited.map(what -> "waits for " + what).orElse("");
      planned.accept(new PlannedCall(name, shown, resume ? Fate.UNDECIDED : Fate.RUNS, remark));
      return Optional.empty();
    }
    Decision decision;
    try {
      decision = new Attempt(task).decideOnly();
    } catch (ProcessFailure failure) {
      throw failure.toError(program.name(), shown, "", program.variables());
    }
    planned.accept(
        new PlannedCall(
            name,
            shown,
            decision instanceof Decision.Reuse ? Fate.REUSED : Fate.RUNS,
            decision.remark()));
    return decision instanceof Decision.Reuse reuse
        ? Optional.of(reuse.result())
        : Optional.empty();
  }

  /** Returns a call whose fields are not known yet. */
  PlannedCall unknown(String name, String awaited) {
    return new PlannedCall(
        name,
        program.command().text(),
        resume ? Fate.UNDECIDED : Fate.RUNS,
        "waits for " + awaited);
  }

  @Override
  public void close() {
    processes.close();
    remover.await();
    folders.close();
    outputs.leftovers(program.folders()).ifPresent(program::warn);
    int count = reused.getAndSet(0);
    if (count > 0) {
      program
          .log()
          .info(
              "plugin \"" + program.name() + "\" reused " + Excerpts.count(count, "finished call"));
    }
  }

  private final class Attempt {
    private final CallInput task;
    private final Call call;
    private final List<Path> ownFiles = new ArrayList<>();
    private String shown = "";
    private boolean preludeRan;
    private String replay = "";
    private CommandTemplate.@Nullable Filled started;

    Attempt(CallInput task) {
      this.task = task;
      this.call = task.call();
    }

    CallResult run() throws ProcessFailure {
      Optional<CallResult> finished = inNewFolder(resume);
      return finished.isPresent() ? finished.get() : inNewFolder(false).orElseThrow();
    }

    Decision decideOnly() throws ProcessFailure {
      RunFolder folder = newFolder();
      try {
        Prepared ready = prepare(folder);
        Decision.Prelude prelude =
            ready.filled().prelude().isEmpty()
                ? Decision.Prelude.NONE
                : Decision.Prelude.NOT_ALLOWED;
        Decision decision = Decision.on(ready.fingerprint(), journal, () -> prelude);
        if (decision instanceof Decision.Reuse reuse) {
          reuse.caveats().forEach(this::warn);
        }
        return decision;
      } catch (IOException e) {
        throw cannot("read the journal", e);
      } finally {
        folders.remove(folder, call);
      }
    }

    private RunFolder newFolder() throws ProcessFailure {
      try {
        return folders.newFolder(call);
      } catch (IOException e) {
        throw cannot("make its run folder", e)
            .detail("hint", "run from a folder that you can write to");
      }
    }

    /** Returns nothing if a prelude has used the folder up in finding that a record is stale. */
    private Optional<CallResult> inNewFolder(boolean resume) throws ProcessFailure {
      RunFolder folder = newFolder();
      boolean keep = keepFolder;
      try {
        Optional<CallResult> finished = prepareAndRun(folder, resume);
        finished.ifPresent(result -> result.warnings().forEach(this::warn));
        keep &= started != null;
        if (keep) {
          call.log()
              .info(
                  "plugin \""
                      + program.name()
                      + "\" ran in "
                      + call.folders().display(folder.path()));
        }
        return finished;
      } catch (ProcessFailure failure) {
        keep = true;
        throw failure.detail("folder", call.folders().display(folder.path()));
      } finally {
        if (keep) {
          leave(folder);
        } else {
          remover.submit(() -> folders.remove(folder, call));
        }
      }
    }

    private Prepared prepare(RunFolder folder) throws ProcessFailure {
      try {
        ParameterFiles.Written written = inputs.into(folder, task, this::warn);
        written.names().forEach(name -> ownFiles.add(folder.path().resolve(name)));
        CommandTemplate.Filled filled = command.fill(task, folder);
        shown = filled.shown();
        Observation place =
            Observation.of("plugin", program.name())
                .with("node", task.node())
                .with("rows", task.rows())
                .with("twin", task.twin())
                .with("period", task.fields().get("period-index"));
        CallFacts facts =
            new CallFacts(
                place,
                filled.identity(),
                task.fields(),
                task.twin(),
                outputs.sourceNames(task),
                folder.seal(digests),
                filled.files(),
                declared.of(task.fields()),
                filled.effect());
        return new Prepared(filled, written, keys.of(facts));
      } catch (IOException e) {
        throw cannot("fill its run folder", e).permanent();
      } catch (ProcessFailure failure) {
        throw failure.permanent();
      }
    }

    private Optional<CallResult> prepareAndRun(RunFolder folder, boolean resume)
        throws ProcessFailure {
      Prepared ready = prepare(folder);
      Fingerprint fingerprint = ready.fingerprint();
      Map<String, Path> origins = folder.origins();
      ready.written().names().forEach(origins::remove);
      requireSameBuild(fingerprint.staged(origins, true));
      warnOfChangedData(fingerprint.staged(origins, false));
      requireSameBuild(fingerprint.code());
      try {
        Decision decision =
            resume
                ? Decision.on(fingerprint, journal, () -> runPrelude(ready.filled(), folder))
                : new Decision.Run();
        if (decision instanceof Decision.Reuse reuse) {
          requireSameBuild(fingerprint.code());
          reused.incrementAndGet();
          reuse.caveats().forEach(this::warn);
          return Optional.of(reuse.result());
        } else if (decision instanceof Decision.RunAgain again
            && reasons.size() < REASONS_SHOWN
            && reasons.add(again.why())) {
          warn("a finished call runs again: " + again.why());
        }
        if (resume && preludeRan) {
          return Optional.empty();
        }
        started = ready.filled();
        task.chain().noteRun();
        Exchange.Finished<Long> process = processes.run(ready.filled(), fingerprint, folder, call);
        CallResult finished = judge(process, folder, ready.written());
        Jobs.checkCancelled();
        Fingerprint.Inputs used = fingerprint.afterCall();
        requireSameBuild(fingerprint.code());
        // What was left running was cut short, and may have been the model itself.
        if (process.leftRunning() == 0) {
          journal.add(fingerprint, used, finished, call.log());
        }
        return Optional.of(finished);
      } catch (IOException e) {
        throw cannot("use the files of its run", e);
      } catch (ProcessFailure failure) {
        throw advice.addTo(
            failure.detail("stdout", FailedCall.stdoutTail(folder, program.variables())),
            folder.path());
      }
    }

    /** Periods must not mix two builds. Calls that stand alone may, with a warning. */
    private void requireSameBuild(Map<Path, String> code) {
      if (task.handsOn() || Boolean.TRUE.equals(task.fields().get("period-is-restart"))) {
        Optional<Path> changed = task.chain().build().add(code);
        if (changed.isPresent()) {
          throw new SluiceError(
              ErrorClass.INPUT_VALIDATION,
              keys.label(changed.get())
                  + " changed while the periods ran, which would mix two builds",
              Map.of(
                  "hint", "run again with --resume; the periods then start over with one build"));
        }
      }
      build
          .add(code)
          .ifPresent(
              file ->
                  warn(
                      keys.label(file)
                          + " changed during the run, so its calls did not all use one build"));
    }

    /** Only within a series, since the steps of a loop hand each other files. */
    private void warnOfChangedData(Map<Path, String> staged) {
      Optional<Path> changed = call.series().state(Build.class, Build::new).add(staged);
      if (changed.isPresent()) {
        warn(
            keys.label(changed.get())
                + " changed during the run, so its calls did not all get the same");
      }
    }

    private Decision.Prelude runPrelude(CommandTemplate.Filled filled, RunFolder folder) {
      if (filled.prelude().isEmpty()) {
        return Decision.Prelude.NONE;
      }
      preludeRan = true;
      return processes.runPrelude(filled, folder, call)
          ? Decision.Prelude.RAN
          : Decision.Prelude.FAILED;
    }

    private CallResult judge(
        Exchange.Finished<Long> finished, RunFolder folder, ParameterFiles.Written written)
        throws IOException, ProcessFailure {
      try {
        folder.requireLinksIntact();
        List<String> warnings = new ArrayList<>();
        success.check(folder, task.fields(), warnings::add);
        warnings.addAll(written.warningsAfterRun());
        Optional<List<Observation>> rows = results.read(folder, task, warnings::add);
        return new CallResult(rows, outputs.collect(folder, task, warnings::add), warnings);
      } catch (ProcessFailure failure) {
        throw failure.ended(OptionalInt.of(finished.exitCode()), finished.stderr());
      }
    }

    private void leave(RunFolder folder) {
      folders.keep();
      try {
        if (started != null) {
          started.effect().forget();
          FailedCall.mask(List.of(folder.stdout().file()), program.variables());
          folder.keepStreams();
          FailedCall.writeReplay(folder, started, program.variables());
          replay =
              "sh "
                  + Replay.quote(
                      call.folders().display(FailedCall.replay(folder)), program.variables());
        }
        ownFiles.add(RunFolder.own(folder.path(), "stdin"));
        FailedCall.mask(ownFiles, program.variables());
      } catch (IOException e) {
        call.log()
            .warn(
                "cannot tidy " + call.folders().display(folder.path()) + ": " + Excerpts.cause(e));
      }
    }

    private void warn(String text) {
      call.log().warn("plugin \"" + program.name() + "\": " + text);
    }

    private ProcessFailure cannot(String what, IOException e) {
      String file =
          e instanceof FileSystemException named && named.getFile() != null
              ? named.getFile() + ": "
              : "";
      return new ProcessFailure(
          Reason.START_FAILED, "could not " + what + ": " + file + Excerpts.cause(e));
    }
  }
}
