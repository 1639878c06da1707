package dev.sluice.host.format.parameters;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Section;
import dev.sluice.host.format.def.DefReader;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** The files that a plugin writes into each run folder. Immutable, and safe to share. */
public final class ParameterFiles {
  /**
   * What was written into one folder.
   *
   * @param names the files, with the includes that were copied or patched
   * @param defKeys the keys that were set in def files
   */
  public record Written(Path folder, List<String> names, List<String> defKeys) {
    /** Call it once the program has ended: tells of each key that {@code used_*.def} lacks. */
    public List<String> warningsAfterRun() {
      return defKeys.isEmpty() ? List.of() : UsedKeys.warnings(folder, defKeys);
    }
  }

  private final List<ParameterFile> files;

  private ParameterFiles(List<ParameterFile> files) {
    this.files = files;
  }

  /**
   * Reads a map from each file's name to its settings, or to a template. Reports all mistakes that
   * can be found without an observation, those in the user's own files too.
   *
   * @param locate finds a user's file from its name in the manifest
   */
  public static ParameterFiles read(Section section, Function<String, Path> locate) {
    List<ParameterFile> files = new ArrayList<>();
    for (String name : section.keys()) {
      if (!Drafts.staysInside(name) || name.contains("{{")) {
        section.error(name, "\"" + name + "\" must be a fixed name inside the run folder");
        continue;
      }
      Section settings =
          section.value(name) instanceof String text
              ? section.withValues(Observation.of(name, Observation.of("template", text)))
              : section;
      files.add(
          new ParameterFile(name.replaceFirst("^(?:\\./)++", ""), settings.section(name), locate));
    }
    return new ParameterFiles(files);
  }

  public List<String> names() {
    return files.stream().map(ParameterFile::name).toList();
  }

  /**
   * Writes every file, or none if a value is wrong. Stage the folder first: a file with no starting
   * text of its own patches the staged file of its name.
   */
  public Written write(Path folder, Map<String, ?> fields, Consumer<String> warnings) {
    return write(folder, fields, Set.of(), warnings);
  }

  /** The {@code carried} files hold a model's state, so they are patched and never laid anew. */
  public Written write(
      Path folder, Map<String, ?> fields, Set<String> carried, Consumer<String> warnings) {
    Set<String> told = new LinkedHashSet<>();
    Drafts drafts = new Drafts(folder, told::add);
    Map<ParameterFile, Observation> intended = new LinkedHashMap<>();
    forEach(file -> file.lay(drafts, fields, carried.contains(file.name()), told::add));
    forEach(
        file -> {
          file.patch(drafts, fields, told::add);
          file.readAsDef(drafts, warning -> {}).ifPresent(def -> intended.put(file, def.values()));
        });
    forEach(file -> file.readAsDef(drafts, told::add).ifPresent(def -> check(def, intended)));
    List<String> names = drafts.commit();
    told.forEach(warnings);
    return new Written(
        folder, names, files.stream().flatMap(file -> file.defKeys().stream()).distinct().toList());
  }

  /** One def file may include another that is also patched; each setting must still take effect. */
  private static void check(DefReader reader, Map<ParameterFile, Observation> intended) {
    Observation seen = reader.values();
    intended.forEach(
        (file, values) -> {
          for (String key :
              reader.files().contains(file.name()) ? file.defKeys() : List.<String>of()) {
            if (!Objects.equals(seen.get(key), values.get(key))) {
              throw new SluiceError(
                  ErrorClass.CONFIG,
                  "\"%s\" is set under %s, but another value wins; set it once, under %s"
                      .formatted(key, file.name(), reader.files().get(0)));
            }
          }
        });
  }

  private void forEach(Consumer<ParameterFile> step) {
    for (ParameterFile file : files) {
      try {
        step.accept(file);
      } catch (SluiceError e) {
        throw file.about(e);
      }
    }
  }
}
