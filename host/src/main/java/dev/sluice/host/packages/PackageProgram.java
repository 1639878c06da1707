package dev.sluice.host.packages;

import dev.sluice.host.plugin.Host;
import dev.sluice.host.plugin.PluginDefinition;

/**
 * A package as an ordinary Shell plugin.
 *
 * @param host looks for relative paths in the package's folder
 */
public record PackageProgram(PluginDefinition definition, Host host) {}
