package dev.sluice.host.external.wrap.resume;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.sluice.host.config.Variables;
import dev.sluice.host.external.process.ChildProcess;
import dev.sluice.host.step.Folders;
import dev.sluice.host.step.Log;
import dev.sluice.host.text.AtomicFiles;
import dev.sluice.host.text.Excerpts;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.databind.ObjectWriter;
import tools.jackson.databind.json.JsonMapper;

/**
 * The calls that finished, for {@code --resume}: one JSON file each. Every run writes it, since
 * none knows that it will be cut short. A record is written after the files that it names, and
 * holds its own checksum; one that cannot be trusted is ignored, which costs only time.
 * Thread-safe.
 *
 * <p>A record of format 2 is {@code PLACE-KEY.json}, so that the names alone lead from a call that
 * has changed to its last record. One of format 1 is {@code KEY.json}, and has no {@code inputs}.
 */
public final class Journal {
  public static final String FOLDER = "journal";

  private static final long FORMAT = 2;

  /** Digests of which call it is, and of all that is sure to decide its result. */
  record Name(String place, String key) {}

  private record Envelope(long format, String plugin, String sha256, @Nullable JsonText call) {}

  /** A finished call. Format 1 has a digest of the files that the prelude led to. */
  @JsonInclude(JsonInclude.Include.NON_NULL)
  record Entry(
      @Nullable JsonText rows,
      Map<String, StoredFile> files,
      List<String> warnings,
      Fingerprint.@Nullable Inputs inputs,
      @JsonProperty("after-prelude") @Nullable String afterPrelude) {
    CallResult result() {
      return new CallResult(
          Optional.ofNullable(rows)
              .map(json -> (List<?>) Json.read(json.text()))
              .map(list -> list.stream().map(Observation.class::cast).toList()),
          files,
          warnings);
    }
  }

  record DatedEntry(Entry entry, Instant written) {}

  static final class DamagedRecord extends Exception {
    private static final long serialVersionUID = 1;

    DamagedRecord(@Nullable Throwable cause) {
      super(cause);
    }
  }

  /** Made on first use, so that checking a manifest does not pay for it. */
  private static final class Mapper {
    static final JsonMapper JSON =
        JsonMapper.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();
    static final ObjectWriter ENTRY = JSON.writerFor(Entry.class);
    static final ObjectWriter ENVELOPE = JSON.writerFor(Envelope.class);
  }

  private final String plugin;
  private final Folders folders;
  private final Variables variables;
  private final AtomicBoolean prepared = new AtomicBoolean();
  private @Nullable Map<String, List<Path>> byPlace;

  public Journal(String plugin, Folders folders, Variables variables) {
    this.plugin = plugin;
    this.folders = folders;
    this.variables = variables;
  }

  /** Starts to load the library that writes records, which takes longer than many quick calls. */
  public void prepare() {
    if (!prepared.getAndSet(true)) {
      ChildProcess.inBackground(() -> Objects.requireNonNull(Mapper.JSON));
    }
  }

  /** Records a call. A failure to is only a warning, as the result itself is sound. */
  public void add(Fingerprint call, Fingerprint.Inputs inputs, CallResult finished, Log log) {
    JsonText rows = finished.rows().map(all -> new JsonText(Json.toText(all))).orElse(null);
    String results =
        (rows == null ? "" : rows.text())
            + (finished.files().isEmpty()
                ? ""
                : Json.toText(List.copyOf(finished.files().keySet())));
    if (!variables.mask(results).equals(results)) {
      log.warn(
          "plugin \""
              + plugin
              + "\" has a variable's value in its results, so they are not saved for --resume");
      return;
    }
    List<String> warnings = new ArrayList<>(finished.warnings());
    warnings.replaceAll(variables::mask);
    String entry =
        new String(
            Mapper.ENTRY.writeValueAsBytes(
                new Entry(rows, finished.files(), warnings, inputs, null)),
            UTF_8);
    Envelope envelope = new Envelope(FORMAT, plugin, Digests.of(entry), new JsonText(entry));
    try {
      write(file(call.name()), Mapper.ENVELOPE.writeValueAsBytes(envelope));
    } catch (IOException e) {
      log.warn("cannot record finished calls for --resume: " + Excerpts.cause(e));
    }
  }

  /** Only a record that replaces another needs a rename, so that a kill cannot lose both. */
  private void write(Path file, byte[] record) throws IOException {
    try {
      Files.write(file, record, StandardOpenOption.CREATE_NEW);
    } catch (FileAlreadyExistsException | NoSuchFileException notTheUsualCase) {
      AtomicFiles.write(file, out -> out.write(record));
    }
  }

  Optional<DatedEntry> find(Name name) throws DamagedRecord {
    Path file = Files.exists(file(name)) ? file(name) : folder().resolve(name.key() + ".json");
    if (!Files.exists(file)) {
      return Optional.empty();
    }
    Entry entry = read(file);
    if (!entry.files().values().stream().allMatch(kept -> kept.isIntact(folders))) {
      throw new DamagedRecord(null);
    }
    return Optional.of(new DatedEntry(entry, modified(file)));
  }

  /** Returns the inputs of the last call that finished in the same place, under any key. */
  Optional<Fingerprint.Inputs> latestAt(Name name) throws IOException {
    Optional<Path> latest =
        byPlace().getOrDefault(name.place(), List.of()).stream()
            .max(Comparator.comparing(Journal::modified));
    try {
      return latest.isEmpty() ? Optional.empty() : Optional.ofNullable(read(latest.get()).inputs());
    } catch (DamagedRecord nothingToCompareWith) {
      return Optional.empty();
    }
  }

  /** Lists the folder once, since a run needs only the records of those before it. */
  private synchronized Map<String, List<Path>> byPlace() throws IOException {
    if (byPlace == null) {
      try (Stream<Path> files =
          Files.isDirectory(folder()) ? Files.list(folder()) : Stream.empty()) {
        byPlace =
            files.collect(
                Collectors.groupingBy(file -> String.valueOf(file.getFileName()).split("-", 2)[0]));
      }
    }
    return byPlace;
  }

  private static Entry read(Path file) throws DamagedRecord {
    try {
      Envelope envelope = bind(Files.readString(file), Envelope.class);
      JsonText call = envelope == null ? null : envelope.call();
      if (call == null
          || envelope.format() < 1
          || envelope.format() > FORMAT
          || !Digests.of(call.text()).equals(envelope.sha256())) {
        throw new DamagedRecord(null);
      }
      return bind(call.text(), Entry.class);
    } catch (IOException | JacksonException e) {
      throw new DamagedRecord(e);
    }
  }

  private static <T> T bind(String json, Class<T> type) {
    return Mapper.JSON.readerFor(type).withAttribute(JsonText.class, json).readValue(json);
  }

  private static Instant modified(Path file) {
    return Instant.ofEpochMilli(file.toFile().lastModified());
  }

  private Path file(Name name) {
    return folder().resolve(name.place() + "-" + name.key() + ".json");
  }

  private Path folder() {
    return folders.stateFolder().resolve(FOLDER);
  }
}
