package dev.sluice.host.builtin;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Section;
import dev.sluice.host.plugin.Host;
import dev.sluice.host.table.Dialect;
import dev.sluice.host.table.Table;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.TextFiles;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The file or URL that a CSV builtin reads. */
final class CsvSource {
  private static final String KEY = "filepath";
  private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(60);

  private final String name;
  private final @Nullable URI url;
  private final Duration timeout;
  private final Dialect dialect;
  private final Host host;

  /** Reads the settings, and opens nothing: an earlier step may be what writes the file. */
  CsvSource(Section settings, Dialect dialect, Host host) {
    this.name = settings.requiredText(KEY).strip();
    this.url = url(name, settings);
    this.timeout = settings.duration("timeout").orElse(DEFAULT_TIMEOUT);
    this.dialect = dialect;
    this.host = host;
  }

  /** Returns a builtin's own settings together with those of its source. */
  static List<String> settings(String... own) {
    List<String> settings = new ArrayList<>(List.of(KEY));
    settings.addAll(List.of(own));
    settings.add("timeout");
    settings.addAll(Dialect.SETTINGS);
    return List.copyOf(settings);
  }

  String name() {
    return name;
  }

  void warn(String message) {
    host.log().warn(name + ": " + message);
  }

  /** Returns what {@code reader} makes of the table, made again only if the file has changed. */
  <T> Supplier<T> cached(Function<Table, T> reader) {
    return new Supplier<>() {
      private @Nullable T value;
      private Object readVersion = "";

      @Override
      public synchronized T get() {
        Object version = url != null ? url : version();
        if (value == null || !version.equals(readVersion)) {
          value = reader.apply(table());
          readVersion = version;
        }
        return value;
      }
    };
  }

  private Table table() {
    if (url == null) {
      return Table.read(host.resolve(name), name, dialect, host.log()::warn);
    }
    byte[] bytes = Downloads.of(host).fetch(url, timeout, host.environment());
    String text = TextFiles.decode(bytes, name, dialect.encoding(), host.log()::warn);
    return Table.parse(text, name, dialect, host.log()::warn);
  }

  /** A pipe can be read only once, so it never changes. */
  private Object version() {
    Path file = host.resolve(name);
    try {
      BasicFileAttributes found = Files.readAttributes(file, BasicFileAttributes.class);
      return found.isRegularFile()
          ? Arrays.asList(file, found.fileKey(), found.size(), found.lastModifiedTime())
          : file;
    } catch (IOException e) {
      throw new SluiceError(ErrorClass.READ_FILE, "cannot read " + name + ": " + Excerpts.cause(e));
    }
  }

  private static @Nullable URI url(String name, Section settings) {
    String lower = name.toLowerCase(Locale.ROOT);
    if (lower.startsWith("http://") || lower.startsWith("https://")) {
      try {
        URI url = new URI(name.replace(" ", "%20"));
        if (url.getHost() != null && url.getPort() <= 0xFFFF) {
          return url;
        }
        settings.error(KEY, "\"" + KEY + "\" is a URL with no valid host");
      } catch (URISyntaxException e) {
        settings.error(KEY, "\"" + KEY + "\" is not a valid URL: " + e.getReason());
      }
    } else if (name.contains("://") || name.contains("\0")) {
      settings.expected(KEY, "a path, or a URL that starts with http:// or https://");
    }
    return null;
  }
}
