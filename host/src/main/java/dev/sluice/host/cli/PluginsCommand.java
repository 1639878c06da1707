package dev.sluice.host.cli;

import dev.sluice.SluiceError;
import dev.sluice.host.builtin.Builtin;
import dev.sluice.host.builtin.Builtins;
import dev.sluice.host.builtin.Couple;
import dev.sluice.host.external.packages.Caller;
import dev.sluice.host.external.packages.Descriptions;
import dev.sluice.host.external.packages.Installed;
import dev.sluice.host.external.packages.PluginPackage;
import dev.sluice.host.external.packages.Store;
import dev.sluice.host.step.Host;
import dev.sluice.host.step.ParameterMetadata;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.codec.Yaml;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "List, show, install and remove plugins. Alone, it lists them.",
    subcommands = {
      PluginsCommand.ListAll.class,
      PluginsCommand.Show.class,
      PluginsCommand.Add.class,
      PluginsCommand.Remove.class
    },
    footer = {
      "",
      "Examples:",
      "  sluice plugins",
      "  sluice plugins show Sum",
      "  sluice plugins add ./water",
      "  sluice plugins add https://example.org/water.git --revision v1.2.0",
      "  sluice plugins remove water@1.2.0"
    })
final class PluginsCommand implements Subcommand {
  private static final int SHORT_REVISION_LENGTH = 12;

  private record Method(
      String name, String description, List<String> settings, ParameterMetadata metadata) {
    Method(String name, String description, List<String> settings) {
      this(name, description, settings, ParameterMetadata.NONE);
    }

    String describe() {
      return (name + ", builtin\n" + description)
          + Descriptions.part("Arguments", settings.stream().map(List::of).toList())
          + Descriptions.fields(metadata);
    }
  }

  /** The methods that are not in the table of builtins. */
  private static final List<Method> PLANNED =
      List.of(
          new Method(
              Couple.METHOD,
              "Runs other plugins in turn, again and again, until a criterion is met.",
              List.of("steps", "per", "until", "max-iterations", "at-maximum", "history")),
          new Method(
              "GroupBy", "Regroups a component's rows by the values of fields.", List.of("group")),
          new Method(
              PluginDefinition.SHELL, "Runs a program in any language.", List.of("command")));

  @Override
  public int run(Console console) {
    return new ListAll().run(console);
  }

  private static List<Method> builtins() {
    List<Method> methods = new ArrayList<>(PLANNED);
    for (Builtin builtin : Builtins.all()) {
      methods.add(
          new Method(
              builtin.name(), builtin.description(), builtin.settings(), builtin.metadata()));
    }
    methods.sort(Comparator.comparing(Method::name));
    return methods;
  }

  private static SluiceError notInstalled(String reference, Store store, List<String> known) {
    String name = reference.split("@", 2)[0];
    List<String> versions = store.versions(name);
    String hint =
        versions.isEmpty()
            ? Names.hint(name, known)
            : "; its versions are " + String.join(", ", versions);
    return Usage.error("\"" + reference + "\" is not installed" + hint);
  }

  @Command(
      name = "list",
      description = "List the builtin and the installed plugins.",
      footer = {"", "Example:", "  sluice plugins list"})
  static final class ListAll implements Subcommand {
    @Override
    public int run(Console console) {
      Caller caller = Caller.of(Host.of(console.options()));
      List<List<String>> rows = new ArrayList<>();
      rows.add(List.of("NAME", "VERSION", "REVISION", "DESCRIPTION"));
      builtins()
          .forEach(
              builtin -> rows.add(List.of(builtin.name(), "builtin", "", builtin.description())));
      for (Installed installed : new Store(caller).all()) {
        String digits = installed.revision().replaceFirst(".*:", "");
        rows.add(
            List.of(
                installed.name(),
                installed.version(),
                digits.substring(0, Math.min(digits.length(), SHORT_REVISION_LENGTH)),
                description(installed, caller)));
      }
      console.println(Descriptions.table(rows));
      return SUCCESS;
    }

    private static String description(Installed installed, Caller caller) {
      try {
        return PluginPackage.load(installed.folder(), caller)
            .description()
            .lines()
            .findFirst()
            .orElse("");
      } catch (SluiceError damaged) {
        caller.log().warn(damaged.getMessage());
        return "(cannot be read)";
      }
    }
  }

