package dev.sluice.host.external.program;

import dev.sluice.host.config.Variables;
import dev.sluice.host.external.process.Exchange;
import dev.sluice.host.external.process.SavedFiles;
import dev.sluice.host.external.process.Spawner;
import dev.sluice.host.external.shell.Command;
import dev.sluice.host.step.Folders;
import dev.sluice.host.text.ShellText;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.wire.Messages;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Writes the shell files that run a call again. Secrets are saved as references to the user's
 * variables.
 */
public final class Replay {
  private static final String HEADER = "# Sluice saved call, format 1\n";
  private static final String CONFIGURE_FIRST = "(printf '%s\\n' \"$configure_line\"; cat)";
  private static final int MAX_NAME_LENGTH = 80;

  private Replay() {}

  /** Returns a script that runs {@code arguments} in the folder above its own. */
  public static String script(
      List<String> arguments, Map<String, String> exported, String stdin, Variables variables) {
    return "#!/bin/sh\n"
        + setup("\"$(dirname \"$0\")/..\" || exit", exported, variables)
        + ("exec " + quote(arguments, variables) + " <" + stdin + "\n");
  }

  /** Saves a call's stdin, and a file that sets its folder and variables. */
  static Optional<SavedFiles> save(
      Program program, String node, String extension, Exchange.Feeder input) {
    Variables variables = program.variables();
    String folder = quote(program.settings().directory().toString(), variables);
    String setup = setup(folder, program.variables(node), variables);
    String command = shellText(program.located(), variables);
    if (command.contains("\n")) {
      // An error indents further lines, which would change a script or a here-document.
      setup += "sluice_call() { " + command + "; }\n";
      command = "sluice_call";
    }
    if (program.settings().protocol() == ProcessSettings.Protocol.WORKER) {
      setup += configureVariable(program.name());
      command = CONFIGURE_FIRST + " | (" + (command.startsWith("(") ? " " : "") + command + ")";
    }
    return store(program.folders(), program.name(), command, setup, extension, input);
  }

  /** Writes a call's two files under a free name. Returns nothing if no folder can be written. */
  public static Optional<SavedFiles> store(
      Folders folders,
      String plugin,
      String command,
      String setup,
      String extension,
      Exchange.Feeder input) {
    if (!folders.savesFailedCalls()) {
      return Optional.empty();
    }
    try {
      Path stem;
      try {
        stem = claimName(Files.createDirectories(folders.stateFolder().resolve("failed")), plugin);
      } catch (IOException readOnly) {
        stem = claimName(Files.createTempDirectory("sluice-failed-"), plugin);
      }
      SavedFiles files =
          new SavedFiles(plugin, command, Path.of(stem + ".env"), Path.of(stem + "." + extension));
      Files.writeString(files.setup(), setup);
      Files.deleteIfExists(files.input());
      try (OutputStream out = Files.newOutputStream(createPrivate(files.input()))) {
        input.feed(out);
      }
      return Optional.of(files);
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /** Returns what to type to replay a saved call. */
  public static String commandLine(SavedFiles files, Folders folders) {
    return "(. %s; %s) < %s"
        .formatted(
            ShellText.quote(folders.display(files.setup())),
            files.command(),
            ShellText.quote(folders.display(files.input())));
  }

  /** Returns one shell word, in which each secret is a reference to its variable. */
  public static String quote(String value, Variables variables) {
    return variables.secrets().refer(value, ShellText::quote, name -> "\"${" + name + "}\"");
  }

  /**
   * Creates a file that only its owner can read: a call's rows and variables are the user's own.
   */
  public static Path createPrivate(Path file) throws IOException {
    return Files.createFile(
        file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
  }

  private static String quote(List<String> words, Variables variables) {
    return words.stream().map(word -> quote(word, variables)).collect(Collectors.joining(" "));
  }

  private static String setup(String folder, Map<String, String> exported, Variables variables) {
    StringBuilder setup = new StringBuilder(HEADER + "cd " + folder + "\n");
    exported.forEach(
        (name, value) -> setup.append("export " + name + "=" + quote(value, variables) + "\n"));
    return setup.toString();
  }

  /** A worker's first message holds its config, secrets and all, so the shell composes it. */
  private static String configureVariable(String plugin) {
    String message = Json.toText(Messages.configure(plugin, Observation.EMPTY));
    String opening = message.substring(0, message.lastIndexOf("{}"));
    return "configure_line=" + ShellText.quote(opening) + "\"$SLUICE_CONFIG}\"\n";
  }

  private static String shellText(Command command, Variables variables) {
    String text = command.text().strip();
    boolean runsAsWritten =
        command.arguments().equals(List.of(Spawner.SHELL, "-c", command.text()));
    return runsAsWritten
            && !text.contains("\n")
            && !text.contains("#")
            && variables.mask(text).equals(text)
        ? text
        : quote(command.arguments(), variables);
  }

  /** Creating the file is what makes the name this call's, even beside another run. */
  private static Path claimName(Path folder, String plugin) throws IOException {
    String safe = plugin.replaceAll("[^A-Za-z0-9_-]", "_");
    String base = safe.substring(0, Math.min(safe.length(), MAX_NAME_LENGTH));
    for (int number = 1; ; number++) {
      try {
        createPrivate(folder.resolve(base + "-" + number + ".env"));
        return folder.resolve(base + "-" + number);
      } catch (FileAlreadyExistsException taken) {
        // Try the next number.
      }
    }
  }
}
