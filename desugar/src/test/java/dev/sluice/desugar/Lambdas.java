package dev.sluice.desugar;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;

/** Uses a lambda of each shape, and lists what they gave. */
@SuppressWarnings("UnnecessaryLambda")
public final class Lambdas implements Supplier<List<Object>> {
  private interface Greeter {
    String name();

    default Supplier<String> greeting() {
      return () -> "hello " + name();
    }
  }

  private static final class Secret {
    private final int number;

    private Secret(int number) {
      this.number = number;
    }

    private int doubled() {
      return 2 * number;
    }
  }

  private final String own = "own";

  private static double half(double value) {
    return value / 2;
  }

  private static Supplier<String> constant() {
    return () -> "constant";
  }

  @Override
  @SuppressWarnings({"unchecked", "rawtypes"})
  public List<Object> get() {
    List<Object> results = new ArrayList<>();
    long wide = results.size() + (1L << 40);
    double real = results.size() + 0.5;
    IntFunction<String> captures = number -> own + wide + real + number;
    results.add(captures.apply(7));
    results.add(List.of(constant()).contains(constant()));
    results.add(((Greeter) () -> "you").greeting().get());

    Function<Integer, Secret> constructor = Secret::new;
    ToLongFunction<Secret> widens = Secret::doubled;
    results.add(widens.applyAsLong(constructor.apply(21)));
    IntToDoubleFunction widensArgument = Lambdas::half;
    results.add(widensArgument.applyAsDouble(3));
    Function<Integer, Object> unboxesAndBoxes = Lambdas::half;
    results.add(unboxesAndBoxes.apply(5));
    ToDoubleFunction<Character> unboxesCharacter = Lambdas::half;
    results.add(unboxesCharacter.applyAsDouble('a'));
    ToIntFunction<List<Integer>> unboxesResult = list -> list.get(0);
    results.add(unboxesResult.applyAsInt(List.of(4)));
    BiFunction<List<String>, Integer, String> ofInterface = List::get;
    results.add(ofInterface.apply(List.of("a", "b"), 1));
    IntFunction<int[]> array = int[]::new;
    results.add(array.apply(3).length);

    AtomicLong counter = new AtomicLong();
    Runnable dropsResult = counter::incrementAndGet;
    dropsResult.run();
    results.add(counter.get());

    Function<String, String> typed = String::valueOf;
    try {
      results.add(((Function) typed).apply(1));
    } catch (ClassCastException e) {
      results.add("refused");
    }
    Supplier<String> serializable = (Supplier<String> & Serializable) () -> "stored";
    results.add(serializable instanceof Serializable);
    return results;
  }
}
