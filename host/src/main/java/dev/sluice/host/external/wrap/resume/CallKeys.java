package dev.sluice.host.external.wrap.resume;

import dev.sluice.host.config.Section;
import dev.sluice.host.config.Variables;
import dev.sluice.host.external.shell.FileWords;
import dev.sluice.host.step.Folders;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Gives the calls of one plugin their fingerprints. Thread-safe.
 *
 * <p>A call's key is a digest of what is certain: its command, the files that this names, and what
 * stands in its folder just before it runs. So the journal needs to know nothing of staging,
 * patches or included files. What scripts lead to is inferred, and so is kept in the record and
 * compared. The key's recipe is a stored format: a change to it orphans every journal.
 */
public final class CallKeys {
  /** The keys that decide what is taken from a call. The others show in its folder or command. */
  private static final List<String> JUDGING_KEYS =
      List.of("per", "format", "output", "exit-codes", "success", "read", "keep", "save");

  private static final Pattern OWN_VARIABLE =
      Pattern.compile("sluice_field_.*|SLUICE_(PLUGIN|NODE|PROTOCOL|FORMAT)");
  private static final long KEY_FORMAT = 1;
  private static final int PLACE_DIGITS = 16;

  /**
   * What one call uses outside its folder.
   *
   * @param named the files that are part of its key, and their {@code digests}
   */
  private record Outside(
      CallFacts call, List<Path> named, List<String> digests, Dependencies found) {
    /** Whether a search for another call is sure to find the same, as an ensemble's mostly is. */
    boolean holdsFor(CallFacts other) {
      if (!found.settled()
          || !call.files().isSameAs(other.files())
          || !call.declared().equals(other.declared())
          || !found.files().keySet().containsAll(named)) {
        return false;
      }
      for (String name : other.staged().keySet()) {
        Path file = other.prelude().folder().resolve(name);
        if (!FileContents.read(file).leadsNowhere(file)) {
          return false;
        }
      }
      return found.areAsFound();
    }
  }

  private final Observation judging;
  private final Digests digests;
  private final FileCache cache;
  private final Folders folders;
  private final Variables variables;
  private final ScriptHelpers helpers = new ScriptHelpers();
  private volatile @Nullable Outside last;

  public CallKeys(Section process, Digests digests, Folders folders, Variables variables) {
    Observation.Builder settings = Observation.builder();
    JUDGING_KEYS.forEach(key -> settings.put(key, process.value(key)));
    this.judging = settings.build();
    this.digests = digests;
    this.cache = new FileCache(digests);
    this.folders = folders;
    this.variables = variables;
  }

  public Fingerprint of(CallFacts call) throws IOException {
    Outside outside = last;
    if (outside == null || !outside.holdsFor(call)) {
      List<Path> files = withHelpers(call.files().found);
      outside = new Outside(call, files, digestsOf(files), search(call, call.files().environment));
      last = outside;
    }
    List<Path> named = outside.named();
    List<String> scripts = outside.digests();
    Observation identity =
        Observation.builder()
            .putAll(call.command())
            .put("judging", judging)
            .put("carry", call.outputs())
            .put("fields", call.fields())
            .put("twin", call.twin())
            .put("folder", call.staged())
            .put("scripts", scripts)
            .put("format", KEY_FORMAT)
            .build();
    Journal.Name name =
        new Journal.Name(
            Digests.of(Json.toText(call.place())).substring(0, PLACE_DIGITS),
            Digests.of(Json.toText(identity)));
    return new Fingerprint(this, call, name, parts(call, named, scripts), named, outside.found());
  }

  /** Returns a checksum of each part of the key, by the words for it in a message. */
  private Map<String, Integer> parts(CallFacts call, List<Path> named, List<String> scripts) {
    Map<String, Integer> parts = new LinkedHashMap<>();
    BiConsumer<String, @Nullable Object> add =
        (label, value) -> {
          if (value != null) {
            // So short that it gives no secret away. A clash only spoils a message.
            parts.put(label, Math.floorMod(value.toString().hashCode(), 65_521));
          }
        };
    call.staged().forEach(add);
    for (int i = 0; i < named.size(); i++) {
      add.accept(label(named.get(i)), scripts.get(i));
    }
    call.fields().forEach((name, value) -> add.accept("the field " + name, value));
    add.accept("the command", call.command().get("command"));
    add.accept("the platform", call.command().get("platform"));
    add.accept("stdin", call.command().get("stdin"));
    if (call.command().get("variables") instanceof Map<?, ?> mentioned) {
      mentioned.forEach(
          (name, value) -> {
            if (!OWN_VARIABLE.matcher(name.toString()).matches()) {
              add.accept("$" + name, value);
            }
          });
    }
    judging.forEach((key, value) -> add.accept("process." + key, value));
    return parts;
  }

  /** Returns what the call may use, if it starts with these variables. */
  Dependencies search(CallFacts call, Map<String, String> environment) {
    Path folder = call.prelude().folder();
    DependencySearch search = new DependencySearch(cache, environment, folder);
    List<FileWords> commands = call.files().commands;
    ShellDependencies shell = new ShellDependencies(search, List.of());
    search.asSetUp(() -> commands.subList(1, commands.size()).forEach(shell::follow));
    shell.follow(commands.get(0));
    call.files().found.forEach(file -> search.add(file.normalize(), Optional.empty()));
    call.staged().keySet().forEach(name -> search.add(folder.resolve(name), Optional.empty()));
    call.declared().ifPresent(search::addDeclared);
    return search.finish();
  }

  List<Path> withHelpers(List<Path> files) throws IOException {
    return helpers.with(files);
  }

  List<String> digestsOf(List<Path> files) throws IOException {
    List<String> all = new ArrayList<>();
    for (Path file : files) {
      all.add(digests.ofProgram(file, FileStamp.of(file)));
    }
    return all;
  }

  FileCache cache() {
    return cache;
  }

  /** Returns a file's name for a record or a message. */
  public String label(Path file) {
    return variables.mask(folders.display(file.normalize()));
  }

  Path fileOf(String label) {
    return folders.directory().resolve(label);
  }
}
