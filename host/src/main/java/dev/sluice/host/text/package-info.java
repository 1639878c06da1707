/**
 * Text as people write and save it: encodings, dates, durations, misspelt names. Uses no other
 * package of the host.
 */
@NullMarked
package dev.sluice.host.text;

import org.jspecify.annotations.NullMarked;
