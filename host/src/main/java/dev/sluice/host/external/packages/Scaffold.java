package dev.sluice.host.external.packages;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.step.Folders;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Resources;
import dev.sluice.protocol.codec.Yaml;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;

/** The files that start a new package. */
public enum Scaffold {
  PYTHON("plugin.py"),
  JAVA("Plugin.java.txt"),
  SH("plugin.sh");

  public static final String MANIFEST = "manifest.yml";

  private final String resource;

  Scaffold(String resource) {
    this.resource = resource;
  }

  /** Returns the name of the file that holds the plugin's code. */
  public String program() {
    return resource.replace(".txt", "");
  }

  /** Writes a package named after its folder, which must be new or empty. */
  public void create(Path folder, Folders folders) {
    String name = String.valueOf(folder.getFileName());
    if (!PluginPackage.isName(name)) {
      throw new SluiceError(
          ErrorClass.PARSE_CLI_PARAMS,
          "\"" + name + "\" cannot name a plugin; use " + PluginPackage.NAME_RULE);
    }
    String language = name().toLowerCase(Locale.ROOT);
    try {
      if (Files.isRegularFile(folder) || !PackageFiles.children(folder).isEmpty()) {
        throw new SluiceError(
            ErrorClass.PARSE_CLI_PARAMS,
            folders.display(folder) + " exists already; choose another name");
      }
      Files.createDirectories(folder);
      // Such a name as "true" or "null" needs quotes in YAML.
      String spelled = Yaml.toText(name).strip();
      String description = text(PluginPackage.FILE).replace("@RUN@\n", text(language + ".yml"));
      Files.writeString(
          folder.resolve(PluginPackage.FILE), description.replace("PLUGIN_NAME", spelled));
      Files.writeString(folder.resolve(MANIFEST), text(MANIFEST).replace("PLUGIN_NAME", spelled));
      Files.writeString(folder.resolve(program()), text(resource));
    } catch (IOException e) {
      throw new SluiceError(
          ErrorClass.WRITE_FILE,
          "cannot write " + folders.display(folder) + ": " + Excerpts.cause(e),
          e);
    }
  }

  private static String text(String file) {
    return Resources.text(Scaffold.class, "templates/" + file);
  }
}
