/** Observations and the formats that they travel in. Knows nothing of the host. */
@NullMarked
package dev.sluice.protocol;

import org.jspecify.annotations.NullMarked;
