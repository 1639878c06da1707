package dev.sluice.host.external.program;

import dev.sluice.host.step.Join;
import dev.sluice.host.step.Step;
import dev.sluice.host.step.join.Joiner;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** A program's step, which declares what its {@code send}, {@code receive} and {@code join} say. */
public abstract class ProgramStep implements Step {
  private final Joiner joiner;

  protected ProgramStep(Program program) {
    joiner = program.settings().joiner();
  }

  @Override
  public Set<String> reads() {
    return new LinkedHashSet<>(joiner.send().orElse(List.of()));
  }

  @Override
  public Set<String> writes() {
    return new LinkedHashSet<>(joiner.receive().orElse(List.of()));
  }

  @Override
  public Join join() {
    return joiner.join();
  }
}
