/**
 * Text and files as people write and save them: encodings, dates, misspelt names. Uses no other
 * package of the host.
 */
@NullMarked
package dev.sluice.host.text;

import org.jspecify.annotations.NullMarked;
