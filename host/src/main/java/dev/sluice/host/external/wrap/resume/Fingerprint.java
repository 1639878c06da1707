package dev.sluice.host.external.wrap.resume;

import dev.sluice.host.external.wrap.resume.Dependencies.Kind;
import dev.sluice.host.external.wrap.resume.Dependencies.Used;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** All that one call depends on: compares it with a record, or gives it to one. For one thread. */
public final class Fingerprint {
  /** Variables that differ from one login or job to the next, or that act only through files. */
  private static final Pattern INCIDENTAL =
      Pattern.compile(
          "(OLD)?PWD|_|SHLVL|PPID|RANDOM|SECONDS|LINENO|IFS|PS\\d|OPTIND|TE?MP(DIR)?|HOSTNAME|TERM"
              + "|DISPLAY|(PYTHON|LD_LIBRARY_|MAN)?PATH|(SSH|SLURM|PBS|XDG|SLUICE|sluice|BASH)_.*");

  /** The version of a program that changed under its call. It matches no other. */
  private static final String UNSURE = "changed while it ran";

  /**
   * What a record holds of its call's inputs.
   *
   * @param parts a checksum of each part of its key, to say which has changed
   * @param uses the version of each file and {@code $variable} that its scripts may use
   * @param written files that its scripts name, and that changed while it ran
   * @param prelude whether the platform's prelude had a say in {@code uses}
   * @param startedMillis since 1970
   */
  public record Inputs(
      Map<String, Integer> parts,
      Map<String, String> uses,
      List<String> written,
      boolean prelude,
      long startedMillis) {}

  private final CallKeys keys;
  private final CallFacts call;
  private final Journal.Name name;
  private final Map<String, Integer> parts;
  private final Set<Path> inKey = new HashSet<>();
  private final long startedMillis = System.currentTimeMillis();
  private Map<String, String> environment;
  private Dependencies found;

  Fingerprint(
      CallKeys keys,
      CallFacts call,
      Journal.Name name,
      Map<String, Integer> parts,
      List<Path> named,
      Dependencies found) {
    this.keys = keys;
    this.call = call;
    this.name = name;
    this.parts = parts;
    named.forEach(file -> inKey.add(file.normalize()));
    environment = call.files().environment;
    this.found = found;
  }

  Journal.Name name() {
    return name;
  }

  /** Whether it runs a compiled program, and no script or interpreter. */
  public boolean runsOnlyCompiledPrograms() {
    return found.onlyCompiled();
  }

  /** Returns why no record of it can be trusted, or the empty string. */
  String doubt() {
    return call.declared().isPresent() ? "" : found.doubt();
  }

  /** Returns the version of each program, script and module; one that is not there has "". */
  public Map<Path, String> code() {
    Map<Path, String> code = new HashMap<>();
    found.passedOver().forEach(place -> code.put(place, ""));
    found
        .files()
        .forEach(
            (file, used) -> {
              if (used.kind() != Kind.DATA || found.declared().contains(file)) {
                code.put(file, used.version());
              }
            });
    return code;
  }

  /** Likewise for the code, or else the data, in its folder, by where each file came from. */
  public Map<Path, String> staged(Map<String, Path> origins, boolean code) {
    Map<Path, String> versions = new HashMap<>();
    origins.forEach(
        (staged, origin) -> {
          String digest = call.staged().get(staged);
          Path file = call.prelude().folder().resolve(staged);
          if (digest != null && found.stagedCode().contains(file) == code) {
            versions.put(origin.normalize(), digest);
          }
        });
    return versions;
  }

  /** Searches again with the variables that the prelude has reported. */
  void afterPrelude() throws IOException {
    environment = call.prelude().environment();
    found = keys.search(call, environment);
  }

  /** Looks again once the call has ended, and returns what its record is to hold. */
  public Inputs afterCall() throws IOException {
    Dependencies before = found;
    Optional<FileStamp> reported = call.prelude().reported();
    if (reported.isPresent() || before.followedScript() || !before.areAsFound()) {
      afterPrelude();
    }
    Map<String, String> uses = uses();
    Set<Path> all = new HashSet<>(found.files().keySet());
    before.files().keySet().stream()
        .filter(file -> reported.isEmpty() || !Files.exists(file))
        .forEach(all::add);
    List<String> written = new ArrayList<>();
    for (Path file : all) {
      Used was = before.files().get(file);
      Used now = found.files().get(file);
      // A file that only the prelude leads to could not be seen before the call.
      boolean same =
          now != null
              && (was != null
                  ? was.version().equals(now.version())
                  : reported.filter(stamp -> !now.stamp().isAfter(stamp)).isPresent());
      if (!same
          && Objects.requireNonNull(now == null ? was : now).kind() == Kind.DATA
          && !before.declared().contains(file)) {
        uses.remove(keys.label(file));
        written.add(keys.label(file));
      } else if (!same) {
        uses.put(keys.label(file), UNSURE);
      }
    }
    boolean prelude =
        reported.isPresent()
            && found.consulted().stream()
                .anyMatch(
                    variable ->
                        !variable.equals("PWD")
                            && !Objects.equals(
                                environment.get(variable), call.files().environment.get(variable)));
    return new Inputs(parts, uses, written, prelude, startedMillis);
  }

