/**
 * Turns a manifest of any generation into one typed model. May use {@code plugin}, {@code config}
 * and {@code text}.
 */
@NullMarked
package dev.sluice.host.manifest;

import org.jspecify.annotations.NullMarked;
