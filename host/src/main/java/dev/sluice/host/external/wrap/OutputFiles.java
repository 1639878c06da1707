package dev.sluice.host.external.wrap;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Section;
import dev.sluice.host.config.Variables;
import dev.sluice.host.external.process.ProcessFailure;
import dev.sluice.host.external.wrap.folder.FileNames;
import dev.sluice.host.external.wrap.folder.RunFolder;
import dev.sluice.host.external.wrap.resume.CallResult;
import dev.sluice.host.external.wrap.resume.StoredFile;
import dev.sluice.host.format.template.FieldTemplate;
import dev.sluice.host.step.Call;
import dev.sluice.host.step.Folders;
import dev.sluice.host.step.Log;
import dev.sluice.host.text.AtomicFiles;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * The files that leave a run folder: as a field ({@code keep}), under a name that the user chose
 * ({@code save}), or for the next period ({@code carry}).
 */
final class OutputFiles {
  private record Renamed(FieldTemplate to, FieldTemplate from) {}

  private final Map<String, FieldTemplate> kept = new LinkedHashMap<>();
  private final List<Renamed> saved = new ArrayList<>();
  private final List<Renamed> carried = new ArrayList<>();

  /** The digest of each file that was saved, by run, of which the log is the token. */
  private final Map<Log, Map<Path, String>> savedDigests =
      Collections.synchronizedMap(new WeakHashMap<>());

  private final SavedFolders savedFolders = new SavedFolders();
  private final Set<String> parameterFiles;

  OutputFiles(Section process, Variables variables) {
    parameterFiles = Set.copyOf(process.section("write").keys());
    Section keep = process.section("keep");
    keep.keys().forEach(field -> kept.put(field, oneFile(keep, field)));
    Section save = process.section("save");
    for (String name : save.keys()) {
      String expanded =
          variables.expand(save.withValues(Observation.of(name, name))).requiredText(name);
      saved.add(new Renamed(FieldTemplate.read(expanded, save, name), source(save, name)));
    }
    Section carry = process.section("periods").section("carry");
    for (String name : carry.keys()) {
      carried.add(new Renamed(FileNames.inFolder(name, carry, name), oneFile(carry, name)));
    }
  }

  Set<String> keptFields() {
    return kept.keySet();
  }

  /** Refuses a name that a row spoils, before the program has spent its time. */
  void checkNames(CallInput task) {
    saved.forEach(file -> destination(file, task));
    List<String> unused = sourceNames(task);
  }

  List<String> sourceNames(CallInput task) {
    return sources(task).stream().map(source -> name(source, task)).toList();
  }

  /** Stores every file that is to outlive the folder. */
  Map<String, StoredFile> collect(RunFolder folder, CallInput task, Consumer<String> warnings)
      throws IOException, ProcessFailure {
    for (Renamed file : task.handsOn() ? carried : List.<Renamed>of()) {
      folder.requireWritten(folder.path().resolve(name(file.from(), task)));
    }
    Map<String, StoredFile> stored = new TreeMap<>();
    for (FieldTemplate source : sources(task)) {
      for (String name : written(source, folder, task)) {
        Path file = folder.path().resolve(name);
        // Saving a parameter file puts on record what the program was given.
        boolean record = parameterFiles.contains(name) && !kept.containsValue(source);
        if (!record && folder.isAsGiven(file)) {
          warnings.accept(
              name
                  + " is "
                  + (kept.containsValue(source) ? "kept" : "saved")
                  + " as it was staged; the program did not write it. To fail such a call, list it under \"success: {files: ...}\"");
        }
        stored.put(name, StoredFile.of(file, task.call().folders()));
      }
    }
    return stored;
  }

  /** Writes the saved files. */
  void save(CallResult finished, CallInput task) {
    for (Renamed file : saved) {
      Path destination = destination(file, task);
      if (!FileNames.hasWildcard(file.from())) {
        save(stored(file.from(), finished, task), destination, task.call());
        continue;
      }
      String folder = folderOf(name(file.from(), task));
      Predicate<String> matches =
          FileNames.lastPart(file.from(), file.from().values(task.fields()));
      finished
          .files()
          .forEach(
              (name, stored) -> {
                if (folderOf(name).equals(folder) && matches.test(stored.name())) {
                  save(stored, destination.resolve(stored.name()), task.call());
                  savedFolders.add(destination, stored.name());
                }
              });
    }
  }

