/**
 * The conformance kit as tests, for a plugin's own build. A thin client of {@code host.conform}.
 */
@NullMarked
package dev.sluice.conformance;

import org.jspecify.annotations.NullMarked;
