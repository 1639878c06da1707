package dev.sluice.host.worker;

import dev.sluice.host.plugin.Plugin;
import dev.sluice.host.process.OncePlugin;
import dev.sluice.host.process.Program;

/** Chooses a program's protocol. */
public final class ExternalPlugins {
  private ExternalPlugins() {}

  /** Returns the plugin that speaks the protocol in the program's settings. Starts nothing. */
  public static Plugin of(Program program) {
    return switch (program.settings().protocol()) {
      case ONCE -> new OncePlugin(program);
      case WORKER -> new WorkerPlugin(program);
    };
  }
}
