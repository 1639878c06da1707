/** The command line: a thin client of the Java API. Nothing else may use it. */
@NullMarked
package dev.sluice.host.cli;

import org.jspecify.annotations.NullMarked;
