package dev.sluice.host.external.wrap.resume;

import java.nio.file.Path;
import java.util.Map;
import java.util.Set;

/**
 * What a call may use outside its run folder.
 *
 * @param declared those of the files that {@code depends-on} names, or alone leads to
 * @param passedOver the places on PATH that come before its programs
 * @param stagedCode the files in its run folder that it may run or source
 * @param read the variables that its scripts read
 * @param consulted the variables on which this search rested, those among them
 * @param doubt why there may be a program that is not among these; empty if there is no sign of one
 * @param settled whether it holds for as long as it {@linkplain #areAsFound is as found}
 * @param onlyCompiled whether it runs a compiled program, and no script or interpreter
 * @param followedScript whether a script was read, which may name a file that is not there yet
 */
record Dependencies(
    Map<Path, Used> files,
    Set<Path> declared,
    Set<Path> passedOver,
    Set<Path> stagedCode,
    Set<String> read,
    Set<String> consulted,
    String doubt,
    boolean settled,
    boolean onlyCompiled,
    boolean followedScript) {
  enum Kind {
    /** A program, a script or a module. */
    CODE,
    /** A tool of the system, an interpreter, a shared library or an installed package. */
    INSTALLED,
    /** Any other file that a script names, which may prove to be an output. */
    DATA
  }

  /** A file, and what tells its contents from any others. */
  record Used(Kind kind, String version, FileStamp stamp) {}

  /** Whether each of the files is still as it was found, and no program has come before it. */
  boolean areAsFound() {
    for (Map.Entry<Path, Used> file : files.entrySet()) {
      if (!file.getValue().stamp().holdsFor(file.getKey())) {
        return false;
      }
    }
    return passedOver.stream().noneMatch(PathSearch::isProgram);
  }
}
