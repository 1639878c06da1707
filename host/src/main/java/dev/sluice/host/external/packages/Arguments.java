package dev.sluice.host.external.packages;

import dev.sluice.ErrorClass;
import dev.sluice.host.config.Section;
import dev.sluice.host.config.Variables;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.Observation;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Checks a manifest's root config against the arguments that a package declares. */
final class Arguments {
  private Arguments() {}

  /**
   * Returns the config with defaults filled in, and reports its mistakes. Variables stay unexpanded
   * where they can, and keys that stand for requirements are left out.
   */
  static Observation fill(PluginPackage found, PluginDefinition definition, Caller caller) {
    Section config = definition.config().reportingAs(ErrorClass.CONFIG);
    String subject = "plugin \"" + definition.name() + "\"";
    List<String> known = new ArrayList<>();
    found.arguments().forEach(argument -> known.add(argument.name()));
    found.requirements().forEach(requirement -> known.add(requirement.key()));

    Observation.Builder filled = Observation.builder();
    for (Argument argument : found.arguments()) {
      String name = argument.name();
      boolean given = config.has(name);
      Object written = given ? config.value(name) : argument.fallback().orElse(null);
      if (written != null) {
        Section one = config.withValues(Observation.of(name, written));
        Function<String, Path> files = given ? caller.folders()::resolve : found.folder()::resolve;
        filled.put(name, checked(argument, one, subject, files, caller));
      } else if (argument.isRequired()) {
        String doc = argument.doc().isEmpty() ? "" : ". " + argument.doc();
        config.error(
            subject + " needs \"" + name + "\" in its config: " + argument.expectation() + doc);
      }
    }
    for (String key : config.keys()) {
      if (key.equals(PluginPackage.COMMAND)) {
        config.error(key, subject + " takes its command from its package, not from its config");
      } else if (!known.contains(key) && found.declaresArguments()) {
        config.error(key, subject + " has no argument \"" + key + "\"" + Names.hint(key, known));
      } else if (!known.contains(key)) {
        filled.put(key, config.value(key));
      }
    }
    return filled.build();
  }

  private static @Nullable Object checked(
      Argument argument, Section one, String subject, Function<String, Path> files, Caller caller) {
    String name = argument.name();
    Object written = one.value(name);
    int before = one.problems().count();
    Object expanded = Objects.requireNonNull(caller.variables().expand(one).value(name));
    if (one.problems().count() > before) {
      return written;
    }
    Object accepted = argument.accept(expanded).orElse(null);
    String problem;
    if (accepted == null) {
      problem = "must be " + argument.expectation() + ", but is " + Excerpts.of(written);
    } else if (!argument.type().equals(Optional.of(Argument.Type.FILE))) {
      return accepted.equals(expanded) ? written : accepted;
    } else {
      String text = accepted.toString();
      if (!text.isEmpty() && text.indexOf('\0') < 0 && Files.exists(files.apply(text))) {
        return Variables.literal(files.apply(text).toString());
      }
      problem = "names " + Excerpts.of(written) + ", which does not exist";
    }
    one.error(name, subject + ": \"" + name + "\" " + problem);
    return written;
  }
}