  /** Returns the parts of the key that differ from those of an earlier record. */
  List<String> partsChangedSince(Inputs earlier) {
    return differences(parts, earlier.parts());
  }

  /** Returns the files and variables that differ from those of a record with the same key. */
  List<String> usesChangedSince(Inputs earlier) {
    List<String> changed = differences(uses(), earlier.uses());
    Set<String> outputs = new HashSet<>(earlier.written());
    found.declared().forEach(file -> outputs.remove(keys.label(file)));
    changed.removeAll(outputs);
    found
        .files()
        .forEach(
            (file, used) -> {
              // So that naming a file does not throw away the calls that it has not changed since.
              if (found.declared().contains(file)
                  && used.stamp().isBefore(Instant.ofEpochMilli(earlier.startedMillis()))
                  && !earlier.uses().containsKey(keys.label(file))) {
                changed.remove(keys.label(file));
              }
            });
    return changed;
  }

  /** Returns those of a record's files that have changed, without asking what would be used now. */
  List<String> filesChangedSince(Inputs earlier) {
    List<String> changed = new ArrayList<>();
    earlier
        .uses()
        .forEach(
            (label, version) -> {
              try {
                if (!label.contains("$")
                    && Stream.of(Kind.CODE, Kind.DATA)
                        .flatMap(kind -> keys.cache().used(keys.fileOf(label), kind).stream())
                        .noneMatch(used -> used.version().equals(version))) {
                  changed.add(label);
                }
              } catch (InvalidPathException notInThisLocale) {
                changed.add(label);
              }
            });
    return changed;
  }

  /**
   * Returns the files that a record of format 1 says nothing of. Tools, libraries and declared
   * files are let pass if they are older than the record.
   */
  List<String> unrecorded(String afterPrelude, Instant recorded) throws IOException {
    Set<Path> known = new HashSet<>(inKey);
    if (!afterPrelude.isEmpty() && call.prelude().reported().isPresent()) {
      List<Path> files = keys.withHelpers(call.prelude().namedFiles());
      if (!Digests.of(keys.digestsOf(files).toString()).equals(afterPrelude)) {
        return List.of("program the prelude leads to");
      }
      files.forEach(file -> known.add(file.normalize()));
    }
    return found.files().entrySet().stream()
        .filter(file -> !known.contains(file.getKey()))
        .filter(
            file ->
                (file.getValue().kind() != Kind.INSTALLED
                        && !found.declared().contains(file.getKey()))
                    || !file.getValue().stamp().isBefore(recorded))
        .map(file -> keys.label(file.getKey()))
        .toList();
  }

  /** Returns the variables that only its scripts read, of which format 1 has no record. */
  List<String> scriptVariables() {
    return uses().keySet().stream()
        .filter(
            label -> label.startsWith("$") && !label.startsWith("${") && !parts.containsKey(label))
        .toList();
  }

  /** Returns the folders that its command names, less those that {@code depends-on} covers. */
  List<String> unjudgedFolders() {
    return call.files().folders.stream()
        .filter(
            folder ->
                call.declared().orElse(List.of()).stream()
                    .noneMatch(file -> file.startsWith(folder)))
        .map(keys::label)
        .toList();
  }

  private Map<String, String> uses() {
    Map<String, String> uses = new TreeMap<>();
    found.files().forEach((file, used) -> uses.put(keys.label(file), used.version()));
    for (String variable : found.read()) {
      String value = environment.get(variable);
      if (value != null && !INCIDENTAL.matcher(variable).matches()) {
        uses.put(
            "$" + variable,
            Digests.of(name.key() + call.prelude().withoutFolder(value, keys.cache())));
      }
    }
    return uses;
  }

  private static <T> List<String> differences(Map<String, T> now, Map<String, T> earlier) {
    Set<String> labels = new LinkedHashSet<>(now.keySet());
    labels.addAll(earlier.keySet());
    labels.removeIf(label -> Objects.equals(now.get(label), earlier.get(label)));
    return new ArrayList<>(labels);
  }
}
