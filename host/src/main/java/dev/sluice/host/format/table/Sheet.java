package dev.sluice.host.format.table;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** The file being read: what the user said of it, and how to speak to them about it. */
record Sheet(String name, Dialect dialect, Consumer<String> warnings) {
  /** Gives each warning once, though the file is read several times. */
  static Sheet of(String name, Dialect dialect, Consumer<String> warnings) {
    Set<String> given = ConcurrentHashMap.newKeySet();
    return new Sheet(
        name,
        dialect,
        warning -> {
          if (given.add(warning)) {
            warnings.accept(warning);
          }
        });
  }

  SluiceError error(long line, String problem) {
    return new SluiceError(ErrorClass.CSV_PARSE, name + ":" + line + ": " + problem);
  }

  SluiceError error(long line, String problem, Throwable cause) {
    return new SluiceError(ErrorClass.CSV_PARSE, name + ":" + line + ": " + problem, cause);
  }

  void warn(long line, String problem) {
    warnings.accept(name + ":" + line + ": " + problem);
  }
}