  @Command(
      name = "show",
      description = "Show a plugin's arguments, requirements and fields.",
      footer = {
        "",
        "Examples:",
        "  sluice plugins show water@1.2",
        "  sluice plugins show ./water"
      })
  static final class Show implements Subcommand {
    @Parameters(
        paramLabel = "PLUGIN",
        description = "A builtin, a package's folder, or NAME[@VERSION] of an installed one.")
    private String plugin = "";

    @Override
    public int run(Console console) {
      Caller caller = Caller.of(Host.of(console.options()));
      Path folder = console.directory().resolve(plugin);
      console.println(
          PluginPackage.isIn(folder) || plugin.contains("/")
              ? Descriptions.of(PluginPackage.load(folder, caller))
              : builtin().orElseGet(() -> installed(caller)));
      return SUCCESS;
    }

    private Optional<String> builtin() {
      return builtins().stream()
          .filter(method -> method.name().equals(plugin))
          .findFirst()
          .map(Method::describe);
    }

    private String installed(Caller caller) {
      Store store = new Store(caller);
      List<String> known =
          Stream.concat(store.names().stream(), builtins().stream().map(Method::name)).toList();
      Installed installed =
          store.find(plugin).orElseThrow(() -> notInstalled(plugin, store, known));
      return Descriptions.of(PluginPackage.load(installed.folder(), caller))
          + Descriptions.part(
              "Installed",
              List.of(
                  List.of("source", installed.source()),
                  List.of("revision", installed.revision()),
                  List.of("folder", installed.folder().toString())));
    }
  }

  @Command(
      name = "add",
      description = "Install a package from a folder or a git repository. Runs none of its code.",
      footer = {
        "",
        "Examples:",
        "  sluice plugins add ./water",
        "  sluice plugins add https://example.org/models.git --revision v1.2.0 --folder water"
      })
  static final class Add implements Subcommand {
    @Parameters(paramLabel = "SOURCE", description = "A package's folder, or an address for git.")
    private String source = "";

    @Option(
        names = {"-r", "--revision"},
        paramLabel = "REVISION",
        description = "The tag, branch or commit to take; by default, HEAD.")
    private @Nullable String revision;

    @Option(
        names = "--folder",
        paramLabel = "FOLDER",
        description = "The package's folder within the source.")
    private String inner = "";

    @Option(names = "--force", description = "Replace this version if it is installed.")
    private boolean force;

    @Override
    public int run(Console console) {
      Store store = new Store(Caller.of(Host.of(console.options())));
      Path local = console.directory().resolve(source);
      boolean isRepository =
          revision != null
              || (Files.isDirectory(local)
                  ? Files.exists(local.resolve("HEAD"))
                      && Files.isDirectory(local.resolve("objects"))
                  : source.contains(":"));
      Installed installed =
          isRepository
              ? store.addGit(source, revision == null ? "HEAD" : revision, inner, force)
              : store.addFolder(local.resolve(inner), force);
      console.log(
          "Installed %s %s, at revision %s. A manifest names it by:\n  path: %s\n  version: '%2$s'"
              .formatted(
                  installed.name(),
                  installed.version(),
                  installed.revision(),
                  Yaml.toText(installed.name()).strip()));
      return SUCCESS;
    }
  }

  @Command(
      name = "remove",
      description = "Remove an installed package.",
      footer = {"", "Example:", "  sluice plugins remove water@1.2.0"})
  static final class Remove implements Subcommand {
    @Parameters(
        paramLabel = "NAME[@VERSION]",
        description = "The version may be left out if only one is installed.")
    private String plugin = "";

    @Override
    public int run(Console console) {
      Store store = new Store(Caller.of(Host.of(console.options())));
      String[] parts = plugin.split("@", 2);
      List<String> versions =
          store.versions(parts[0]).stream()
              .filter(version -> parts.length == 1 || version.equals(parts[1]))
              .toList();
      if (versions.isEmpty()) {
        throw notInstalled(plugin, store, store.names());
      } else if (versions.size() > 1) {
        throw Usage.error(
            "%1$s has the versions %2$s; name one, as in %1$s@%3$s"
                .formatted(plugin, String.join(", ", versions), versions.get(0)));
      }
      store.remove(parts[0], versions.get(0));
      console.log("Removed " + parts[0] + " " + versions.get(0) + ".");
      return SUCCESS;
    }
  }
}
