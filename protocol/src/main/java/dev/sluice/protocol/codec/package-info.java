/**
 * Reads and writes values as YAML, JSON and CSV, for the host and the SDK. Internal: it may change
 * in any release.
 */
@NullMarked
package dev.sluice.protocol.codec;

import org.jspecify.annotations.NullMarked;
