/** What both ends of the worker protocol share: its lines and its chunks. Not public API. */
@NullMarked
package dev.sluice.protocol.wire;

import org.jspecify.annotations.NullMarked;
