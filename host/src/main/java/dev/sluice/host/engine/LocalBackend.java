package dev.sluice.host.engine;

import dev.sluice.host.plan.Component;
import dev.sluice.host.plan.Plan;
import dev.sluice.host.step.Plugin;
import java.util.ArrayList;
import java.util.List;

/** Runs components on this machine's threads. */
final class LocalBackend implements Backend {
  @Override
  public void run(Plan plan, Listener listener) {
    List<Component> components = plan.components();
    List<Plugin> used = plan.plugins().prepare(components);
    ComponentRunner runner = new ComponentRunner(plan.plugins(), plan.host());

    // Serial components share one lane from first step to last, since a script may leave a
    // scratch file for the next step of its pipeline.
    List<Integer> serial = new ArrayList<>();
    List<List<Integer>> lanes = new ArrayList<>();
    for (int i = 0; i < components.size(); i++) {
      if (plan.plugins().isSerial(components.get(i))) {
        serial.add(i);
        if (serial.size() == 1) {
          lanes.add(serial);
        }
      } else {
        lanes.add(List.of(i));
      }
    }
    plan.host()
        .jobs()
        .forEach(
            lanes.size(),
            lane -> {
              for (int index : lanes.get(lane)) {
                listener.finished(index, runner.run(components.get(index)));
              }
            });
    used.forEach(Plugin::finish);
  }
}
