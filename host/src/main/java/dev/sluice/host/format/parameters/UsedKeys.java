package dev.sluice.host.format.parameters;

import dev.sluice.SluiceError;
import dev.sluice.host.format.def.DefPatcher;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Names;
import dev.sluice.host.text.TextFiles;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Compares the keys that were set with those that the model says it looked up. */
final class UsedKeys {
  private UsedKeys() {}

  /** A program that writes no {@code used_*.def} gets no warnings. */
  static List<String> warnings(Path folder, List<String> keys) {
    Set<String> used = new TreeSet<>();
    Set<String> names = new TreeSet<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "used_*.def")) {
      for (Path file : files) {
        String name = file.getFileName().toString();
        names.add(name);
        TextFiles.read(file, name, warning -> {})
            .lines()
            .map(String::strip)
            .filter(line -> !line.startsWith("#") && line.contains("="))
            .forEach(line -> used.add(DefPatcher.withoutIndex(line.split("=", 2)[0].strip())));
      }
    } catch (IOException e) {
      return List.of("cannot look for used_*.def: " + Excerpts.cause(e));
    } catch (SluiceError e) {
      return List.of("cannot tell which keys the model used: " + e.summary());
    }
    List<String> warnings = new ArrayList<>();
    for (String key : keys) {
      if (!names.isEmpty() && !used.contains(key)) {
        String hint =
            Names.misspelt(key, used).map(n -> "; did you mean \"" + n + "\"?").orElse("");
        warnings.add(
            "\"%s\" was set, but the model did not use it: it is not in %s%s"
                .formatted(key, String.join(" or ", names), hint));
      }
    }
    return warnings;
  }
}
