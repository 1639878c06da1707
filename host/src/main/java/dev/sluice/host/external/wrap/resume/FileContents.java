package dev.sluice.host.external.wrap.resume;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.host.external.shell.FileWords;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A file, read as far as it takes to tell what else it leads to. Thread-safe. */
final class FileContents {
  private static final int HEAD_BYTES = 512;
  private static final int MAX_TEXT_BYTES = 1 << 20;

  /** ELF, and Mach-O for one architecture or several. */
  private static final List<String> COMPILED =
      List.of("\177ELF", "\317\372\355\376", "\312\376\272\276");

  private final boolean compiled;
  private final String text;
  private final SharedLibraries libraries;
  private @Nullable FileWords words;
  private @Nullable SourceStatements statements;

  private FileContents(boolean compiled, String text, SharedLibraries libraries) {
    this.compiled = compiled;
    this.text = text;
    this.libraries = libraries;
  }

  static FileContents read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] head = in.readNBytes(HEAD_BYTES);
      String start = new String(head, ISO_8859_1);
      if (COMPILED.stream().anyMatch(start::startsWith)) {
        return new FileContents(true, "", SharedLibraries.of(file));
      } else if (start.indexOf('\0') < 0) {
        ByteArrayOutputStream all = new ByteArrayOutputStream(head.length);
        all.write(head);
        if (head.length == HEAD_BYTES) {
          all.write(in.readNBytes(MAX_TEXT_BYTES));
        }
        return of(all.toString(UTF_8));
      }
    } catch (IOException unreadable) {
      // A program can be fit to run and not to read.
    }
    return of("");
  }

  static FileContents of(String text) {
    return new FileContents(false, text, SharedLibraries.NONE);
  }

  boolean isCompiled() {
    return compiled;
  }

  /** Returns its start, or nothing if it is not text. */
  String text() {
    return text;
  }

  SharedLibraries libraries() {
    return libraries;
  }

  /** Returns the program that its {@code #!} line names, or the empty string. */
  String interpreter() {
    return !text.startsWith("#!")
        ? ""
        : Stream.of(text.lines().findFirst().orElseThrow().substring(2).strip().split("\\s+"))
            .filter(word -> !word.matches("(.*/)?env|-.*|\\w+=.*"))
            .findFirst()
            .orElse("");
  }

  /** Returns its language, by its {@code #!} line or else by its name. */
  Optional<Language> language(Path file) {
    return text.startsWith("#!")
        ? Optional.of(Language.runBy(interpreter()).orElse(Language.OTHER))
        : Language.ofName(file);
  }

  /** Whether it is data that names no other file by a full path. */
  boolean leadsNowhere(Path file) {
    return !compiled && text.indexOf('/') < 0 && language(file).isEmpty();
  }

  synchronized FileWords asShell() {
    if (words == null) {
      words = FileWords.of(text);
    }
    return words;
  }

  synchronized SourceStatements asSource() {
    if (statements == null) {
      statements = SourceStatements.of(text);
    }
    return statements;
  }
}
