/** The result document and its files. May use {@code engine} and what that uses. */
@NullMarked
package dev.sluice.host.result;

import org.jspecify.annotations.NullMarked;
