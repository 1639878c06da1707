/**
 * Runs components: namespaces, mapping, phases, regrouping, aggregation. May use {@code plan} and
 * {@code expression}, and knows plugins only by their interface.
 */
@NullMarked
package dev.sluice.host.engine;

import org.jspecify.annotations.NullMarked;
