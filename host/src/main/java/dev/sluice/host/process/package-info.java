/**
 * The only code that starts, feeds, watches and stops a process. May use {@code plugin}, {@code
 * config} and {@code text}.
 */
@NullMarked
package dev.sluice.host.process;

import org.jspecify.annotations.NullMarked;
