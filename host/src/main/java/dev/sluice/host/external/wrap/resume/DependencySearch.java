package dev.sluice.host.external.wrap.resume;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One search for the files outside its run folder that a call may use. It may find too many, which
 * costs only a call that need not have run. For one thread.
 *
 * <p>All the scripts of a call share one set of variables and folders here, as if each exported all
 * of its own.
 */
final class DependencySearch {
  private static final int MAX_FILES = 10_000;
  private static final int MAX_DEPTH = 100;
  private static final int MAX_VALUES = 16;
  private static final Pattern DEVICES = Pattern.compile("(?s)/+(dev|proc|sys)(/.*)?");
  private static final Pattern SYSTEM =
      Pattern.compile("(?s)(/usr)?/(s?bin|lib(64|exec)?|share|etc)(/.*)?");
  private static final Pattern PROGRAM_NAME = Pattern.compile("[A-Za-z][\\w.+-]*");
  private static final Pattern FULL_PATH = Pattern.compile("(?<![\\w./:~<-])/[\\p{L}\\d_./+@-]++");

  /** Up to a quote or the end of the line, as a program that reads a name from a file takes it. */
  private static final Pattern FULL_PATH_WITH_BLANKS =
      Pattern.compile("(?<![\\w./:~<-])/[\\p{L}\\d_.][^\"'*?\\r\\n]{0,1000}+");

  /** The run folder, and those that a script has changed to. */
  final Set<Path> workFolders = new LinkedHashSet<>();

  /** Folders that a script has added to its language's search path. */
  final Set<Path> moduleFolders = new LinkedHashSet<>();

  private final FileCache cache;
  private final PathSearch programs;
  private final Set<Path> stagedCode = new HashSet<>();
  private final Map<String, String> environment;
  private final Path runFolder;
  private final Map<Path, Dependencies.Used> found = new LinkedHashMap<>();
  private final Set<String> followed = new HashSet<>();
  private final Set<Path> declared = new HashSet<>();
  private final Set<Path> ignored = new HashSet<>();
  private final Map<String, Set<String>> assigned = new HashMap<>();
  private final Set<String> consulted = new HashSet<>();
  private final Set<String> read = new HashSet<>();
  private final Set<Path> pythonFolders = new LinkedHashSet<>();
  private final Set<String> libraryFolders = new LinkedHashSet<>();
  private String doubt = "";
  private boolean settled = true;
  private boolean runsCompiled;
  private boolean runsScript;
  private boolean followedScript;
  private boolean inInterpreter;
  private int trusted;
  private int depth;

  DependencySearch(FileCache cache, Map<String, String> environment, Path runFolder) {
    this.cache = cache;
    programs = new PathSearch(cache);
    this.environment = environment;
    this.runFolder = runFolder;
    workFolders.add(runFolder);
  }

  Dependencies finish() {
    ignored.removeAll(declared);
    found.keySet().removeAll(ignored);
    found.values().forEach(used -> settled &= used.stamp().isSettled());
    return new Dependencies(
        found,
        declared,
        programs.passedOver,
        stagedCode,
        read,
        consulted,
        doubt,
        settled && !followedScript,
        runsCompiled && !runsScript,
        followedScript);
  }

  /**
   * Follows what sets a program up, such as a prelude or a version manager's shim. Such text is
   * full of commands and variables that decide no result, so only the files that it names count.
   */
  void asSetUp(Runnable following) {
    trusted++;
    following.run();
    trusted--;
  }

  void doubt(String why) {
    doubt = doubt.isEmpty() && trusted == 0 ? why : doubt;
  }

  /** Returns the values that a variable may have, and notes that a script's result rests on it. */
  Set<String> read(String name) {
    if (trusted == 0) {
      read.add(name);
    }
    return values(name);
  }

  Set<String> values(String name) {
    consulted.add(name);
    Set<String> values = new LinkedHashSet<>(assigned.getOrDefault(name, Set.of()));
    Optional.ofNullable(environment.get(name)).ifPresent(values::add);
    return values;
  }

  void assign(String name, Set<String> values) {
    Set<String> all = assigned.computeIfAbsent(name, unused -> new LinkedHashSet<>());
    if (name.endsWith("PATH") || name.endsWith("LIB")) {
      // Entry by entry, or each PATH=new:$PATH would double the values. One that is only copied
      // keeps its place in the inherited list.
      List<String> inherited = List.of(environment.getOrDefault(name, "").split(":"));
      values.stream()
          .flatMap(value -> Stream.of(value.split(":")))
          .filter(
              entry ->
                  !inherited.contains(entry)
                      || values.stream()
                          .anyMatch(value -> value.equals(entry) || value.startsWith(entry + ":")))
          .forEach(all::add);
    } else {
      values.stream().limit(Math.max(0, MAX_VALUES - all.size())).forEach(all::add);
    }
  }

