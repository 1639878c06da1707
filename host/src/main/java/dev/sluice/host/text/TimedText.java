package dev.sluice.host.text;

import java.time.Duration;
import java.util.function.Supplier;

/** Text that ends a match which takes too long: a matcher has no other way in. For one thread. */
public final class TimedText implements CharSequence {
  private static final int READS_PER_CHECK = 1 << 12;

  private final String text;
  private final long deadlineNanos;
  private final Runnable checkCancelled;
  private final Supplier<RuntimeException> tooLong;
  private int reads;

  /** The time runs from now. {@code checkCancelled} is called often, and may throw. */
  public TimedText(
      String text, Duration limit, Runnable checkCancelled, Supplier<RuntimeException> tooLong) {
    this.text = text;
    this.deadlineNanos = System.nanoTime() + limit.toNanos();
    this.checkCancelled = checkCancelled;
    this.tooLong = tooLong;
  }

  @Override
  public char charAt(int index) {
    if (++reads % READS_PER_CHECK == 0) {
      checkCancelled.run();
      if (System.nanoTime() - deadlineNanos > 0) {
        throw tooLong.get();
      }
    }
    return text.charAt(index);
  }

  @Override
  public int length() {
    return text.length();
  }

  @Override
  public CharSequence subSequence(int start, int end) {
    return text.substring(start, end);
  }

  @Override
  public String toString() {
    return text;
  }
}
