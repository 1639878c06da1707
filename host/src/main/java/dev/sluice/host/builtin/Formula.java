package dev.sluice.host.builtin;

import dev.sluice.ErrorClass;
import dev.sluice.host.columns.Column;
import dev.sluice.host.columns.ColumnRows;
import dev.sluice.host.config.Section;
import dev.sluice.host.expression.Expression;
import dev.sluice.host.step.Step;
import dev.sluice.protocol.Observation;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sets fields from expressions, in order, so that each may use those before it. */
final class Formula {
  private static final String KEY = "formulas";

  private Formula() {}

  static Builtin builtin() {
    return Builtin.of("Formula", "Sets fields from expressions.", List.of(KEY), Formula::create);
  }

  private static Step create(Section settings) {
    if (settings.require(KEY) && Observation.EMPTY.equals(settings.value(KEY))) {
      settings.error(KEY, "\"" + KEY + "\" must set at least one field");
    }
    Section written = settings.section(KEY).reportingAs(ErrorClass.WRONG_ARITHMETIC_EXPRESSION);
    Operands operands = new Operands(settings);
    Map<String, Expression> formulas = new LinkedHashMap<>();
    for (String field : written.keys()) {
      Object text = written.value(field);
      if (text == null || text instanceof List || text instanceof Map) {
        written.expected(field, "an expression");
        continue;
      }
      Expression expression = Operands.parse(written, field, text.toString()).orElse(null);
      if (expression != null) {
        expression.names().stream()
            .filter(name -> !formulas.containsKey(name))
            .forEach(operands::usingValue);
        formulas.put(field, expression);
        operands.writing(field);
      }
    }
    return operands
        .step(
            row -> {
              Observation result = row;
              for (Map.Entry<String, Expression> formula : formulas.entrySet()) {
                Object value = formula.getValue().evaluate(result);
                result = result.with(formula.getKey(), value);
              }
              return result;
            })
        .narrow()
        .tryingFirst(rows -> atOnce(formulas, rows));
  }

  private static @Nullable ColumnRows atOnce(Map<String, Expression> formulas, ColumnRows rows) {
    ColumnRows result = rows;
    for (Map.Entry<String, Expression> formula : formulas.entrySet()) {
      Column values = formula.getValue().evaluateAll(result);
      if (values == null) {
        return null;
      }
      result = result.with(formula.getKey(), values);
    }
    return result;
  }
}
