package dev.sluice.host.external.process;

/** A running program and all that stems from it. */
interface Stoppable {
  /** Sends TERM to all of it. Does not wait. */
  void terminate();

  /**
   * Ends all of it: TERM, a short grace, then KILL. Blocks, even when interrupted. Returns how many
   * processes were still running.
   */
  int stop();
}