  /** Returns the folders in a variable such as PATH, less those relative to the run folder. */
  Set<Path> folders(String variable) {
    Set<Path> folders = new LinkedHashSet<>();
    for (String list : variable.isEmpty() ? Set.<String>of() : values(variable)) {
      Stream.of(list.split(":")).forEach(entry -> path(entry).ifPresent(folders::add));
    }
    return folders;
  }

  Optional<Path> folder(String name) {
    settled = false;
    return path(name).filter(Files::isDirectory);
  }

  /** Returns the files that a full path names, wildcards and all. */
  List<Path> files(String pattern) {
    Optional<Path> path = path(pattern);
    List<Path> files =
        path.map(cache::matching).orElse(List.of()).stream().filter(Files::isRegularFile).toList();
    // A file that is not there has no stamp to show that it has come.
    settled &= path.isEmpty() || (files.equals(List.of(path.get())) && !isInRunFolder(path.get()));
    return files;
  }

  /** Leaves out a file that the call is seen to write, unless it has run it by then. */
  void ignore(String name) {
    path(name).filter(file -> !found.containsKey(file) || !isCode(file)).ifPresent(ignored::add);
  }

  boolean isCode(Path file) {
    return cache.isCode(file);
  }

  /** Adds the program that a word names, if it does: it may be for {@code xargs} or a launcher. */
  void addIfOnPath(String word) {
    for (String list : PROGRAM_NAME.matcher(word).matches() ? values("PATH") : Set.<String>of()) {
      programs
          .findIfListed(word, list)
          .filter(file -> !SYSTEM.matcher(file.toString()).matches())
          .ifPresent(file -> asSetUp(() -> add(file, Optional.empty())));
    }
  }

  /** Adds a program from PATH, and any of that name in a folder that a script has put there. */
  boolean addFromPath(String name, Optional<Language> language) {
    boolean any = false;
    for (String list : values("PATH")) {
      // A sourced file need not be executable.
      Optional<Path> file =
          language.isEmpty()
              ? programs.find(name, list)
              : Stream.of(list.split(":"))
                  .flatMap(folder -> files(folder + "/" + name).stream())
                  .findFirst();
      file.ifPresent(program -> asSetUp(() -> add(program.normalize(), language)));
      any |= file.isPresent();
    }
    return any;
  }

  void addFullPathsIn(String text) {
    if (text.indexOf('/') >= 0) {
      Stream.of(FULL_PATH, FULL_PATH_WITH_BLANKS)
          .flatMap(pattern -> pattern.matcher(text).results())
          .map(match -> match.group().strip())
          .distinct()
          .limit(1000)
          .forEach(name -> files(name).forEach(file -> add(file, Optional.empty())));
    }
  }

  /** Adds what stands for an installed package: its list of files, or else its first module. */
  void addPythonPackage(String name) {
    for (Path folder : pythonFolders) {
      for (String file : List.of("-*.dist-info/RECORD", "/__init__.py", ".py")) {
        files(folder + "/" + name + file).forEach(path -> note(path, Dependencies.Kind.INSTALLED));
      }
    }
  }

  /** Must come last. */
  void addDeclared(List<Path> files) {
    Set<Path> inferred = Set.copyOf(found.keySet());
    asSetUp(() -> files.forEach(file -> add(file, Optional.empty())));
    found.keySet().stream().filter(file -> !inferred.contains(file)).forEach(declared::add);
    declared.addAll(files);
  }

  /** Adds a file, and if it is code follows it. The language is that of what runs or imports it. */
  void add(Path file, Optional<Language> language) {
    addScript(file, language, List.of());
  }