  /** Returns a warning if older files stand among those that wildcards have saved. */
  Optional<String> leftovers(Folders folders) {
    return savedFolders.leftovers(folders);
  }

  /** Returns the fields that name the kept files. */
  Observation fields(CallResult finished, CallInput task) {
    Folders folders = task.call().folders();
    Observation.Builder fields = Observation.builder();
    kept.forEach(
        (field, source) ->
            fields.put(field, folders.display(stored(source, finished, task).path(folders))));
    return fields.build();
  }

  /** Returns the files for the next period, by their names there. */
  Map<String, StoredFile> carried(CallResult finished, CallInput task) {
    Map<String, StoredFile> files = new LinkedHashMap<>();
    carried.forEach(file -> files.put(name(file.to(), task), stored(file.from(), finished, task)));
    return files;
  }

  /** Returns the names of the files that a source means. A wildcard passes over staged ones. */
  private static List<String> written(FieldTemplate source, RunFolder folder, CallInput task)
      throws IOException, ProcessFailure {
    String name = name(source, task);
    boolean several = FileNames.hasWildcard(source);
    List<String> names = new ArrayList<>();
    for (Path file : folder.matching(source, task.fields())) {
      if (Files.isRegularFile(file) && !(several && folder.isAsGiven(file))) {
        names.add(several ? folderOf(name) + FileNames.nameOf(file) : name);
      }
    }
    if (names.isEmpty()) {
      throw folder.missing((several ? "wrote no new file like " : "did not write a file ") + name);
    }
    return names;
  }

  private static String folderOf(String name) {
    return name.substring(0, name.lastIndexOf('/') + 1);
  }

  private void save(StoredFile file, Path destination, Call call) {
    Folders folders = call.folders();
    String earlier =
        savedDigests
            .computeIfAbsent(call.log(), run -> new ConcurrentHashMap<>())
            .putIfAbsent(destination, file.digest());
    if (earlier != null && !earlier.equals(file.digest())) {
      throw new SluiceError(
          ErrorClass.WRITE_FILE,
          "two calls save different files as "
              + folders.display(destination)
              + "; put a field in the name that tells the calls apart");
    }
    try {
      AtomicFiles.write(destination, out -> Files.copy(file.path(folders), out));
    } catch (IOException e) {
      throw new SluiceError(
          ErrorClass.WRITE_FILE,
          "cannot save " + folders.display(destination) + ": " + Excerpts.cause(e),
          e);
    }
  }

  private List<FieldTemplate> sources(CallInput task) {
    List<FieldTemplate> sources = new ArrayList<>(kept.values());
    saved.forEach(file -> sources.add(file.from()));
    if (task.handsOn()) {
      carried.forEach(file -> sources.add(file.from()));
    }
    return sources;
  }

  private Path destination(Renamed file, CallInput task) {
    return task.call().folders().directory().resolve(name(file.to(), task)).normalize();
  }

  private static StoredFile stored(FieldTemplate source, CallResult finished, CallInput task) {
    return Objects.requireNonNull(finished.files().get(name(source, task)));
  }

  private static String name(FieldTemplate name, CallInput task) {
    return name.fill(FileNames.values(name, task.fields(), Set.of()));
  }

  private static FieldTemplate source(Section owner, String key) {
    String name = owner.requiredText(key);
    FieldTemplate source = FileNames.inFolder(name.isEmpty() ? "none" : name, owner, key);
    FileNames.checkWildcard(source, owner, key);
    return source;
  }

  private static FieldTemplate oneFile(Section owner, String key) {
    FieldTemplate source = source(owner, key);
    if (FileNames.hasWildcard(source)) {
      owner.error(key, "\"" + key + "\" must name one file, without a wildcard");
    }
    return source;
  }
}
