/** Sample plugins. They use only the protocol module, as any plugin in Java would. */
@NullMarked
package dev.sluice.samples;

import org.jspecify.annotations.NullMarked;