  /** Likewise, for a script that is sourced by one with those paths. */
  void addScript(Path file, Optional<Language> runAs, List<String> callerPaths) {
    if (!followed.add(file + " " + runAs.isPresent())) {
      return;
    }
    FileContents contents = isInRunFolder(file) ? FileContents.read(file) : cache.contents(file);
    Optional<Language> language = runAs.or(() -> contents.language(file));
    boolean system = SYSTEM.matcher(file.toString()).matches();
    if (!contents.isCompiled() && language.isEmpty() && !system) {
      note(file, Dependencies.Kind.DATA);
      if (isInRunFolder(file)) {
        settled &= contents.leadsNowhere(file);
        addFullPathsIn(contents.text());
      }
      return;
    }
    if (isInRunFolder(file)) {
      settled = false;
      stagedCode.add(file.normalize());
    }
    Optional<Language> interprets = Language.runBy(file.toString());
    runsCompiled |= contents.isCompiled();
    runsScript |= !contents.isCompiled() || interprets.isPresent();
    boolean wasInInterpreter = inInterpreter;
    inInterpreter |= interprets.isPresent();
    note(file, system ? Dependencies.Kind.INSTALLED : Dependencies.Kind.CODE);
    if (interprets.equals(Optional.of(Language.PYTHON))) {
      PythonInstall install = cache.python(file, environment.getOrDefault("HOME", ""));
      pythonFolders.addAll(install.packageFolders());
      moduleFolders.addAll(install.editableFolders());
    }
    if (interprets.isPresent() && file.resolveSibling(".").normalize().endsWith("shims")) {
      // Where pyenv and its kin keep the version that their shims start.
      files(file.resolveSibling("../version").toString())
          .forEach(chosen -> add(chosen, Optional.empty()));
    }
    if (++depth > MAX_DEPTH || found.size() > MAX_FILES) {
      doubt =
          "it may use more than "
              + MAX_FILES
              + " files, or scripts more than "
              + MAX_DEPTH
              + " deep";
    } else if (contents.isCompiled()) {
      followProgram(file, contents);
    } else if (language.isPresent() && !system) {
      followScript(file, contents, language.get(), callerPaths);
    }
    inInterpreter = wasInInterpreter;
    depth--;
  }

  private void followScript(
      Path file, FileContents contents, Language language, List<String> callerPaths) {
    followedScript = true;
    String interpreter = contents.interpreter();
    if (interpreter.startsWith("/")) {
      files(interpreter).forEach(program -> asSetUp(() -> add(program, Optional.empty())));
    } else if (!interpreter.isEmpty()) {
      addFromPath(interpreter, Optional.empty());
    }
    Set<Path> places = new LinkedHashSet<>(List.of(file, cache.realPath(file)));
    if (language == Language.SHELL) {
      List<String> own =
          Stream.concat(places.stream().map(Path::toString), callerPaths.stream()).toList();
      new ShellDependencies(this, own).follow(contents.asShell());
    } else {
      for (Path place : places) {
        // A module deep in a package imports from the folder of the script that started it all.
        if (!Files.exists(place.resolveSibling("__init__.py"))) {
          Optional.ofNullable(place.getParent()).ifPresent(moduleFolders::add);
        }
        new SourceDependencies(this, language, Optional.ofNullable(place.getParent()))
            .follow(contents.asSource());
      }
    }
  }

  /** Only the libraries outside the system's folders, which is where a model's own are. */
  private void followProgram(Path file, FileContents contents) {
    for (String folder : contents.libraries().folders()) {
      String origin = String.valueOf(cache.realPath(file).getParent());
      libraryFolders.add(folder.replace("${ORIGIN}", origin).replace("$ORIGIN", origin));
    }
    folders("LD_LIBRARY_PATH").forEach(folder -> libraryFolders.add(folder.toString()));
    for (String name : contents.libraries().needed()) {
      for (String folder : name.contains("/") ? List.of("") : List.copyOf(libraryFolders)) {
        for (Path library : files(folder + "/" + name)) {
          note(library, Dependencies.Kind.INSTALLED);
          add(library, Optional.empty());
        }
      }
    }
  }

  private void note(Path file, Dependencies.Kind kind) {
    Dependencies.Used known = found.get(file);
    if (!isInRunFolder(file) && (known == null || known.kind() == Dependencies.Kind.DATA)) {
      cache
          .used(file, inInterpreter ? Dependencies.Kind.INSTALLED : kind)
          .ifPresent(used -> found.put(file, used));
    }
  }

  private boolean isInRunFolder(Path file) {
    if (file.startsWith(runFolder)) {
      return true;
    } else if (!file.toString()
        .contains(
            runFolder.getParent() == null
                ? "/"
                : "/" + runFolder.getParent().getFileName() + "/")) {
      return false;
    }
    return file.startsWith(cache.realPath(runFolder));
  }

  /** Returns nothing for text that is no full path, or that names a device. */
  private Optional<Path> path(String name) {
    try {
      if (!name.startsWith("/") || DEVICES.matcher(name).matches()) {
        return Optional.empty();
      }
      Path path = Path.of(name);
      settled &= !name.contains("..");
      // Past a link, .. leads elsewhere than its spelling says.
      return Optional.of(
          name.contains("..")
                  && Files.exists(path)
                  && !(Files.exists(path.normalize()) && Files.isSameFile(path, path.normalize()))
              ? cache.realPath(path)
              : path.normalize());
    } catch (InvalidPathException | IOException notAPath) {
      return Optional.empty();
    }
  }
}
