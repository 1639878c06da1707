/**
 * The conformance kit: runs the cases of {@code protocol/conformance} on a plugin, through the
 * host's own {@code process} and {@code worker} code. May use those, {@code packages}, {@code
 * table}, and what it takes to run a manifest.
 */
@NullMarked
package dev.sluice.host.conform;

import org.jspecify.annotations.NullMarked;
