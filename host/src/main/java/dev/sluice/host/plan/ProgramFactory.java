package dev.sluice.host.plan;

import dev.sluice.host.external.once.OncePlugin;
import dev.sluice.host.external.program.ProcessSettings;
import dev.sluice.host.external.program.Program;
import dev.sluice.host.external.program.StrayFields;
import dev.sluice.host.external.worker.WorkerPlugin;
import dev.sluice.host.step.Generation;
import dev.sluice.host.step.Host;
import dev.sluice.host.step.Plugin;
import dev.sluice.host.step.PluginDefinition;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A command that reads and prints rows, under any protocol. */
final class ProgramFactory implements PluginFactory {
  @Override
  public boolean claims(PluginDefinition definition, Host host) {
    return definition.method().equals(PluginDefinition.SHELL);
  }

  @Override
  public Set<Access> access(PluginDefinition definition, Generation generation) {
    return Set.of(Access.COMMAND);
  }

  @Override
  public Optional<Plugin> create(PluginDefinition definition, Host host, PluginResolver others) {
    StrayFields.warnInPlainPlugin(definition);
    Program written = Program.of(definition, host);
    Program program = written.withConfig(ProgramEntry.restore(written.config()));
    // An exporter may not have finished writing until it ends, so it ends with its run.
    if (program.settings().output() != ProcessSettings.Output.NONE) {
      others.mayOutliveRun(definition, () -> key(program, definition, host));
    }
    return Optional.of(
        switch (program.settings().protocol()) {
          case ONCE -> new OncePlugin(program);
          case WORKER -> new WorkerPlugin(program);
        });
  }

  @Override
  public List<String> methods() {
    return List.of(PluginDefinition.SHELL);
  }

  private static PluginKey key(Program program, PluginDefinition definition, Host host) {
    return new PluginKey(
        program.name(),
        List.of(
            program.command(), program.config(), program.settings(), definition.process().values()),
        host.folders(),
        host.variables().environment(),
        host.jobs().count(),
        ScriptStamps.of(program));
  }
}
