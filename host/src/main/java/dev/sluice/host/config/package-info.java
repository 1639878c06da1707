/**
 * Typed reading of settings, with the place of every mistake, and the secrets in them. May use
 * {@code text}.
 */
@NullMarked
package dev.sluice.host.config;

import org.jspecify.annotations.NullMarked;
