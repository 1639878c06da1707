package dev.sluice.host.external.program;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.text.AtomicFiles;
import dev.sluice.protocol.Observation;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds a {@code PYTHONPATH} entry that holds the SDK, which travels in the protocol's jar.
 *
 * <p>Python can import straight from a jar, so nothing need be writable. But it must then compile
 * the module at each start, so an install that can be written to gets a copy beside the jar.
 */
final class PythonSdk {
  private static final String FOLDER = "dev/sluice/protocol/python";
  private static final String MODULE = "sluice_plugin.py";

  private static @Nullable String entry;

  private PythonSdk() {}

  /** Returns the user's path, which may be empty, with the SDK last. */
  static synchronized String addTo(String pythonPath) {
    if (entry == null) {
      entry = locate(Observation.class.getResource("/" + FOLDER + "/" + MODULE));
    }
    return pythonPath.isEmpty() ? entry : pythonPath + File.pathSeparator + entry;
  }

  static String locate(@Nullable URL resource) {
    URL module = Objects.requireNonNull(resource, "this build lacks the Python SDK");
    try {
      String found = inPlace(module);
      return found.isEmpty() || found.contains(File.pathSeparator) ? temporaryCopy(module) : found;
    } catch (IOException | URISyntaxException e) {
      throw new SluiceError(ErrorClass.WRITE_FILE, "cannot unpack the Python SDK: " + e, e);
    }
  }

  private static String inPlace(URL module) throws IOException, URISyntaxException {
    if (module.getProtocol().equals("file")) {
      return String.valueOf(Path.of(module.toURI()).getParent());
    }
    if (!(module.openConnection() instanceof JarURLConnection connection)
        || !connection.getJarFileURL().getProtocol().equals("file")
        || !connection.getEntryName().startsWith(FOLDER)) {
      return "";
    }
    Path jar = Path.of(connection.getJarFileURL().toURI());
    Path parent = jar.getParent();
    if (parent != null && parent.endsWith("lib")) {
      Path folder = parent.resolve("python-" + Long.toHexString(connection.getJarEntry().getCrc()));
      if (Files.isReadable(folder.resolve(MODULE)) || tryCopy(module, folder)) {
        return folder.toString();
      }
    }
    return jar.resolve(FOLDER).toString();
  }

  private static boolean tryCopy(URL module, Path folder) {
    try (InputStream source = module.openStream()) {
      AtomicFiles.write(Files.createDirectories(folder).resolve(MODULE), source::transferTo);
      return true;
    } catch (IOException readOnly) {
      return false;
    }
  }

  /** For a jar inside a jar, or a path that {@code PYTHONPATH} cannot spell. */
  private static String temporaryCopy(URL module) throws IOException {
    Path folder = Files.createTempDirectory("sluice-python-");
    try (InputStream source = module.openStream()) {
      Files.copy(source, folder.resolve(MODULE));
    }
    return folder.toString();
  }
}
