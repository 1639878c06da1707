/**
 * The Java API. Start at {@link dev.sluice.Workflow} to run a manifest, or at {@link
 * dev.sluice.ExternalPlugin} to call one program. All of {@code dev.sluice.host} is internal.
 */
@NullMarked
package dev.sluice;

import org.jspecify.annotations.NullMarked;
