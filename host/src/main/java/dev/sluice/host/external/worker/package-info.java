/**
 * The host's side of the {@code worker} protocol: long-lived processes, pooled for each plugin. May
 * use {@code external.program}, {@code external.process}, {@code step}, {@code columns}, {@code
 * config} and {@code text}.
 */
@NullMarked
package dev.sluice.host.external.worker;

import org.jspecify.annotations.NullMarked;
