/**
 * The one interface that builtins and external programs implement, and what the host lends them.
 * May use {@code config} and {@code text}.
 */
@NullMarked
package dev.sluice.host.plugin;

import org.jspecify.annotations.NullMarked;
