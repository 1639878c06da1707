package dev.sluice.host.builtin;

import dev.sluice.ErrorClass;
import dev.sluice.host.config.Section;
import dev.sluice.host.expression.Expression;
import dev.sluice.host.step.Step;
import dev.sluice.protocol.Observation;
import java.util.List;

/** Copies or renames a field. */
final class Copy {
  private Copy() {}

  static Builtin builtin() {
    return Builtin.of(
        "Copy", "Copies or renames a field.", List.of("from", "to", "keep-existing"), Copy::create);
  }

  private static Step create(Section settings) {
    settings.require("keep-existing");
    boolean keep = settings.flag("keep-existing", true);
    Operands operands = new Operands(settings);
    String from = settings.requiredText("from");
    Expression expression =
        Expression.isMarked(from) ? operands.expression("from", from).orElse(null) : null;
    // As in IF, the first field of an expression is the one that is renamed.
    String source = expression == null ? from : expression.names().stream().findFirst().orElse("");
    if (expression == null) {
      operands.usingValue(from);
    }
    Operands.Output output = operands.output("to");
    Object to = settings.value("to");
    ThreadLocal<Observation.Builder> builders = ThreadLocal.withInitial(Observation::builder);
    return operands.step(
        row -> {
          Object value =
              expression == null
                  ? Fields.value(row, from, ErrorClass.INPUT_VALIDATION)
                  : expression.evaluate(row);
          boolean stays = keep || source.equals(to);
          return output.set(stays ? row : without(row, source, builders.get()), value);
        });
  }

  private static Observation without(Observation row, String field, Observation.Builder builder) {
    List<String> names = row.names();
    for (int i = 0; i < names.size(); i++) {
      if (!names.get(i).equals(field)) {
        builder.put(names.get(i), row.valueAt(i));
      }
    }
    return builder.build();
  }
}
