/**
 * The plugins that run inside the host. May use {@code plugin}, {@code expression}, {@code table},
 * {@code config} and {@code text}.
 */
@NullMarked
package dev.sluice.host.builtin;

import org.jspecify.annotations.NullMarked;
