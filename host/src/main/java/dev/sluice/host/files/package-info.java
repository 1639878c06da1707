/**
 * Writes the parameter files that a wrapped program reads, and reads the results that it writes.
 * Uses config, table, text and its own subpackages, and starts no process.
 */
@NullMarked
package dev.sluice.host.files;

import org.jspecify.annotations.NullMarked;
