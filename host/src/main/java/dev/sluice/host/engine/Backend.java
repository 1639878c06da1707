package dev.sluice.host.engine;

import dev.sluice.host.plan.Plan;

/** Where components run: on this machine's threads, or on a cluster found as a service. */
public interface Backend {
  /** Takes outcomes in any order, from any thread. */
  @FunctionalInterface
  interface Listener {
    /** Throws when the run should stop; the back end then ends its other work, and rethrows. */
    void finished(int component, Outcome outcome);
  }

  /** Runs every component of the plan. Blocks until none is running. */
  void run(Plan plan, Listener listener);
}
