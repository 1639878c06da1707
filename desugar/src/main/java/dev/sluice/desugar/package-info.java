/** A step of the build, which nothing that is shipped uses. May use only ASM. */
@NullMarked
package dev.sluice.desugar;

import org.jspecify.annotations.NullMarked;
