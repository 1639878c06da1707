/**
 * Files of {@code key = value} lines, with or without sections. May use {@code format.fortran}, for
 * lines and numbers.
 */
@NullMarked
package dev.sluice.host.format.ini;

import org.jspecify.annotations.NullMarked;
