package dev.sluice.host.format.rows;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.text.Names;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The table of formats, and the way to every reader and writer of rows. */
public final class RowFormats {
  private static final String GZIP = ".gz";

  /** A format's class is named as text, so that it and its libraries load only when used. */
  private record Entry(String name, String className, List<String> extensions) {
    Entry(String name, String className, String... extensions) {
      this(name, "dev.sluice.host.format." + className, List.of(extensions));
    }
  }

  private static final List<Entry> TABLE =
      List.of(
          new Entry("jsonl", "rows.JsonLinesFormat", "jsonl", "ndjson"),
          new Entry("csv", "rows.CsvFormat", "csv", "tsv"),
          new Entry("json", "rows.JsonFormat", "json"),
          new Entry("yaml", "rows.YamlFormat", "yaml", "yml"),
          new Entry("parquet", "parquet.ParquetFormat", "parquet"),
          new Entry("xlsx", "xlsx.XlsxFormat", "xlsx", "xlsm"));

  private RowFormats() {}

  public static List<String> names() {
    return TABLE.stream().map(Entry::name).toList();
  }

  /** Returns the format that a file's name gives, such as {@code csv} for {@code a.csv.gz}. */
  public static Optional<String> suggestedBy(String fileName) {
    String extension = extension(fileName);
    return TABLE.stream()
        .filter(entry -> entry.extensions().contains(extension))
        .map(Entry::name)
        .findFirst();
  }

  /** Starts to read. The caller closes the reader. */
  public static RowReader reader(String format, RowInput input) {
    return load(format).reader(input);
  }

  /** Starts to write. The caller closes the writer. */
  public static RowWriter writer(String format, RowOutput output) {
    return new RowWriter(load(format).encoder(output), output);
  }

  /** Throws if the format can only be read. {@code name} is the output's, for the message. */
  public static void checkWritable(String format, String name) {
    load(format).encoder(RowOutput.stream(OutputStream.nullOutputStream(), name));
  }

  public static boolean isCompressed(String fileName) {
    return fileName.toLowerCase(Locale.ROOT).endsWith(GZIP);
  }

  /** Returns what follows the last point of a name, in small letters, apart from {@code .gz}. */
  static String extension(String fileName) {
    int end = fileName.length() - (isCompressed(fileName) ? GZIP.length() : 0);
    int point = fileName.lastIndexOf('.', end - 1);
    return point < 0 ? "" : fileName.substring(point + 1, end).toLowerCase(Locale.ROOT);
  }

  private static RowFormat load(String name) {
    for (Entry entry : TABLE) {
      if (entry.name().equalsIgnoreCase(name)) {
        try {
          return Class.forName(entry.className())
              .asSubclass(RowFormat.class)
              .getConstructor()
              .newInstance();
        } catch (ReflectiveOperationException e) {
          throw new LinkageError("cannot load " + entry.className(), e);
        }
      }
    }
    throw new SluiceError(
        ErrorClass.INPUT_VALIDATION,
        "there is no format \"" + name + "\"" + Names.hint(name, names()));
  }
}
