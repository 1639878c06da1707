package dev.sluice.host.external.wrap;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.sluice.host.config.Variables;
import dev.sluice.host.external.program.Replay;
import dev.sluice.host.external.wrap.folder.FileNames;
import dev.sluice.host.external.wrap.folder.RunFolder;
import dev.sluice.host.text.AtomicFiles;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;

/** Makes a run folder fit to be left behind, and puts a failure in it into words. */
final class FailedCall {
  private static final int TAIL_BYTES = 4096;
  private static final int MAX_LINE_BYTES = 1 << 16;
  private static final int TAIL_LINES = 5;

  private FailedCall() {}

  /** Writes a script that runs the call again. Secrets stay references to the user's variables. */
  static void writeReplay(RunFolder folder, CommandTemplate.Filled command, Variables variables)
      throws IOException {
    String stdin = FileNames.OWN_FOLDER + "/stdin";
    Files.writeString(
        anew(replay(folder)),
        Replay.script(command.arguments(), command.variables(), stdin, variables));
    Files.writeString(anew(RunFolder.own(folder.path(), "stdin")), command.stdin());
  }

  private static Path anew(Path file) throws IOException {
    Files.deleteIfExists(file);
    return Replay.createPrivate(file);
  }

  static Path replay(RunFolder folder) {
    return RunFolder.own(folder.path(), "replay.sh");
  }

  /** Masks secrets in files that Sluice wrote. What the program wrote itself is its own affair. */
  static void mask(Collection<Path> files, Variables variables) throws IOException {
    for (Path file : variables.secrets().reach() == 0 ? List.<Path>of() : files) {
      if (Files.isRegularFile(file, NOFOLLOW_LINKS)) {
        AtomicFiles.write(file, out -> mask(file, out, variables));
      }
    }
  }

  /** Returns the last lines of stdout, where old programs say why they stopped. */
  static String stdoutTail(RunFolder folder, Variables variables) {
    try (InputStream in = Files.newInputStream(folder.stdout().file())) {
      in.skipNBytes(Math.max(0, Files.size(folder.stdout().file()) - TAIL_BYTES));
      List<String> lines =
          variables
              .mask(new String(in.readAllBytes(), UTF_8))
              .lines()
              .filter(line -> !line.isBlank())
              .toList();
      return String.join("\n", lines.subList(Math.max(0, lines.size() - TAIL_LINES), lines.size()));
    } catch (IOException neverWritten) {
      return "";
    }
  }

  /** Goes by line, and leaves the bytes of a line without a secret as they are. */
  private static void mask(Path file, OutputStream out, Variables variables) throws IOException {
    int reach = variables.secrets().reach();
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
      OutputStream buffered = new BufferedOutputStream(out);
      for (int next = 0; next >= 0; ) {
        next = in.read();
        if (next >= 0) {
          line.write(next);
        }
        boolean ended = next < 0 || next == '\n';
        if (ended || line.size() > MAX_LINE_BYTES + 2 * reach) {
          String text = line.toString(UTF_8);
          String masked = variables.mask(text);
          byte[] bytes = masked.equals(text) ? line.toByteArray() : masked.getBytes(UTF_8);
          int done = ended ? bytes.length : Math.max(0, bytes.length - reach);
          buffered.write(bytes, 0, done);
          line.reset();
          line.write(bytes, done, bytes.length - done);
        }
      }
      buffered.flush();
    }
  }
}
