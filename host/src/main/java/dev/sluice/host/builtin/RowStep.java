package dev.sluice.host.builtin;

import dev.sluice.SluiceError;
import dev.sluice.host.expression.RowExpressions;
import dev.sluice.host.plugin.Call;
import dev.sluice.host.plugin.Jobs;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/** A step that makes one row from each, once the expressions in its fields are worked out. */
final class RowStep implements Builtin.Step {
  private final String[] numbers;
  private final String[] values;
  private final Set<String> reads = new LinkedHashSet<>();
  private final UnaryOperator<Observation> body;

  /** Takes the fields that {@code body} uses as numbers, and those that may hold anything. */
  RowStep(Set<String> numbers, Set<String> values, UnaryOperator<Observation> body) {
    this.numbers = numbers.toArray(new String[0]);
    this.values = values.toArray(new String[0]);
    this.body = body;
    reads.addAll(numbers);
    reads.addAll(values);
  }

  @Override
  public List<Observation> apply(List<Observation> rows, Call call) {
    List<Observation> results = new ArrayList<>(rows.size());
    RowExpressions expressions = new RowExpressions();
    try {
      for (Observation written : rows) {
        Jobs.checkCancelled();
        Observation row = written;
        for (String field : numbers) {
          row = expressions.asNumber(row, field);
        }
        for (String field : values) {
          row = expressions.asValue(row, field);
        }
        results.add(body.apply(row));
      }
    } catch (SluiceError e) {
      throw Fields.inRow(results.size(), e);
    }
    return results;
  }

  @Override
  public Set<String> reads() {
    return reads;
  }
}
