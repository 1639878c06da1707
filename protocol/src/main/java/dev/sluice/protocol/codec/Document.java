package dev.sluice.protocol.codec;

import org.jspecify.annotations.Nullable;

/** A top-level value of a stream, and the line on which it starts. */
record Document(@Nullable Object value, int line) {}
