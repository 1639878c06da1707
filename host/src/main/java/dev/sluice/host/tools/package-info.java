/**
 * Works on finished results: comparing, checking, tabulating and merging them. May use the public
 * API, {@code manifest}, {@code plan} and {@code result}.
 */
@NullMarked
package dev.sluice.host.tools;

import org.jspecify.annotations.NullMarked;
