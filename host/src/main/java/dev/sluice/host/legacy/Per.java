package dev.sluice.host.legacy;

/** What one call, or one coupling loop, is given. */
enum Per {
  OBSERVATION,
  SERIES
}
