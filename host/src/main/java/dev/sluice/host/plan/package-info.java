/**
 * Resolves inheritance, plugins and their settings, and finds every static error before anything
 * runs. May use {@code manifest} and every kind of plugin.
 */
@NullMarked
package dev.sluice.host.plan;

import org.jspecify.annotations.NullMarked;
